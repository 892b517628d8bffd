import { Step, visitInOrder } from "./step.ts";

/**
 * Orders steps in rounds: all that can be computed, then the fetches and the walks that are ready by
 * then. So SIMD is interrupted as seldom as can be, and reductions of one source share their walks.
 */
export function inRounds(steps: readonly Step[], ofPairs = false): Step[] {
  const readyIn = new Map<Step, number>();
  const rounds: Record<"computed" | "fetched" | "folds", Step[]>[] = [];
  for (const step of steps) {
    const n = Math.max(0, ...step.operands.map((operand) => readyIn.get(operand) ?? 0));
    readyIn.set(step, n);
    if (step.perOther !== ofPairs || step.op === "neighbours" || step.op === "search") continue;
    const kind = step.isFold ? "folds" : step.isFetch ? "fetched" : "computed";
    rounds[n] ??= { computed: [], fetched: [], folds: [] };
    rounds[n][kind].push(step);
    if (kind !== "computed") readyIn.set(step, n + 1);
  }
  return rounds.flatMap(({ computed, fetched, folds }) => {
    const sources = new Set(folds.map(({ operands }) => operands[0]));
    const walks = Array.from(
      sources,
      (source) => walkOf(source, folds.filter(({ operands }) => operands[0] === source)),
    );
    return [...computed, ...fetched, ...walks];
  });
}

/** A walk has its own copy of each step for a pair, and takes the row's values by `"spread"` steps. */
function walkOf(source: Step, folds: readonly Step[]): Step {
  const copies = new Map<Step, Step>();
  // A uniform value serves a computation as it is, but its register has no item for each pair.
  const serves = (step: Step, user: Step): boolean => step.uniform && !user.isFetch;
  const needs = (step: Step): Step[] =>
    step.perOther ? step.operands.filter((operand) => !serves(operand, step)) : [];
  const copy = (step: Step): void => {
    const operands = step.operands.map((x) => serves(x, step) ? x : copies.get(x)!);
    const made = step.perOther
      ? new Step(step.op, operands, step.value, step.high)
      : new Step("spread", [step]);
    made.perOther = true;
    copies.set(step, made);
  };
  const copyOf = (step: Step): Step => {
    visitInOrder(step, copies, needs, copy);
    return copies.get(step)!;
  };
  const terms = folds.map(({ operands }) => operands.slice(1).map(copyOf));
  const walk = new Step("walk", [...source.operands, ...terms.flat()]);
  // The loads come first, so that they do not part the steps that SIMD can fuse.
  const all = [...copies.values()];
  const loads = all.filter(isPairLoad);
  walk.body = [...loads, ...inRounds(all.filter((step) => !isPairLoad(step)), true)];
  walk.source = source;
  walk.folds = folds;
  walk.terms = terms;
  return walk;
}

/** Whether a step reads from a pair's row or from its neighbour. */
export function isPairLoad({ op }: Step): boolean {
  return op === "spread" || op === "other" || op === "found";
}
