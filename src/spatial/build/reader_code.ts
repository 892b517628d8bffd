import { type Code, doWhile, type Local, type Routine } from "../../wasm/encoder.ts";
import { f32x4, f64x2, i32, i32x4, int, lowHalves, v128 } from "../../wasm/instructions.ts";
import { WORK_AT } from "../../wasm/arena.ts";
import { advance } from "../../wasm/move_code.ts";
import { COLUMNS } from "../level/shape.ts";

/** The most bodies that a reader copies at once. All their columns together stay in the first or second cache. */
export const MOST_COPIED = 2048;

// A reader in the workspace: [ sixteen float64s for a routine | a column for each value ]
export const NUMBERS_AT: number = WORK_AT;
const COLUMNS_AT = NUMBERS_AT + 128;
/** The extra line keeps the columns out of each other's cache sets. */
const COLUMN_BYTES = 8 * MOST_COPIED + 64;

/** Where a column starts, or after the last one where they all end. */
export function columnAt(column: number = COLUMNS.length): number {
  return COLUMNS_AT + column * COLUMN_BYTES;
}

/** `BucketLayout.keyOf`, from the numbers: three scales, the least cell's x, y and z, the strides and count. */
type Keys = (x: number, y: number, z: number, count: number, keys: number) => void;

/** Each takes the addresses of floats of one type, and works on whole vectors. */
export interface ReaderRoutines {
  /** Leaves as the numbers a vector of least values, one of greatest, and one that is NaN if any is. */
  range(column: number, bytes: number): void;
  flat: Keys;
  deep: Keys;
  flatHashed: Keys;
  deepHashed: Keys;
}

/** The routines for floats of 4 or 8 bytes. They take a quarter off "index 100,000 points, all pairs". */
export function readerRoutines(width: number): Record<keyof ReaderRoutines, Routine> {
  return {
    range: range(width === 4 ? f32x4 : f64x2),
    flat: keys(width, 2, false),
    deep: keys(width, 3, false),
    flatHashed: keys(width, 2, true),
    deepHashed: keys(width, 3, true),
  };
}

function range({ pmin, pmax, ne }: typeof f32x4 | typeof f64x2): Routine {
  return {
    parameters: ["i32", "i32"],
    body(locals, at, bytes): Code {
      // Two of each, so that neither waits for the other.
      const two = (): Local[] => [locals.add("v128"), locals.add("v128")];
      const [least, most, odd, value] = [two(), two(), two(), two()];
      const end = locals.add("i32");
      return [
        end.set(i32.add(at, bytes)),
        [...least, ...most].map((vector) => vector.set(v128.load(0, at))),
        doWhile([
          [0, 1].map((n) => [
            value[n].set(v128.load(16 * n, at)),
            least[n].set(pmin(least[n], value[n])),
            most[n].set(pmax(most[n], value[n])),
          ]),
          odd.map((vector, n) => vector.set(v128.or(vector, ne(value[n], value[n])))),
          at.set(i32.add(at, int(32))),
        ], i32.lt_u(at, end)),
        v128.store(NUMBERS_AT, int(0), pmin(...least)),
        v128.store(NUMBERS_AT + 16, int(0), pmax(...most)),
        v128.store(NUMBERS_AT + 32, int(0), v128.or(...odd)),
      ];
    },
  };
}

/** It computes in float64 whatever the width, so that each body gets the cell that a search expects. */
function keys(width: number, axes: number, hashed: boolean): Routine {
  return {
    parameters: ["i32", "i32", "i32", "i32", "i32"],
    body(locals, x, y, z, left, keys): Code {
      const columns = [x, y, z].slice(0, axes);
      const held = locals.add("v128");
      const last = locals.add("v128");
      const numbers = Array.from({ length: 10 }, () => locals.add("v128"));
      const [perRow, perLayer, count, shifter] = numbers.slice(6);
      const wrap = (n: Code): Code => {
        if (!hashed) return n;
        return [
          held.set(n),
          f64x2.sub(held, f64x2.mul(f64x2.floor(f64x2.div(held, count)), count)),
        ];
      };
      const two = (first: number): Code => {
        const cell = (axis: number): Code => {
          const offset = width * first;
          const coordinates = width === 8
            ? v128.load(offset, columns[axis])
            : f64x2.promote_low_f32x4(v128.load64_zero(offset, columns[axis]));
          return f64x2.sub(f64x2.floor(f64x2.mul(coordinates, numbers[axis])), numbers[3 + axis]);
        };
        const rows = f64x2.mul(wrap(cell(1)), perRow);
        const all = axes === 2 ? rows : f64x2.add(rows, f64x2.mul(wrap(cell(2)), perLayer));
        // Adding 2^52 leaves a whole number in the low bits, in one instruction where a cast is six.
        return f64x2.add(wrap(f64x2.add(cell(0), all)), shifter);
      };
      return [
        numbers.map((number, i) => number.set(v128.load64_splat(NUMBERS_AT + 8 * i, int(0)))),
        last.set(
          i32x4.sub(
            lowHalves(f64x2.add(count, shifter), f64x2.add(count, shifter)),
            i32x4.splat(int(1)),
          ),
        ),
        doWhile([
          v128.store(0, keys, i32x4.min_u(lowHalves(two(0), two(2)), last)),
          columns.map((column) => advance(column, 4 * width)),
          advance(keys, 16),
          advance(left, -4),
        ], i32.lt_s(int(0), left)),
      ];
    },
  };
}
