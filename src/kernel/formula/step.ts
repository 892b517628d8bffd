import { isReduction, type Node } from "./node.ts";

/** A node in its final place. Its operands are earlier steps. */
export class Step {
  /** Whether it is the same in every row, and so is worked out once. */
  uniform = false;
  /** Whether it has a value for each pair of a row and a neighbour. */
  perOther = false;
  /** Of a walk: whose neighbours it visits, the steps for each pair, and the reductions that they feed. */
  source: Step | undefined = undefined;
  body: readonly Step[] = [];
  folds: readonly Step[] = [];
  /** By fold: the steps whose values it takes from each pair. */
  terms: readonly (readonly Step[])[] = [];

  constructor(
    readonly op: Node["op"] | "walk" | "spread",
    readonly operands: readonly Step[],
    readonly value = 0,
    readonly high = false,
  ) {}

  get isFold(): boolean {
    return isReduction(this.op);
  }

  /** Whether only JavaScript can take it, since it reaches beyond the run's memory. */
  get isFetch(): boolean {
    return FETCHES.includes(this.op) || this.source?.op === "search" ||
      this.body.some((step) => step.isFetch);
  }
}

const FETCHES = ["fetch", "locate", "has", "get", "handle", "voxel", "effects"];

/**
 * Visits a step after those that it needs, and each of those likewise, unless it is `done`. It keeps
 * its own stack, as a chain of steps can be longer than the engine's.
 */
export function visitInOrder(
  last: Step,
  done: { has(step: Step): boolean },
  needs: (step: Step) => readonly Step[],
  visit: (step: Step) => void,
): void {
  const stack = done.has(last) ? [] : [last];
  while (stack.length > 0) {
    const next = needs(stack.at(-1)!).find((step) => !done.has(step));
    if (next === undefined) visit(stack.pop()!);
    else stack.push(next);
  }
}
