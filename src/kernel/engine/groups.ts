import { isPairLoad } from "../formula/rounds.ts";
import type { Step } from "../formula/step.ts";

/** The steps of one task: a series that SIMD fuses, or one for the twin. */
export interface Group {
  readonly steps: Step[];
  readonly fused: boolean;
  /** For a walk that is not fused: the groups of its body. */
  readonly inner: readonly Group[];
}

/** Whether a routine that needs a step of an earlier task takes it again, and needs no register. */
export function isRepeated({ op, uniform }: Step): boolean {
  return uniform || op === "column" || op === "takesPart";
}

/** `ofPairs` is for the body of a walk that is not fused, which itself fetches from rows and neighbours. */
export function groupsOf(steps: readonly Step[], simd: boolean, ofPairs = false): Group[] {
  const groups: Group[] = [];
  for (const step of steps) {
    if (ofPairs && isPairLoad(step)) {
      groups.push({ steps: [step], fused: false, inner: [] });
      continue;
    }
    const fused = simd && !step.isFetch;
    const last = groups.at(-1);
    if (fused && last?.fused) last.steps.push(step);
    else groups.push({ steps: [step], fused, inner: fused ? [] : groupsOf(step.body, simd, true) });
  }
  return groups;
}

/** The steps whose values some steps give, in order: a walk's are its body's and its folds. */
export function madeBy(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [...step.body, step, ...step.folds]);
}

/** The steps that one reads. A fold is fed by its walk, whose operands are the values to fold. */
export function operandsOf(step: Step): readonly Step[] {
  return step.isFold ? [] : step.operands;
}

/**
 * A register for each step that a later task reads. One whose last use is past is used again.
 *
 * In `hp = target.get(Health).hp.mul(2).add(hp)`, SIMD needs registers for the handle's two words, its
 * slot and the fetched value, and none for the product. The twin needs one for every step.
 *
 * A register has an item for each row, or for each pair if its step is `perOther`.
 */
export function registersOf(groups: readonly Group[]): Map<Step, number> {
  const lastUser = new Map<Step, Step>();
  const kept = new Set<Step>();
  const order: Step[] = [];
  const visit = ({ steps, fused, inner }: Group): void => {
    inner.forEach(visit);
    // Values that are made in one routine pass between its steps in locals.
    const own = new Set(fused ? madeBy(steps) : [...steps, ...steps[0].folds]);
    for (const step of own) {
      order.push(step);
      if (step.op === "report" || !fused && !["store", "effects", "walk"].includes(step.op)) {
        kept.add(step);
      }
      for (const operand of operandsOf(step)) {
        if (fused && (own.has(operand) || isRepeated(operand))) continue;
        kept.add(operand);
        lastUser.set(operand, step);
      }
    }
  };
  groups.forEach(visit);
  // A walk comes back to its body for each list of pairs, so with one no register is given up.
  const reuses = groups.every(({ steps, fused }) => fused || steps[0].op !== "walk");
  const registers = new Map<Step, number>();
  const vacant: number[] = [];
  let count = 0;
  for (const step of order) {
    // These outlive a block's tasks: one is worked out once for a run, and the other is read after them.
    const lasting = step.uniform || step.op === "report";
    if (kept.has(step)) registers.set(step, (lasting ? undefined : vacant.pop()) ?? count++);
    for (const operand of new Set(operandsOf(step))) {
      if (reuses && !operand.uniform && lastUser.get(operand) === step) {
        vacant.push(registers.get(operand)!);
      }
    }
  }
  return registers;
}

/**
 * About how many simple steps the routines take for each row, less what it costs that the registers of
 * each fetch would have to go from core to core.
 */
export function weightOf(groups: readonly Group[]): number {
  let weight = 0;
  for (const { steps, fused } of groups) {
    if (!fused) weight -= 15;
    for (const { uniform, op, body } of fused ? steps : []) {
      if (!uniform) weight += op === "walk" ? 100 + 5 * body.length : op === "item" ? 8 : 1;
    }
  }
  return Math.max(weight, 0);
}
