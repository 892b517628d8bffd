import { type Code, doWhile, type Local, type Routine } from "../../wasm/encoder.ts";
import { f64x2, i32, int, lowHalves, v128 } from "../../wasm/instructions.ts";

/** The bodies in a chunk. All its columns together stay in the first or second cache. */
export const CHUNK = 2048;

// A chunk in memory, in bytes: [ numbers for the routine | keys | a float64 column for each ]
export const KEYS_AT = 128;
export const COLUMNS_AT = 8320;
export const COLUMN_BYTES = 16448;

/** Each works on a multiple of four bodies, of which `bytes` is the size in one column. */
export interface ChunkRoutines {
  /** Leaves as the first numbers two least values, two greatest, and two that are NaN if any is. */
  range(column: number, bytes: number): void;
  /** `Layout.keyOf`, from the numbers: scale, the least cell's x, y and z, the strides and count. */
  flat(bytes: number): void;
  deep(bytes: number): void;
  flatHashed(bytes: number): void;
  deepHashed(bytes: number): void;
}

export function chunkRoutines(): Record<keyof ChunkRoutines, Routine> {
  return {
    range: { parameters: ["i32", "i32"], body: range },
    flat: keys(2, false),
    deep: keys(3, false),
    flatHashed: keys(2, true),
    deepHashed: keys(3, true),
  };
}

const range: Routine["body"] = (locals, at, bytes) => {
  const vectors = (): Local[] => [locals.add("v128"), locals.add("v128")];
  const [least, most, odd, value] = [vectors(), vectors(), vectors(), vectors()];
  return [
    bytes.set(i32.add(at, bytes)),
    [...least, ...most].map((vector) => vector.set(v128.load(0, at))),
    doWhile([
      [0, 1].map((n) => [
        value[n].set(v128.load(16 * n, at)),
        least[n].set(f64x2.pmin(least[n], value[n])),
        most[n].set(f64x2.pmax(most[n], value[n])),
        odd[n].set(v128.or(odd[n], f64x2.ne(value[n], value[n]))),
      ]),
      at.set(i32.add(at, int(32))),
    ], i32.lt_u(at, bytes)),
    v128.store(0, int(0), f64x2.pmin(...least)),
    v128.store(16, int(0), f64x2.pmax(...most)),
    v128.store(32, int(0), v128.or(...odd)),
  ];
};

function keys(axes: number, hashed: boolean): Routine {
  return {
    parameters: ["i32"],
    body(locals, bytes): Code {
      const at = locals.add("i32"), held = locals.add("v128");
      const numbers = Array.from({ length: 8 }, () => locals.add("v128"));
      const [scale, x0, y0, z0, perRow, perLayer, count, shifter] = numbers;
      const wrap = (n: Code): Code =>
        !hashed
          ? n
          : [held.set(n), f64x2.sub(held, f64x2.mul(f64x2.floor(f64x2.div(held, count)), count))];
      const two = (offset: number): Code => {
        const cell = (axis: number): Code => {
          const coordinates = v128.load(COLUMNS_AT + (1 + axis) * COLUMN_BYTES + offset, at);
          return f64x2.sub(f64x2.floor(f64x2.mul(coordinates, scale)), [x0, y0, z0][axis]);
        };
        const rows = f64x2.mul(wrap(cell(1)), perRow);
        const all = axes === 2 ? rows : f64x2.add(rows, f64x2.mul(wrap(cell(2)), perLayer));
        // Adding 2^52 leaves a whole number in the low bits, in one instruction where a cast is six.
        return f64x2.add(wrap(f64x2.add(cell(0), all)), shifter);
      };
      return [
        numbers.map((number, i) => number.set(v128.load64_splat(8 * i, int(0)))),
        doWhile([
          v128.store(KEYS_AT, i32.shr_u(at, int(1)), lowHalves(two(0), two(16))),
          at.set(i32.add(at, int(32))),
        ], i32.lt_u(at, bytes)),
      ];
    },
  };
}
