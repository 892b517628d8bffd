import { ARRAY_CLASSES } from "../../../memory/numeric_type.ts";
import type { AxisTerms } from "../../../voxel/image_code.ts";
import { callImport, type Code, doWhile, type Local } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import {
  f32,
  f64,
  fromLanes,
  gathered,
  highHalves,
  i32,
  i32x4,
  int,
  laneOf,
  lowHalves,
  pickLanes,
  shiftFor,
  splat,
  v128,
} from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import type { Node } from "../../formula/node.ts";
import type { ItemType } from "../../formula/recording.ts";
import { rowWords, wordOf } from "../address_book.ts";
import { ARRAY, HANDLE, HATCH_BYTES } from "../frame_layout.ts";
import { loadOne } from "./item_code.ts";
import type { Setting } from "./setting.ts";

/** Writes the nodes that read beyond a routine's own rows, lane by lane and with no branch. */
export class LookupCode {
  readonly #handles: Header;
  /** By place and vector: the words of the address book that its users need. The place's own value is the rows. */
  readonly #words = new Map<Node, Map<number, Local>[]>();
  /** By map, axis and variable: the terms that the code so far has surely worked out. */
  #terms = new Map<string, AxisTerms>();
  /** Four addresses. */
  readonly #at: Local;

  constructor(private readonly setting: Setting) {
    this.#handles = setting.frame.from(setting.layout.handles);
    this.#at = setting.locals.add("v128");
  }

  /** Writes code that may be skipped, so that nothing after it can count on what it works out. */
  skippable(write: () => Code): Code {
    const before = new Map(this.#terms);
    const code = write();
    this.#terms = before;
    return code;
  }

  /** Asks the imported function, for all of some vectors at once. */
  ask(node: Node, vectors: readonly number[]): Code {
    const number = int(this.setting.asked.indexOf(node));
    return this.#byHatch(node, vectors, callImport(number, int(4 * vectors.length)));
  }

  /** Rays differ in length, so they are cast one by one. */
  raycast(node: Node, vectors: readonly number[]): Code {
    const { piece, locals, layout: { hatch } } = this.setting;
    const map = this.setting.supplies.maps[node.value]!;
    const at = locals.add("i32");
    const ray = node.operands.map((_, i) =>
      f64.promote_f32(f32.load(hatch + HATCH_BYTES * (1 + i), at))
    );
    const distance = locals.add("f64");
    return this.#byHatch(node, vectors, [
      at.set(piece),
      doWhile([
        distance.set(map.castRay(ray, this.#arrayOf(node), locals)),
        f32.store(hatch, at, f32.demote_f64(distance)),
        advance(at, 4),
      ], i32.lt_u(at, i32.add(piece, int(16 * vectors.length)))),
    ]);
  }

  /** Puts the operands in the hatch, and takes from there what some code has left as the answer. */
  #byHatch(node: Node, vectors: readonly number[], answer: Code): Code {
    const { setting } = this;
    const { piece, layout: { hatch } } = setting;
    return [
      node.operands.map((operand, i) =>
        vectors.map((n, v) =>
          v128.store(hatch + HATCH_BYTES * (1 + i) + 16 * v, piece, setting.valueOf(operand, n))
        )
      ),
      answer,
      vectors.map((n, v) => setting.valueOf(node, n).set(v128.load(hatch + 16 * v, piece))),
    ];
  }

