// A formula is a kernel's function as steps in order. Loads, stores and walks are steps too, so
// whatever can take every kind of step can run every kind of kernel.

import type { ComponentField } from "../../schema/component.ts";
import { apply, isReduction, Node } from "./node.ts";

/** The types of item that a kernel can read: from a column, or from an array. */
export type ItemType = "f32" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8";

/** What a kernel's function did, as nodes. */
export interface Recording {
  /** What `"column"` and `"other"` nodes read, and the type of the array that each `"item"` does. */
  readonly columns: readonly ComponentField[];
  readonly arrays: readonly ItemType[];
  /** The number of parameters that are no arrays. */
  readonly scalars: number;
  /** By column: its new value, if it has one. */
  readonly stores: readonly (Node | undefined)[];
  readonly result: Node | undefined;
}

/** The circumstances of a run that call for other steps. */
export interface Variant {
  /** Whether a mask says which rows take part. */
  readonly masked: boolean;
  /** Whether the arrays are copied to the run's memory. Otherwise their items are fetched. */
  readonly resident: boolean;
  /** The axes of the grid whose neighbours it walks over. */
  readonly axes: number;
  /** By axis: the column whose values are still those of the grid. It is empty unless all are. */
  readonly centres: readonly number[];
}

/** A column of the recording, and what a formula does to it. */
export interface Column extends ComponentField {
  readonly index: number;
  readonly read: boolean;
  readonly written: boolean;
}

/** A node in its final place. Its operands are earlier steps. */
export class Step {
  /** Of a walk: the steps for each pair of a row and a neighbour, and the reductions that they feed. */
  body: readonly Step[] = [];
  folds: readonly Step[] = [];

  /** A `uniform` step is the same in every row, and so is worked out once. */
  constructor(
    readonly op: Node["op"] | "walk" | "spread",
    readonly operands: readonly Step[],
    readonly value = 0,
    readonly uniform = false,
    readonly perOther = false,
  ) {}

  get isFold(): boolean {
    return isReduction(this.op);
  }
}

/** The steps that a recording needs, each only once. SIMD and the twin both run it. */
export class Formula {
  readonly steps: readonly Step[];
  /** Those that it reads or writes. With a walk, one that it does both to is here twice. */
  declare readonly columns: readonly Column[];
  /** The step that lists the rows whose result is true. */
  readonly report: Step | undefined;

  constructor(readonly recording: Recording, readonly variant: Variant) {
    const effects = effectsOf(recording, variant.masked);
    const stepOf = merged(effects, variant.resident);
    const last = effects.map((node) => stepOf.get(node)!);
    const values = [...new Set(stepOf.values())].filter((step) => !last.includes(step));
    const reads = values.filter(({ op }) => op === "column" || op === "other");
    // Stores come last, so that every load sees the row as it was.
    this.steps = [...inRounds(values), ...last];
    this.columns = recording.columns.flatMap(({ component, field }, index) => {
      const read = reads.some(({ value }) => value === index);
      const written = recording.stores[index] !== undefined;
      const column = (read: boolean, written: boolean): Column[] =>
        read || written ? [{ component, field, index, read, written }] : [];
      // Neighbours must go on seeing the old values.
      return variant.axes > 0
        ? [...column(read, false), ...column(false, written)]
        : column(read, written);
    });
    this.report = last.find(({ op }) => op === "report");
  }
}

/** The stores and the report. A row that takes no part is no result, and a store leaves it alone. */
function effectsOf({ stores, result }: Recording, masked: boolean): Node[] {
  const takesPart = new Node("takesPart", []);
  const effects = stores.flatMap((value, column) =>
    value ? new Node("store", [value], column) : []
  );
  if (result === undefined) return effects;
  return [...effects, new Node("report", [masked ? apply("and", takesPart, result) : result])];
}

/** A step for each node that the roots need, in order. Nodes that do the same share one. */
function merged(roots: readonly Node[], resident: boolean): Map<Node, Step> {
  const needed = new Set(roots);
  for (const node of needed) for (const operand of node.operands) needed.add(operand);
  const stepOf = new Map<Node, Step>();
  const byKey = new Map<string, Step>();
  const numbers = new Map<Step, number>();
  for (const node of [...needed].sort((a, b) => a.serial - b.serial)) {
    const op = node.op === "item" && !resident ? "fetch" : node.op;
    const operands = node.operands.map((operand) => stepOf.get(operand)!);
    const key = operands.reduce(
      (key, step) => `${key} ${numbers.get(step)}`,
      `${op} ${node.value}`,
    );
    if (!byKey.has(key)) {
      const uniform = !VARYING.includes(op) && !isReduction(op) && operands.every((x) => x.uniform);
      const step = new Step(op, operands, node.value, uniform, node.perOther);
      byKey.set(key, step);
      numbers.set(step, numbers.size);
    }
    stepOf.set(node, byKey.get(key)!);
  }
  return stepOf;
}

const VARYING = ["column", "other", "takesPart", "fetch", "store", "report"];

/**
 * Orders steps in rounds: all that can be computed, then the fetches and the one walk that are
 * ready by then. So SIMD is interrupted as seldom as can be, and reductions share their walks.
 */
function inRounds(steps: readonly Step[], ofPairs = false): Step[] {
  const readyIn = new Map<Step, number>();
  const rounds: Record<"computed" | "fetched" | "folds", Step[]>[] = [];
  for (const step of steps) {
    const n = Math.max(0, ...step.operands.map((operand) => readyIn.get(operand) ?? 0));
    readyIn.set(step, n);
    if (step.perOther !== ofPairs) continue;
    const kind = step.isFold ? "folds" : step.op === "fetch" ? "fetched" : "computed";
    rounds[n] ??= { computed: [], fetched: [], folds: [] };
    rounds[n][kind].push(step);
    if (kind !== "computed") readyIn.set(step, n + 1);
  }
  return rounds.flatMap(({ computed, fetched, folds }) =>
    folds.length === 0 ? [...computed, ...fetched] : [...computed, ...fetched, walkOf(folds)]
  );
}

/**
 * The walk that feeds some reductions. It has its own copy of each step for a pair, and takes the
 * row's values by `"spread"` steps. Its operands are the values that the reductions fold.
 */
function walkOf(folds: readonly Step[]): Step {
  const copies = new Map<Step, Step>();
  const copyOf = (step: Step): Step => {
    if (step.uniform) return step;
    if (!copies.has(step)) {
      const copy = step.perOther
        ? new Step(step.op, step.operands.map(copyOf), step.value, false, true)
        : new Step("spread", [step], 0, false, true);
      copies.set(step, copy);
    }
    return copies.get(step)!;
  };
  const terms = folds.map(({ operands }) => copyOf(operands[0]));
  const walk = new Step("walk", terms);
  // The loads come first, so that they do not part the steps that SIMD can fuse.
  const all = [...copies.values()];
  const loads = all.filter(({ op }) => op === "spread" || op === "other");
  walk.body = [...loads, ...inRounds(all.filter((step) => !loads.includes(step)), true)];
  walk.folds = folds;
  return walk;
}
