// The arithmetic of `checksum`. Each value is hashed with its entity and its field, and the hashes are
// added up, so their order does not count. For one entity and field, no two values have the same hash:
//
//   seed = mix(mix(low word of the handle) ^ high word)
//   hash = mix((value + key) * ODD ^ seed)          a float64 is two values, with two keys
//
// SIMD takes four rows at a time where a table lies in an arena. The plain functions are its twin.

import { splitItem } from "../memory/handle_words.ts";
import type { Field } from "../schema/field.ts";
import { type Code, doWhile, type Local, type Locals, type Routine } from "../wasm/encoder.ts";
import {
  f32x4,
  f64x2,
  i16x8,
  i32,
  i32x4,
  int,
  laneOf,
  lowHalves,
  pickLanes,
  v128,
} from "../wasm/instructions.ts";
import { advance } from "../wasm/move_code.ts";

const ODD = 0x2c1b3c6d;
const FIRST = 0x21f0aaad;
const SECOND = 0x735a2d97;
/** What a NaN counts as, in each of its words. No other float has these bits. */
const ANY_NAN = -1;

export function mix(word: number): number {
  const first = Math.imul(word ^ word >>> 16, FIRST);
  const second = Math.imul(first ^ first >>> 15, SECOND);
  return second ^ second >>> 15;
}

/** The seed of the handle in a row. */
export function seedOf(handles: Float64Array, row: number): number {
  const words = splitItem(handles, row);
  return mix(mix(words[0]) ^ words[1]);
}

export function hashOf(word: number, key: number, seed: number): number {
  return mix(Math.imul(word + key | 0, ODD) ^ seed);
}

export function hashOfFloat32(bits: number, key: number, seed: number): number {
  return hashOf((bits & 0x7fffffff) > 0x7f800000 ? ANY_NAN : bits, key, seed);
}

export function hashOfFloat64(
  column: Float64Array,
  index: number,
  key: number,
  seed: number,
): number {
  const words = splitItem(column, index);
  if (Number.isNaN(column[index])) words.fill(ANY_NAN);
  return hashOf(words[0], key, seed) + hashOf(words[1], ~key, seed) | 0;
}

/** One word for a text. It also makes the keys, from names, which are the same in every program. */
export function wordOfText(text: string, start = 0): number {
  let word = mix(start + text.length | 0);
  for (let i = 0; i < text.length; i++) word = absorb(word, text.charCodeAt(i));
  return mix(word);
}

export function wordOfBytes(bytes: Uint8Array): number {
  let word = mix(~bytes.length);
  for (let i = 0; i < bytes.length; i++) word = absorb(word, bytes[i]);
  return mix(word);
}

function absorb(word: number, unit: number): number {
  return Math.imul((word << 13 | word >>> 19) ^ unit, ODD);
}

/** The sum of the hashes of `count` rows of a column, a multiple of 4. It takes addresses. */
type Sum = (column: number, seeds: number, count: number, key: number) => number;

export interface DigestRoutines {
  /** Writes the seeds of a column of handles. */
  seeds(handles: number, seeds: number, count: number): void;
  /** For a column that would be all zeros. */
  zeros: Sum;
  bytes: Sum;
  shorts: Sum;
  words: Sum;
  float32: Sum;
  float64: Sum;
}

/** A `oneOf` counts as the words of its names. */
export function routineFor(routines: DigestRoutines, { kind, width, isFloat }: Field): Sum {
  if (kind === "oneOf") return routines.words;
  if (width === 4) return isFloat ? routines.float32 : routines.words;
  return width === 8 ? routines.float64 : width === 2 ? routines.shorts : routines.bytes;
}

export function digestRoutines(): Record<keyof DigestRoutines, Routine> {
  return {
    seeds: { parameters: ["i32", "i32", "i32"], body: seedsCode },
    zeros: sum(0, () => [splat(0)]),
    bytes: sum(1, (_, at) => [
      i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(0, at))),
    ]),
    shorts: sum(2, (_, at) => [v128.load16x4_u(0, at)]),
    words: sum(4, (_, at) => [v128.load(0, at)]),
    float32: sum(4, (locals, at) => [withoutNaN(locals, f32x4, v128.load(0, at))]),
    float64: sum(8, (locals, at) => {
      const [a, b] = [locals.add("v128"), locals.add("v128")];
      const load = [a, b].map((half, n) =>
        half.set(withoutNaN(locals, f64x2, v128.load(16 * n, at)))
      );
      return [[load, lowHalves(a, b)], highHalves(a, b)];
    }),
  };
}

function splat(word: number): Code {
  return i32x4.splat(int(word));
}

function highHalves(a: Code, b: Code): Code {
  return pickLanes(a, b, [1, 3, 5, 7]);
}

function withoutNaN(locals: Locals, { ne }: typeof f32x4 | typeof f64x2, floats: Code): Code {
  const value = locals.add("v128");
  return [value.set(floats), v128.or(value, ne(value, value))];
}

/** The factors, in variables that are set once before a loop. */
class Mixer {
  readonly #factors: Local[];
  readonly #word: Local;

  constructor(locals: Locals) {
    this.#factors = [locals.add("v128"), locals.add("v128"), locals.add("v128")];
    this.#word = locals.add("v128");
  }

  get start(): Code {
    return [FIRST, SECOND, ODD].map((factor, n) => this.#factors[n].set(splat(factor)));
  }

  mix(words: Code): Code {
    const [first, second] = this.#factors;
    return this.#fold(
      i32x4.mul(this.#fold(i32x4.mul(this.#fold(words, 16), first), 15), second),
      15,
    );
  }

  hash(words: Code, key: Code, seeds: Code): Code {
    return this.mix(v128.xor(i32x4.mul(i32x4.add(words, key), this.#factors[2]), seeds));
  }

  #fold(words: Code, bits: number): Code {
    const word = this.#word;
    return [word.set(words), v128.xor(word, i32x4.shr_u(word, int(bits)))];
  }
}

function seedsCode(locals: Locals, handles: Local, seeds: Local, count: Local): Code {
  const mixer = new Mixer(locals);
  const [a, b] = [locals.add("v128"), locals.add("v128")];
  return [
    mixer.start,
    doWhile([
      a.set(v128.load(0, handles)),
      b.set(v128.load(16, handles)),
      v128.store(0, seeds, mixer.mix(v128.xor(mixer.mix(lowHalves(a, b)), highHalves(a, b)))),
      advance(handles, 32),
      advance(seeds, 16),
      advance(count, -4),
    ], count),
  ];
}

/** `load` gives the values of four rows, as one vector or for float64 as two. */
function sum(width: number, load: (locals: Locals, at: Local) => Code[]): Routine {
  return {
    parameters: ["i32", "i32", "i32", "i32"],
    result: "i32",
    body(locals, at, seeds, count, key): Code {
      const mixer = new Mixer(locals);
      const [total, seed, ...keys] = [0, 1, 2, 3].map(() => locals.add("v128"));
      return [
        mixer.start,
        keys[0].set(i32x4.splat(key)),
        keys[1].set(v128.not(keys[0])),
        doWhile([
          seed.set(v128.load(0, seeds)),
          load(locals, at).map((words, n) =>
            total.set(i32x4.add(total, mixer.hash(words, keys[n], seed)))
          ),
          advance(at, 4 * width),
          advance(seeds, 16),
          advance(count, -4),
        ], count),
        [0, 1, 2, 3].map((lane) => laneOf(total, lane)).reduce((a, b) => i32.add(a, b)),
      ];
    },
  };
}
