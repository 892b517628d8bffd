import { Program } from "../../wasm/program.ts";
import { current, MOST_PIECES } from "../../wasm/team.ts";
import { costOf } from "../formula/analysis.ts";
import type { Formula } from "../formula/formula.ts";
import type { Node } from "../formula/node.ts";
import { FrameLayout } from "./frame_layout.ts";
import { type KernelRoutines, routinesOf } from "./simd/routine.ts";
import type { SelfWriting } from "./simd/setting.ts";
import type { Variant } from "./variant.ts";

/** A piece for another thread has at least this cost, which is some 15 microseconds. */
const LEAST_WORK = 150_000;
const LEAST_ROWS = 1000;

/** One variant of a kernel, ready to run: its layout, and for SIMD its routine. */
export class Compiled {
  declare readonly layout: FrameLayout;
  /** The nodes that the routine leaves to the imported function, which gets an index into this list. */
  declare readonly asked: readonly Node[];
  declare readonly program: Program<KernelRoutines>;
  /** The bytes of a record of the additions by address, or 0. */
  declare readonly recordBytes: number;
  readonly #cost: number;
  declare readonly formula: Formula;
  declare readonly variant: Variant;

  /** `ask` takes one of those nodes for so many rows. */
  constructor(
    formula: Formula,
    variant: Variant,
    supplies: SelfWriting,
    ask: (node: number, rows: number) => void,
  ) {
    this.formula = formula;
    this.variant = variant;
    this.layout = new FrameLayout(formula, variant.simd);
    this.asked = formula.all.filter((node) => isAway(node, variant));
    this.program = new Program(
      () => routinesOf({ formula, variant, layout: this.layout, asked: this.asked, supplies }),
      this.asked.length > 0 ? ask : undefined,
    );
    this.recordBytes = formula.logs.find(({ kind }) => kind === "byAddress")?.bytes ?? 0;
    // Only the calling thread can answer.
    this.#cost = variant.simd && this.asked.length === 0 ? costOf(formula.varying) : 0;
  }

  /** The rows to put in each piece, if a run of so many is worth sharing among threads. Otherwise 0. */
  shareOf(rows: number): number {
    const { team } = current;
    if (team === undefined || rows < LEAST_ROWS || rows * this.#cost < 2 * LEAST_WORK) return 0;
    const least = 32 * Math.ceil(LEAST_WORK / this.#cost / 32);
    return Math.min(team.shareOf(rows, least), this.layout.capacity);
  }
}

/** How many pieces of a share of some rows to compute at the same time. */
export function piecesFor(rows: number, share: number): number {
  return share === 0 ? 1 : Math.min(Math.ceil(rows / share), 16 * current.team!.size, MOST_PIECES);
}

/** Whether a node reads what is not in the run's arena. */
function isAway({ op, operands, value }: Node, { direct, resident }: Variant): boolean {
  if (op === "item" || op === "voxel" || op === "raycast") return resident[value] === 0;
  if (op === "get" || op === "has") return operands[0].op !== "place";
  return op === "locate" && !direct;
}
