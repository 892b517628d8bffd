import type { NumericArray } from "../../memory/numeric_type.ts";
import { Views } from "../../memory/views.ts";
import type { Formula, Step } from "../formula/formula.ts";
import type { Operation } from "../formula/node.ts";
import type { Parameters } from "../parameters.ts";
import { BLOCK, BLOCK_OPERATIONS, type BlockOperation, Register } from "./block_operations.ts";
import type { Stage } from "./staging.ts";

const REGISTER_BYTES = 1024;

/** One operation with its registers. */
export class BlockStep {
  constructor(
    readonly operation: BlockOperation,
    readonly to: Register,
    readonly a: Register = to,
    readonly b: Register = to,
    readonly c: Register = to,
  ) {}
}

export function runSteps(steps: readonly BlockStep[], rows: number): void {
  for (let s = 0; s < steps.length; s++) {
    const { operation, to, a, b, c } = steps[s];
    operation((rows + 3) & ~3, to, a, b, c);
  }
}

/** A step that reads no column, as the twin does it. */
export function blockStepOf(
  { op, value, operands }: Step,
  to: Register,
  registerOf: (step: Step) => Register,
  { words, arrays }: Parameters,
  types: Formula["arrays"],
): BlockStep {
  const [a, b, c] = operands.map(registerOf);
  if (op === "constant") return new BlockStep((n) => void to.i.fill(value, 0, n), to);
  if (op === "parameter") return new BlockStep((n) => void to.i.fill(words[value], 0, n), to);
  if (op !== "item") return new BlockStep(BLOCK_OPERATIONS[op as Operation], to, a, b, c);
  const target = types[value] === "f32" ? to.f : to.i;
  return new BlockStep((n) => gather(n, target, arrays[value]!, a.i), to);
}

/** The JavaScript twin of the SIMD engine: a stage that takes each step for a whole block of rows. */
export class Twin implements Stage {
  readonly capacity = BLOCK;
  readonly views: Views;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly hits: number;
  readonly #uniform: BlockStep[] = [];
  readonly #varying: BlockStep[] = [];
  readonly #result: Register | undefined;

  constructor(formula: Formula, parameters: Parameters) {
    const { columns, steps, stores, result, registers } = formula;
    const inputs = this.inputs = columns.map((_, c) => (registers + c) * REGISTER_BYTES);
    this.hits = (registers + columns.length) * REGISTER_BYTES;
    const views = this.views = new Views(new ArrayBuffer(this.hits + BLOCK));
    // A column of 32 bits is used where it is staged, and its new values where they are computed.
    const addressOf = ({ op, value, register }: Step): number =>
      op === "column" && columns[value].width === 4 ? inputs[value] : register * REGISTER_BYTES;
    const registerOf = (step: Step): Register => new Register(views.buffer, addressOf(step));
    const narrow = (c: number): NumericArray =>
      views[columns[c].storage!].subarray(inputs[c] / columns[c].width).subarray(0, BLOCK);
    for (const step of steps) {
      const to = registerOf(step), list = step.uniform ? this.#uniform : this.#varying;
      if (step.op !== "column") {
        list.push(blockStepOf(step, to, registerOf, parameters, formula.arrays));
      } else if (columns[step.value].width < 4) list.push(converting(narrow(step.value), to.i, to));
    }
    this.outputs = stores.map((step, c) => {
      if (step === undefined || columns[c].width === 4) return step ? addressOf(step) : 0;
      const from = registerOf(step);
      this.#varying.push(converting(from.i, narrow(c), from));
      return inputs[c];
    });
    this.#result = result && registerOf(result);
  }

  /** Sets it up for a run over at most so many rows. */
  open(rows: number): this {
    runSteps(this.#uniform, Math.min(rows, BLOCK));
    return this;
  }

  compute(rows: number): number {
    runSteps(this.#varying, rows);
    return noteHits(this.#result, 0, rows, this.views.i32, this.hits);
  }
}

/** Writes from address `hits` on the hits of a block that starts at row `first`, and returns their end. */
export function noteHits(
  result: Register | undefined,
  first: number,
  rows: number,
  i32: Int32Array,
  hits: number,
): number {
  let at = hits >> 2;
  for (let row = 0; result !== undefined && row < rows; row += 4) {
    const { i } = result,
      mask = (i[row] & 1) | (i[row + 1] & 2) | (i[row + 2] & 4) | (i[row + 3] & 8);
    if (mask !== 0) i32[at++] = 4 * (first + row) + mask;
  }
  return at << 2;
}

function converting(from: NumericArray, to: NumericArray, register: Register): BlockStep {
  return new BlockStep(() => to.set(from), register);
}

function gather(n: number, to: NumericArray, items: NumericArray, indexes: Int32Array): void {
  for (let r = 0; r < n; r++) to[r] = indexes[r] >>> 0 < items.length ? items[indexes[r]] : 0;
}
