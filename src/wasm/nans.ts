import { type Code, doWhile, type Routine } from "./encoder.ts";
import { f32x4, f64x2, i32, v128 } from "./instructions.ts";
import { advance } from "./move_code.ts";
import { Program } from "./program.ts";
import { memoryOf } from "./wasm_memory.ts";

/** The bytes of one turn. Fewer than `LEAST` are looked through sooner than their memory can be found. */
const TURN = 128;
const LEAST = 1024;

type Finder = (start: number, end: number) => number;

const program = /* @__PURE__ */ new Program<{ narrow: Finder; wide: Finder }>(() => ({
  narrow: finder(f32x4),
  wide: finder(f64x2),
}));

/** Whether any of some floats is NaN. By SIMD it adds a tenth as much to a snapshot as a loop does. */
export function hasNaN(floats: Float32Array | Float64Array): boolean {
  const { byteOffset, byteLength, BYTES_PER_ELEMENT: width } = floats;
  const memory = byteLength < LEAST ? undefined : memoryOf(floats.buffer);
  const simd = memory && program.in(memory);
  const done = simd === undefined ? 0 : byteLength - byteLength % TURN;
  if ((width === 4 ? simd?.narrow : simd?.wide)?.(byteOffset, byteOffset + done)) return true;
  for (let i = done / width; i < floats.length; i++) if (floats[i] !== floats[i]) return true;
  return false;
}

function finder({ ne }: typeof f32x4 | typeof f64x2): Routine {
  return {
    parameters: ["i32", "i32"],
    result: "i32",
    body(locals, at, end): Code {
      const found = locals.add("v128");
      const value = locals.add("v128");
      const turn = Array.from({ length: TURN / 16 }, (_, n) => [
        value.set(v128.load(16 * n, at)),
        found.set(v128.or(found, ne(value, value))),
      ]);
      return [doWhile([turn, advance(at, TURN)], i32.lt_u(at, end)), v128.any_true(found)];
    },
  };
}
