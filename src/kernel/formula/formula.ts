// A formula is a kernel's function as steps in order. Loads, stores and walks are steps too, so
// whatever can take every kind of step can run every kind of kernel.

import type { ComponentField } from "../../schema/component.ts";
import { apply, isReduction, Node, VARYING } from "./node.ts";
import { isStoredAndFetched, type Recording } from "./recording.ts";
import { inRounds } from "./rounds.ts";
import { Step } from "./step.ts";

/** The circumstances of a run that call for other steps. */
export interface Variant {
  /** Whether a mask says which rows take part. */
  readonly masked: boolean;
  /** Whether the arrays and the maps are copied to the run's memory. Otherwise their items are fetched. */
  readonly resident: boolean;
  /** The axes of the grid whose entities it runs on, or 0 for tables. */
  readonly axes: number;
  /** By axis: the column whose values are still those of the grid. It is empty unless all are. */
  readonly centres: readonly number[];
}

/** A column of the recording, and what a formula does to it. */
export interface Column extends ComponentField {
  readonly index: number;
  readonly read: boolean;
  readonly written: boolean;
  /** Whether its new values wait for the end of the run, because other entities read the old ones. */
  readonly deferred: boolean;
}

/** The steps that a recording needs, each only once. SIMD and the twin both run it. */
export class Formula {
  readonly steps: readonly Step[];
  /** Those that it reads or writes. One that is deferred is here twice, if it is read too. */
  declare readonly columns: readonly Column[];
  /** The step that lists the rows whose result is true. */
  readonly report: Step | undefined;

  constructor(readonly recording: Recording, readonly variant: Variant) {
    const roots = rootsOf(recording, variant.masked);
    const stepOf = merged(roots, variant.resident);
    const last = roots.map((node) => stepOf.get(node)!);
    const values = [...new Set(stepOf.values())].filter((step) => !last.includes(step));
    const reads = values.filter(({ op }) => op === "column" || op === "other");
    // Stores come last, so that every load sees the row as it was.
    this.steps = [...inRounds(values), ...last];
    this.report = last.find(({ op }) => op === "report");
    this.columns = recording.columns.flatMap(({ component, field }, index) => {
      const written = recording.stores[index] !== undefined;
      const deferred = written && variant.axes > 0 || isStoredAndFetched(recording, index);
      // Under a mask, the rows that take no part are given their old values.
      const read = reads.some(({ value }) => value === index) || written && variant.masked;
      const column = { component, field, index, read, written, deferred };
      if (deferred && read) {
        return [{ ...column, written: false, deferred: false }, { ...column, read: false }];
      }
      return read || written ? [column] : [];
    });
  }
}

/** The stores, the report and the effects. A row that takes no part has none of them. */
function rootsOf({ stores, result, additions, prints }: Recording, masked: boolean): Node[] {
  const takesPart = new Node("takesPart", []);
  const roots = stores.flatMap((words, column) => words ? new Node("store", words, column) : []);
  // Its value keeps it apart from the reports that other steps read.
  if (result) {
    roots.push(new Node("report", [masked ? apply("and", takesPart, result) : result], 1));
  }
  // The nth of these nodes is that of the nth field that is added to, and the next that of the prints.
  [...additions.map(({ calls }) => calls), prints].forEach((calls, n) => {
    if (calls.length === 0) return;
    const any = calls.map(({ condition }) => condition).reduce((a, b) => apply("or", a, b));
    const rows = new Node("report", [apply("and", takesPart, any)]);
    const operands = calls.flatMap(({ condition, values }) => [condition, ...values]);
    roots.push(new Node("effects", [rows, ...operands], n));
  });
  return roots;
}

/** A step for each node that the roots need, in order. Nodes that do the same share one. */
function merged(roots: readonly Node[], resident: boolean): Map<Node, Step> {
  const needed = new Set(roots);
  const chosen = (node: Node): Node =>
    node.op === "either" ? node.operands[resident ? 0 : 1] : node;
  for (const node of needed) for (const operand of node.operands) needed.add(chosen(operand));
  const stepOf = new Map<Node, Step>();
  const byKey = new Map<string, Step>();
  const numbers = new Map<Step, number>();
  for (const node of [...needed].sort((a, b) => a.serial - b.serial)) {
    const op = node.op === "item" && !resident ? "fetch" : node.op;
    const operands = node.operands.map((operand) => stepOf.get(chosen(operand))!);
    let key = `${op} ${node.value} ${node.high}`;
    for (const operand of operands) key += ` ${numbers.get(operand)}`;
    if (!byKey.has(key)) {
      const step = new Step(op, operands, node.value, node.high);
      step.perOther = node.near !== undefined;
      step.uniform = !VARYING.includes(op) && !isReduction(op) && !step.isFetch &&
        operands.every((x) => x.uniform);
      byKey.set(key, step);
      numbers.set(step, numbers.size);
    }
    stepOf.set(node, byKey.get(key)!);
  }
  return stepOf;
}
