import { aligned, type Views } from "../../memory/views.ts";
import type { Program } from "../../wasm/program.ts";
import { scratch } from "../../wasm/scratch.ts";
import type { Formula } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";
import { arrayBytes, type Engine, headBytes, writeParameters } from "./frame.ts";
import type { Stage } from "./staging.ts";

/** A stage in WebAssembly memory, for the rows that SIMD cannot reach where they lie. */
export class ScratchStage implements Stage {
  readonly capacity = 2048;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly hits: number;
  views!: Views;
  #engine!: Engine;
  readonly #list: number;
  readonly #arrays: number;

  constructor(
    private readonly formula: Formula,
    private readonly program: Program<{ run: Engine }>,
  ) {
    // The extra line keeps the columns out of each other's cache sets.
    const stride = 4 * this.capacity + 64, { columns } = formula;
    this.#list = headBytes(formula);
    this.hits = this.#list + aligned(8 + 4 * columns.length);
    this.inputs = this.outputs = columns.map((_, c) => this.hits + (c + 1) * stride);
    this.#arrays = this.hits + (columns.length + 1) * stride;
  }

  /** Sets it up for a run, unless WebAssembly is refused or has no memory left. */
  open(parameters: Parameters): boolean {
    const memory = this.program.usable ? scratch(this.#arrays + arrayBytes(parameters)) : undefined;
    const engine = memory && this.program.in(memory)?.run;
    if (engine === undefined) return false;
    const views = this.views = memory!.views;
    this.#engine = engine;
    writeParameters(views, 0, this.#arrays, parameters, this.formula);
    views.i32.set(this.inputs, (this.#list >> 2) + 2);
    return true;
  }

  compute(rows: number): number {
    const { i32 } = this.views, list = this.#list;
    i32[list >> 2] = 4 * rows;
    this.#engine(0, list, list + 1, this.hits);
    return i32[(list >> 2) + 1];
  }
}
