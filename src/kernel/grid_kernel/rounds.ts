import type { Formula, Step } from "../formula/formula.ts";
import { isReduction, type Reduction } from "../formula/node.ts";

/** Some steps for the entity, and then one walk over its neighbours if there are any folds. */
export interface Round {
  readonly own: readonly Step[];
  /** The steps for each neighbour, and the reductions that they feed. */
  readonly each: readonly Step[];
  readonly folds: readonly Step[];
}

/** What each reduction is over no neighbours. */
export const IDENTITIES: Record<Reduction, number> = { sum: 0, least: Infinity, most: -Infinity };

/** Groups the steps that vary. Reductions share a walk unless one needs the result of another. */
export function roundsOf({ steps }: Formula): Round[] {
  const readyIn = new Map<Step, number>(), rounds: { own: Step[]; folds: Step[] }[] = [];
  for (const step of steps) {
    const round = Math.max(0, ...step.operands.map((operand) => readyIn.get(operand)!));
    const { own, folds } = rounds[round] ??= { own: [], folds: [] };
    readyIn.set(step, isReduction(step.op) ? round + 1 : round);
    if (isReduction(step.op)) folds.push(step);
    else if (!step.uniform && !step.perOther) own.push(step);
  }
  return rounds.map(({ own, folds }) => {
    const needed = new Set(folds);
    for (const { operands } of needed) {
      for (const step of operands) if (step.perOther) needed.add(step);
    }
    return { own, each: steps.filter((step) => step.perOther && needed.has(step)), folds };
  });
}
