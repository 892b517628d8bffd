// A formula as one routine. It goes through the spans of a piece in iterations of up to eight vectors, and takes
// each node for all the vectors of an iteration, so that none waits for the one before it.
//
//   vector_code.ts   the nodes that only compute
//   row_code.ts      the loads and stores of its own rows, and the report
//   lookup_code.ts   handles, arrays and voxels, and asking for what is away
//   log_code.ts      effects
//
// A search brings its own code, from `kernel/near`.

import {
  block,
  branch,
  type Code,
  doWhile,
  type Label,
  type Local,
  type Locals,
  type Routine,
  when,
  whileDo,
} from "../../../wasm/encoder.ts";
import { Header } from "../../../wasm/header.ts";
import { i32, int, v128 } from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import { costOf } from "../../formula/analysis.ts";
import type { Formula } from "../../formula/formula.ts";
import type { Node } from "../../formula/node.ts";
import { type FrameLayout, MOST_VECTORS, PIECE } from "../frame_layout.ts";
import type { Variant } from "../variant.ts";
import { addingRoutine, LogCode } from "./log_code.ts";
import { LookupCode } from "./lookup_code.ts";
import { RowCode } from "./row_code.ts";
import type { Blueprint, Counts, SelfWriting, Setting } from "./setting.ts";
import { vectorCodeOf } from "./vector_code.ts";

/** About the most instructions in an iteration. A longer one would only crowd the processor's registers. */
const ITERATION_COST = 640;

export interface KernelRoutines {
  run(frame: number, piece: number): void;
  /** Applies the records of additions between two addresses. It is there if the formula logs such. */
  add(start: number, end: number): void;
}

export function routinesOf(blueprint: Blueprint): Record<string, Routine> {
  const run: Routine = {
    parameters: ["i32", "i32"],
    body: (locals, frame, piece) => new RoutineCode(blueprint, locals, frame, piece).whole(),
  };
  const additions = blueprint.formula.logs.find(({ kind }) => kind === "byAddress");
  return additions?.kind === "byAddress" ? { run, add: addingRoutine(additions) } : { run };
}

class RoutineCode implements Setting {
  readonly formula: Formula;
  readonly variant: Variant;
  readonly layout: FrameLayout;
  readonly asked: readonly Node[];
  readonly supplies: SelfWriting;
  readonly frame: Header;
  readonly #values = new Map<Node, Local[]>();
  readonly #rows: RowCode;
  readonly #lookups: LookupCode;
  readonly #logs: LogCode;
  /** What a search stops for, and where it then goes. */
  readonly #lacks: Local;
  readonly #counts = new Map<Node, Counts>();
  #stop: Label | undefined;

  constructor(
    { formula, variant, layout, asked, supplies }: Blueprint,
    readonly locals: Locals,
    readonly frameAt: Local,
    readonly piece: Local,
  ) {
    this.formula = formula;
    this.variant = variant;
    this.layout = layout;
    this.asked = asked;
    this.supplies = supplies;
    this.frame = new Header(locals, frameAt);
    this.#rows = new RowCode(this);
    this.#lookups = new LookupCode(this);
    this.#logs = new LogCode(this);
    this.#lacks = locals.add("i32");
  }

  get row(): Local {
    return this.#rows.row;
  }

  whole(): Code {
    const { formula, layout, piece } = this;
    const rows = this.#rows;
    // What it need not hand back takes no register.
    const state = new Map<number, Local>(this.#logs.ends.map((end, n) => [PIECE.logEnds + n, end]));
    if (layout.report >= 0) state.set(PIECE.reportEnd, rows.reportEnd);
    if (formula.mayStop) {
      state.set(PIECE.span, rows.span);
      state.set(PIECE.row, rows.row);
      state.set(PIECE.position, rows.position);
    }
    const uniform = this.take(formula.uniform, [0]);
    const spans = block((stop) => {
      this.#stop = stop;
      const iterations = this.#iterations();
      return doWhile([rows.openSpan(), iterations, rows.closeSpan()], i32.load(0, rows.span));
    });
    return [
      this.frame.prologue(),
      rows.span.set(i32.add(piece, int(layout.spans))),
      Array.from(state, ([word, local]) => local.set(i32.load(4 * word, piece))),
      uniform,
      spans,
      Array.from(state, ([word, local]) => i32.store(4 * word, piece, local)),
      formula.mayStop ? i32.store(4 * PIECE.lacks, piece, this.#lacks) : [],
    ];
  }

  valueOf(node: Node, vector: number, word = 0): Local {
    if (!this.#values.has(node)) this.#values.set(node, []);
    const values = this.#values.get(node)!;
    const index = 2 * (node.uniform ? 0 : vector) + word;
    values[index] ??= this.locals.add("v128");
    return values[index];
  }

  countsOf(search: Node): Counts {
    if (!this.#counts.has(search)) {
      this.#counts.set(search, { vain: this.locals.add("i32"), long: this.locals.add("i32") });
    }
    return this.#counts.get(search)!;
  }

  stopFor(lacks: Code): Code {
    return [this.#lacks.set(lacks), branch(this.#stop!)];
  }

  take(nodes: readonly Node[], vectors: readonly number[]): Code {
    return this.#lookups.skippable(() =>
      nodes.map((node) => {
        if (node.op === "store") return this.#rows.store(node, vectors);
        if (node.isSearch) return this.supplies.searches[node.value].codeOf(this, node, vectors);
        if (this.asked.includes(node)) return this.#lookups.ask(node, vectors);
        if (node.op === "raycast") return this.#lookups.raycast(node, vectors);
        return vectors.map((n) => this.#takeOne(node, n));
      })
    );
  }

  /** Wide iterations for as long as they fit, and then single vectors. */
  #iterations(): Code {
    const { formula } = this;
    const { row, count } = this.#rows;
    const widest = widthOf(formula);
    return [...new Set([widest, 1])].map((width) =>
      whileDo(i32.lt_u(i32.add(row, int(4 * (width - 1))), count), [
        this.#rows.loadMask(),
        this.take(formula.varying, Array.from({ length: width }, (_, n) => n)),
        advance(row, 4 * width),
      ])
    );
  }

  #takeOne(node: Node, n: number): Code {
    switch (node.op) {
      case "column":
        return this.valueOf(node, n).set(this.#rows.load(node, n));
      case "centre":
        return this.valueOf(node, n).set(this.#rows.centre(node.value, n));
      case "takesPart":
        return this.valueOf(node, n).set(this.#rows.takesPart(n));
      case "report":
        return this.#rows.report(node, n);
      case "log":
        return this.#logs.write(node, n);
      case "branch":
        return when(v128.any_true(this.valueOf(node.operands[0], n)), this.take(node.body, [n]));
      case "upper":
        return this.valueOf(node, n).set(this.valueOf(node.operands[0], n, 1));
      case "item":
      case "voxel":
      case "locate":
      case "place":
      case "has":
      case "get":
      case "target":
        return this.#lookups.atHome(node, n);
      default:
        return this.valueOf(node, n).set(vectorCodeOf(this, node, n));
    }
  }
}

/** The vectors of an iteration. Each has its own copy of a search's code, and a walk gains nothing from a second. */
function widthOf({ varying, all, mayStop }: Formula): number {
  if (all.some(({ op }) => op === "walk")) return 1;
  const fitting = Math.floor((mayStop ? 1.5 : 1) * ITERATION_COST / costOf(varying));
  return Math.max(1, Math.min(mayStop ? MOST_VECTORS / 2 : MOST_VECTORS, fitting));
}
