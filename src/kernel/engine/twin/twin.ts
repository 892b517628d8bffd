// The twin says in plain JavaScript what each node means. It takes one node at a time for a whole piece,
// since an interpreter of one row is three times slower. Each node has a register, with an item for each row.

import type { Views } from "../../../memory/views.ts";
import type { Log } from "../../formula/log.ts";
import type { Node } from "../../formula/node.ts";
import type { CrowdSearch } from "../../near/crowd_search.ts";
import type { SearchTwin } from "../../near/twin/search_twin.ts";
import type { Compiled } from "../compiled.ts";
import { PIECE, SPAN, strideOf, TWIN_ROWS } from "../frame_layout.ts";
import { lookUp, type LookupContext } from "../lookups.ts";
import {
  OPERATIONS,
  quotientOf,
  type Register,
  type Task,
  type TwinOperation,
} from "./operations.ts";
import { loadItems, storeItems } from "./register_items.ts";

export class Twin {
  #views: Views | undefined;
  /** The first word of the piece, and of its one span. */
  #piece = 0;
  #span = 0;
  readonly #registers = new Map<Node, Register>();
  #uniform: Task = () => {};
  #varying: Task = () => {};

  constructor(
    private readonly compiled: Compiled,
    private readonly around: LookupContext,
    private readonly searches: readonly CrowdSearch[],
  ) {}

  /** Works out the uniform nodes for a run of so many rows, whose piece is at an address. */
  open(views: Views, piece: number, rows: number): void {
    if (views !== this.#views) this.#moveTo(views, piece);
    // A search takes its body for more neighbours than there may be rows.
    this.#uniform(this.searches.length > 0 ? TWIN_ROWS : Math.min(wholeVectors(rows), TWIN_ROWS));
  }

  compute(): void {
    this.#varying(wholeVectors(this.#views!.i32[this.#span + SPAN.rows]));
  }

  #moveTo(views: Views, piece: number): void {
    const { formula, layout } = this.compiled;
    this.#views = views;
    this.#piece = piece >> 2;
    this.#span = (piece + layout.spans) >> 2;
    formula.all.forEach((node, n) => {
      const address = piece + layout.registers + n * strideOf(TWIN_ROWS);
      // An operation is a third faster on a view of each register than on indexes into one view of all.
      const f = new Float32Array(views.buffer, address, TWIN_ROWS);
      this.#registers.set(node, { f, i: new Int32Array(views.buffer, address, TWIN_ROWS) });
    });
    this.#uniform = this.#tasksOf(formula.uniform);
    this.#varying = this.#tasksOf(formula.varying);
  }

  #tasksOf(nodes: readonly Node[], search?: SearchTwin): Task {
    const tasks = nodes.map((node) => search?.taskOf(node) ?? this.#taskOf(node));
    return (n) => {
      for (let i = 0; i < tasks.length; i++) tasks[i](n);
    };
  }

  #taskOf(node: Node): Task {
    const { op, value, high } = node;
    const { compiled: { formula, layout }, around } = this;
    const views = this.#views!;
    const { i32 } = views;
    const to = this.#registers.get(node)!;
    const operands = node.operands.map((operand) => this.#registers.get(operand)!);
    const [a, b = a, c = a] = operands;
    const span = this.#span;
    switch (op) {
      case "constant":
        return (n) => void to.i.fill(value, 0, n);
      case "parameter":
        return (n) => void to.i.fill(around.parameters.words[value], 0, n);
      case "column":
      case "store": {
        const { field } = formula.recording.columns[value];
        const at = span + layout.columnOf(node);
        if (op === "column") return (n) => loadItems(views, field, high, i32[at], n, to);
        return (n) => storeItems(views, field, i32[at], n, a, b);
      }
      case "distance":
        return (n) => void to.f.fill(this.searches[0].distance, 0, n);
      case "centre":
        return (n) => {
          const centres = this.searches[0].crowd!.columns!.axes[value];
          const first = i32[this.#piece + PIECE.firstEntry];
          for (let r = 0; r < n; r++) to.f[r] = centres === undefined ? 0 : centres[first + r];
        };
      case "takesPart":
        return (n) => void to.i.fill(-1, 0, n).fill(0, i32[span + SPAN.rows], n);
      case "branch": {
        const body = this.#tasksOf(node.body);
        return (n) => isAny(a, 0, n) ? body(n) : undefined;
      }
      case "search":
      case "walk": {
        const search = this.searches[value].twinOf(node, views, this.#registers);
        const body = this.#tasksOf(node.body, search);
        return () => search.run(body, i32[span + SPAN.rows], i32[this.#piece + PIECE.firstEntry]);
      }
      case "upper":
        // Its search has written it.
        return () => {};
      case "report":
        return (n) => report(i32, this.#piece + PIECE.reportEnd, n, a);
      case "log":
        return (n) =>
          record(i32, this.#piece + PIECE.logEnds + value, formula.logs[value], n, operands);
      case "item":
      case "voxel":
      case "raycast":
      case "locate":
      case "has":
      case "get": {
        const question = { views, rows: 0, to: wordOf(to), operands: operands.map(wordOf) };
        return (n) => {
          question.rows = n;
          lookUp(node, around, question);
        };
      }
      default: {
        const operation: TwinOperation = op === "quotient"
          ? quotientOf(value)
          : OPERATIONS[op as keyof typeof OPERATIONS];
        return (n) => operation(n, to, a, b, c);
      }
    }
  }
}

function wholeVectors(rows: number): number {
  return (rows + 3) & ~3;
}

function wordOf({ i }: Register): number {
  return i.byteOffset >> 2;
}

function isAny({ i }: Register, start: number, end: number): boolean {
  for (let r = start; r < end; r++) if (i[r] !== 0) return true;
  return false;
}

/** Lists the positions where a condition holds. The word `end` has the address of the list's end. */
function report(i32: Int32Array, end: number, n: number, { i: holds }: Register): void {
  let at = i32[end] >> 2;
  for (let r = 0; r < n; r++) {
    i32[at] = r;
    at += holds[r] & 1;
  }
  i32[end] = at << 2;
}

/** Adds a record to a log for each four rows in which any of its effects happens, likewise. */
function record(
  i32: Int32Array,
  end: number,
  { firsts }: Log,
  n: number,
  words: readonly Register[],
): void {
  let at = i32[end] >> 2;
  for (let r = 0; r < n; r += 4) {
    let counts = false;
    for (let effect = 0; effect < firsts.length; effect++) {
      counts ||= isAny(words[firsts[effect]], r, r + 4);
    }
    for (let word = 0; counts && word < words.length; word++) {
      for (let lane = 0; lane < 4; lane++) i32[at++] = words[word].i[r + lane];
    }
  }
  i32[end] = at << 2;
}
