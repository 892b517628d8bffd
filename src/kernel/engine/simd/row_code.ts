import { CROWD } from "../../../grid/neighbours.ts";
import { type Code, type Local, when } from "../../../wasm/encoder.ts";
import { i32, i32x4, int, shiftFor, splat, v128, vectorOf } from "../../../wasm/instructions.ts";
import { lanesOf } from "../../../wasm/lane_table.ts";
import { advance } from "../../../wasm/move_code.ts";
import type { Node } from "../../formula/node.ts";
import { PIECE, SPAN } from "../frame_layout.ts";
import { itemAt, loadFour, storeFour } from "./item_code.ts";
import type { Setting } from "./setting.ts";

/** Writes what a routine does to its own rows. */
export class RowCode {
  /** The address of the span, its rows, the first row of the iteration, and the position of the span's first. */
  readonly span: Local;
  readonly count: Local;
  readonly row: Local;
  readonly position: Local;
  readonly reportEnd: Local;
  /** The mask from the iteration's first row on. */
  readonly #bits: Local;
  /** By word of a span: the address that is there. */
  readonly #addresses = new Map<number, Local>();

  constructor(private readonly setting: Setting) {
    const { locals } = setting;
    this.span = locals.add("i32");
    this.count = locals.add("i32");
    this.row = locals.add("i32");
    this.position = locals.add("i32");
    this.reportEnd = locals.add("i32");
    this.#bits = locals.add("i32");
  }

  /** Loads the words of the span that the iterations use, so it is written after those. */
  openSpan(): Code {
    return [
      this.count.set(i32.load(4 * SPAN.rows, this.span)),
      Array.from(this.#addresses, ([word, address]) => address.set(i32.load(4 * word, this.span))),
    ];
  }

  closeSpan(): Code {
    return [
      this.position.set(i32.add(this.position, this.row)),
      this.row.set(int(0)),
      advance(this.span, 4 * this.setting.layout.spanWords),
    ];
  }

  /** An iteration of 32 rows starts at a whole byte of the mask, so one load does. */
  loadMask(): Code {
    if (!this.setting.variant.masked) return [];
    const word = i32.load(0, i32.add(this.#addressAt(SPAN.mask), i32.shr_u(this.row, int(3))));
    return this.#bits.set(i32.shr_u(word, i32.and(this.row, int(7))));
  }

  /** The column that a node loads or stores, as it is in the nth vector. */
  load(node: Node, n: number, high = node.high): Code {
    const { field } = this.setting.formula.recording.columns[node.value];
    return loadFour(field, high, 4 * field.width * n, this.#rowAddress(node, field.width));
  }

  /** Where a grid kernel's crowd has the rows of the nth vector, on an axis. */
  centre(axis: number, n: number): Code {
    const { frame, layout, piece, variant } = this.setting;
    if (axis >= variant.axes[0]) return splat(0);
    const entry = i32.add(i32.load(4 * PIECE.firstEntry, piece), this.row);
    return v128.load(
      16 * n,
      itemAt(frame.from(layout.searchAt(0)).word(CROWD.axes + axis), i32.shl(entry, int(2)), 4),
    );
  }

  /** All ones in each lane whose row is neither a spare one nor left out by the mask. */
  takesPart(n: number): Code {
    if (!this.setting.variant.masked) {
      const left = i32x4.splat(i32.sub(this.count, this.row));
      return i32x4.lt_s(this.setting.frame.constant(vectorOf((lane) => 4 * n + lane)), left);
    }
    // Each lane's bit is moved to the sign, and then copied down.
    const staggered = i32x4.mul(i32x4.splat(this.#bits), vectorOf((lane) => 8 >> lane));
    return i32x4.shr_s(i32x4.shl(staggered, int(28 - 4 * n)), int(31));
  }

  store(node: Node, vectors: readonly number[]): Code {
    const { setting } = this;
    const plain = vectors.map((n) =>
      this.#store(node, n, node.operands.map((word) => setting.valueOf(word, n)))
    );
    if (!setting.variant.masked) return plain;
    // Mostly all the rows of an iteration take part, and then nothing has to be blended.
    const all = int(2 ** (4 * vectors.length) - 1);
    return when(
      i32.ne(i32.and(this.#bits, all), all),
      vectors.map((n) => this.#blend(node, n)),
      plain,
    );
  }

  /** Writes four positions every time, and keeps those that hold: a branch would be mispredicted. */
  report(node: Node, n: number): Code {
    const { setting, reportEnd } = this;
    const bits = setting.locals.add("i32");
    const position = i32.add(i32.add(this.position, this.row), int(4 * n));
    const holds = i32x4.bitmask(setting.valueOf(node.operands[0], n));
    return [
      bits.set(setting.variant.masked ? i32.and(holds, i32.shr_u(this.#bits, int(4 * n))) : holds),
      v128.store(0, reportEnd, i32x4.add(lanesOf(bits), i32x4.splat(position))),
      reportEnd.set(i32.add(reportEnd, i32.shl(i32.popcnt(bits), int(2)))),
    ];
  }

  #addressAt(word: number): Local {
    if (!this.#addresses.has(word)) this.#addresses.set(word, this.setting.locals.add("i32"));
    return this.#addresses.get(word)!;
  }

  #rowAddress(node: Node, width: number): Code {
    const address = this.#addressAt(this.setting.layout.columnOf(node));
    return i32.add(address, i32.shl(this.row, shiftFor(width)));
  }

  #store(node: Node, n: number, words: Local[]): Code {
    const { width } = this.setting.formula.recording.columns[node.value].field;
    return storeFour(width, 4 * width * n, this.#rowAddress(node, width), words);
  }

  /** A store that keeps the values of the rows which take no part. */
  #blend(node: Node, n: number): Code {
    const { setting } = this;
    const blends = node.operands.map(() => setting.locals.add("v128"));
    return [
      node.operands.map((word, i) =>
        blends[i].set(
          v128.bitselect(setting.valueOf(word, n), this.load(node, n, i === 1), this.takesPart(n)),
        )
      ),
      this.#store(node, n, blends),
    ];
  }
}