  atHome(node: Node, n: number): Code {
    const { setting } = this;
    const value = setting.valueOf(node, n);
    const operands = node.operands.map((operand) => setting.valueOf(operand, n));
    switch (node.op) {
      case "item":
        return value.set(this.#item(node, operands[0]));
      case "voxel":
        return value.set(this.#voxel(node, operands));
      case "locate":
        return this.#locate(value, operands);
      case "place":
        return this.#place(node, n, operands[0]);
      case "has":
        return value.set(this.#wordFor(node, n));
      case "target":
        return value.set(
          this.#fieldAt(node, n, setting.formula.recording.targets[node.value].field.width),
        );
      default:
        return value.set(this.#get(node, n));
    }
  }

  #arrayOf({ value }: Node): Header {
    return this.setting.frame.from(this.setting.layout.arrayAt(value));
  }

  #item(node: Node, index: Code): Code {
    const array = this.#arrayOf(node);
    const type = this.setting.formula.recording.arrays[node.value] as ItemType;
    const shift = shiftFor(ARRAY_CLASSES[type].BYTES_PER_ELEMENT);
    const offsets = i32x4.shl(i32x4.min_u(index, array.splat(ARRAY.length)), shift);
    return this.#gather(type, 0, i32x4.add(offsets, array.splat(ARRAY.address)));
  }

  #voxel(node: Node, point: readonly Local[]): Code {
    const { locals } = this.setting;
    const map = this.setting.supplies.maps[node.value]!;
    const image = this.#arrayOf(node);
    const code: Code[] = [];
    const terms = point.map((coordinates, axis) => {
      const key = `${node.value} ${axis} ${coordinates}`;
      if (!this.#terms.has(key)) {
        this.#terms.set(key, map.termsOf(coordinates, axis, image, locals));
        code.push(this.#terms.get(key)!.code);
      }
      return this.#terms.get(key)!;
    });
    return [code, map.voxelsAt(terms, image, locals)];
  }

  #gather(type: ItemType, offset: number, addresses: Code): Code {
    const address = (lane: number): Code => laneOf(this.#at, lane);
    const isWord = ARRAY_CLASSES[type].BYTES_PER_ELEMENT === 4;
    return [
      this.#at.set(addresses),
      isWord
        ? gathered(offset, address)
        : fromLanes((lane) => loadOne(type, offset, address(lane))),
    ];
  }

  /** Loads the two words that four slots have in an array of the handles, and gives the first words and the second. */
  #pairsOf(array: number, slots: Code): { load: Code; firsts: Code; seconds: Code } {
    const at = this.#at;
    const [a, b] = [0, 1].map(() => this.setting.locals.add("v128"));
    const two = (lane: number): Code => [
      v128.load64_lane(0, laneOf(at, lane + 1), v128.load64_zero(0, laneOf(at, lane))),
      1,
    ];
    const load = [
      at.set(i32x4.add(i32x4.shl(slots, int(3)), this.#handles.splat(array))),
      a.set(two(0)),
      b.set(two(2)),
    ];
    return { load, firsts: lowHalves(a, b), seconds: highHalves(a, b) };
  }

  /** Keeps the slot that each handle names if the handle there has the very same bits, and else gives 0. */
  #locate(slots: Local, [named, low, high]: Local[]): Code {
    const live = this.#pairsOf(HANDLE.live, slots);
    return [
      slots.set(i32x4.min_u(named, this.#handles.splat(HANDLE.lastSlot))),
      live.load,
      slots.set(
        v128.and(slots, v128.and(i32x4.eq(live.firsts, low), i32x4.eq(live.seconds, high))),
      ),
    ];
  }

  /** Finds the rows of four slots, and their rows of the address book, of which each load takes four words. */
  #place(node: Node, n: number, slots: Local): Code {
    const { setting } = this;
    const { formula: { all, recording }, locals } = setting;
    const at = this.#at;
    const places = this.#pairsOf(HANDLE.places, slots);
    const rows = v128.andnot(
      i32x4.add(places.firsts, this.#handles.constant(splat(1))),
      i32x4.eq(slots, splat(0)),
    );
    const offsets = i32x4.mul(rows, this.#handles.constant(splat(4 * rowWords(recording))));
    const needed = all.filter(({ op, operands }) => op !== "spread" && operands[0] === node)
      .map((user) => wordOf(recording, user));
    const words = new Map(needed.map((word) => [word, locals.add("v128")]));
    if (!this.#words.has(node)) this.#words.set(node, []);
    this.#words.get(node)![n] = words;
    const groups = new Set(needed.map((word) => word >> 2));
    const loads = Array.from(groups, (group) => this.#loadGroup(group, words));
    return [
      places.load,
      setting.valueOf(node, n).set(places.seconds),
      at.set(i32x4.add(offsets, this.#handles.splat(HANDLE.book))),
      loads,
    ];
  }

  /** Loads the same four words of four rows of the address book, and turns them into a vector for each word. */
  #loadGroup(group: number, words: ReadonlyMap<number, Local>): Code {
    const { locals } = this.setting;
    const [a, b, c, d] = [0, 1, 2, 3].map(() => locals.add("v128"));
    const [abFirst, cdFirst, abLast, cdLast] = [0, 1, 2, 3].map(() => locals.add("v128"));
    const give = (word: number, vector: Code): Code =>
      words.get(4 * group + word)?.set(vector) ?? [];
    // V8 leaves out the shuffles that nothing needs.
    return [
      [a, b, c, d].map((row, lane) => row.set(v128.load(16 * group, laneOf(this.#at, lane)))),
      abFirst.set(pickLanes(a, b, [0, 4, 1, 5])),
      cdFirst.set(pickLanes(c, d, [0, 4, 1, 5])),
      abLast.set(pickLanes(a, b, [2, 6, 3, 7])),
      cdLast.set(pickLanes(c, d, [2, 6, 3, 7])),
      give(0, pickLanes(abFirst, cdFirst, [0, 1, 4, 5])),
      give(1, pickLanes(abFirst, cdFirst, [2, 3, 6, 7])),
      give(2, pickLanes(abLast, cdLast, [0, 1, 4, 5])),
      give(3, pickLanes(abLast, cdLast, [2, 3, 6, 7])),
    ];
  }

  #wordFor(node: Node, n: number): Local {
    const [place] = node.operands;
    return this.#words.get(place)![place.uniform ? 0 : n].get(
      wordOf(this.setting.formula.recording, node),
    )!;
  }

  /** Where four entities have a field, or 0 for one that is dead or lacks it. */
  #fieldAt(node: Node, n: number, width: number): Code {
    const column = this.#wordFor(node, n);
    const offsets = i32x4.shl(this.setting.valueOf(node.operands[0], n), shiftFor(width));
    return v128.andnot(i32x4.add(column, offsets), i32x4.eq(column, splat(0)));
  }

  /** The first bytes of every arena are zeros, which is what the dead read as. */
  #get(node: Node, n: number): Code {
    const { storage, width } = this.setting.formula.recording.fetched[node.value].field;
    const type = width === 8 ? "i32" : storage as ItemType;
    return this.#gather(type, node.high ? 4 : 0, this.#fieldAt(node, n, width));
  }
}
