import type { Field } from "../../schema/field.ts";
import { isReduction, type Node } from "./node.ts";

/** The types of item that a kernel can read: from a column, or from an array. */
export type ItemType = "f32" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8";

/** A node in its final place. Its operands are earlier steps. */
export interface Step {
  readonly op: Node["op"];
  readonly operands: readonly Step[];
  readonly value: number;
  /** Whether it is the same in every row, and so is worked out once. */
  readonly uniform: boolean;
  readonly perOther: boolean;
  /** Where it is kept. A later step may take the place over. */
  register: number;
}

/** What a kernel's function did, as nodes. */
export interface Recording {
  /** The field that each `"column"` node reads, and the type of the array that each `"item"` does. */
  readonly columns: readonly Field[];
  readonly arrays: readonly ItemType[];
  /** The number of parameters that are no arrays. */
  readonly scalars: number;
  /** By column: its new value, if it has one. */
  readonly stores: readonly (Node | undefined)[];
  readonly result: Node | undefined;
}

/** A recording as steps in order: those that are used, and each only once. Both engines run it. */
export class Formula {
  readonly columns: readonly Field[];
  readonly arrays: readonly ItemType[];
  readonly scalars: number;
  readonly steps: readonly Step[];
  /** By column: whether any step reads it. */
  readonly reads: readonly boolean[];
  readonly stores: readonly (Step | undefined)[];
  readonly result: Step | undefined;
  readonly registers: number;

  constructor({ columns, arrays, scalars, stores, result }: Recording) {
    const stepOf = merged([...stores, result].filter((node) => node !== undefined));
    this.columns = columns;
    this.arrays = arrays;
    this.scalars = scalars;
    this.steps = [...new Set(stepOf.values())];
    this.reads = columns.map((_, c) =>
      this.steps.some(({ op, value }) => value === c && (op === "column" || op === "other"))
    );
    this.stores = stores.map((node) => node && stepOf.get(node));
    this.result = result && stepOf.get(result);
    // A loop over neighbours comes back to earlier steps, so there none gives its register up.
    this.registers = this.steps.some(({ op }) => isReduction(op))
      ? this.steps.length
      : assignRegisters(this.steps, new Set([...this.stores, this.result]));
  }
}

/** A step for each node that the roots need, in order. Nodes that do the same share one. */
function merged(roots: readonly Node[]): Map<Node, Step> {
  const needed = new Set(roots);
  for (const node of needed) for (const operand of node.operands) needed.add(operand);
  const stepOf = new Map<Node, Step>(), byKey = new Map<string, Step>();
  for (const node of [...needed].sort((a, b) => a.serial - b.serial)) {
    const { op, value, perOther } = node,
      operands = node.operands.map((operand) => stepOf.get(operand)!);
    // Until registers are assigned, each step has one of its own, which tells it from the rest.
    const key = `${op} ${value} ${operands.map((step) => step.register)}`;
    if (!byKey.has(key)) {
      const uniform = op !== "column" && !perOther && !isReduction(op) &&
        operands.every((step) => step.uniform);
      byKey.set(key, { op, operands, value, uniform, perOther, register: byKey.size });
    }
    stepOf.set(node, byKey.get(key)!);
  }
  return stepOf;
}

/** Lets each step take the register of one whose last use is past, and returns how many it took. */
function assignRegisters(steps: readonly Step[], kept: ReadonlySet<Step | undefined>): number {
  const lastUser = new Map<Step, Step>(), vacant: number[] = [];
  for (const step of steps) for (const operand of step.operands) lastUser.set(operand, step);
  let count = 0;
  for (const step of steps) {
    step.register = step.uniform ? count++ : vacant.pop() ?? count++;
    for (const operand of new Set(step.operands)) {
      if (operand.uniform || kept.has(operand) || lastUser.get(operand) !== step) continue;
      vacant.push(operand.register);
    }
  }
  return count;
}
