import { type Code, doWhile, type Local, type Locals } from "../wasm/encoder.ts";
import { f32x4, i32, i32x4, int, v128 } from "../wasm/instructions.ts";
import { WORK_AT } from "../wasm/arena.ts";
import { Program } from "../wasm/program.ts";

/** Points in a block. Its x, y and z columns lie one after another in the workspace. */
export const BLOCK = 4096;

interface Routines {
  /** Not 0 if a point is outside 32-bit cells. */
  check(count: number): number;
  /** Replaces x by the point's slot in a directory, and y by its index in that chunk. */
  locate(count: number, ...directory: number[]): void;
  /** Replaces each slot by the voxel's value, given the address of the heads of `Chunk.copyTo`. */
  gather(count: number, heads: number): void;
}

const splat = (value: number): Code => i32x4.splat(int(value));

function eachFour(locals: Locals, count: Local, body: (at: Local) => Code): Code {
  const at = locals.add("i32");
  return doWhile([body(at), at.set(i32.add(at, int(16)))], i32.lt_u(at, i32.shl(count, int(2))));
}

const column = (axis: number, at: Code): Code => v128.load(WORK_AT + 4 * BLOCK * axis, at);

export const locating: Program<Routines> = /* @__PURE__ */ new Program(() => ({
  check: {
    parameters: ["i32"],
    result: "i32",
    body(locals, count) {
      const bad = locals.add("v128");
      // By their bits: sizes from 2³¹ up, and NaN, sort above all others.
      const isBad = (value: Code): Code =>
        i32x4.lt_s(splat(0x4effffff), v128.and(value, splat(0x7fffffff)));
      const note = (at: Code) => [0, 1, 2].map((a) => bad.set(v128.or(bad, isBad(column(a, at)))));
      return [eachFour(locals, count, note), i32x4.bitmask(bad)];
    },
  },
  gather: {
    parameters: ["i32", "i32"],
    body(locals, count, heads) {
      const [head, bit] = [locals.add("i32"), locals.add("i32")];
      const word = i32.load(
        0,
        i32.add(i32.load(4, head), i32.shl(i32.shr_u(bit, int(5)), int(2))),
      );
      const entry = i32.and(i32.shr_u(word, bit), i32.load(12, head));
      return eachFour(
        locals,
        count,
        (at) =>
          [0, 4, 8, 12].map((offset) => WORK_AT + offset).map((lane) => [
            head.set(i32.add(heads, i32.shl(i32.load(lane, at), int(4)))),
            bit.set(i32.mul(i32.load(4 * BLOCK + lane, at), i32.load(8, head))),
            i32.store(lane, at, i32.load(0, i32.add(i32.load(0, head), i32.shl(entry, int(2))))),
          ]),
      );
    },
  },
  locate: {
    parameters: ["i32", "i32", "i32", "i32", "i32", "i32", "i32"],
    body(locals, count, ...directory) {
      const box = directory.map(() => locals.add("v128"));
      const sizes = box.slice(3);
      const [cell, place, slot, index, inside] = [0, 0, 0, 0, 0].map(() => locals.add("v128"));
      return [
        box.map((local, i) => local.set(i32x4.splat(directory[i]))),
        eachFour(locals, count, (at) => [
          [2, 1, 0].map((axis) => {
            const fits = i32x4.lt_u(place, sizes[axis]);
            const within = v128.and(cell, splat(15));
            return [
              cell.set(i32x4.trunc_sat_f32x4_s(f32x4.floor(column(axis, at)))),
              place.set(i32x4.sub(i32x4.shr_s(cell, int(4)), box[axis])),
              inside.set(axis === 2 ? fits : v128.and(inside, fits)),
              slot.set(axis === 2 ? place : i32x4.add(place, i32x4.mul(slot, sizes[axis]))),
              index.set(axis === 2 ? within : v128.or(within, i32x4.shl(index, int(4)))),
            ];
          }),
          v128.store(WORK_AT, at, v128.and(i32x4.add(slot, splat(1)), inside)),
          v128.store(WORK_AT + 4 * BLOCK, at, index),
        ]),
      ];
    },
  },
}));
