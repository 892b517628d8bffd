import { type Code, doWhile, type Routine } from "../wasm/encoder.ts";
import { f32x4, i32, int, v128 } from "../wasm/instructions.ts";

/** Works on `bytes` from address `at`, a multiple of 32. `from` is the source, if there is one. */
type ColumnRoutine = (at: number, bytes: number, from: number, a: number, b: number) => void;

export type ColumnRoutines = Record<"addScaled" | "scale" | "offset" | "clamp", ColumnRoutine>;

export function columnRoutines(): Record<keyof ColumnRoutines, Routine> {
  return {
    addScaled: mapping((x, y, factor) => f32x4.add(x, f32x4.mul(y, factor))),
    scale: mapping((x, _, factor) => f32x4.mul(x, factor)),
    offset: mapping((x, _, amount) => f32x4.add(x, amount)),
    // `pmax` and `pmin` are plain comparisons, so NaN and the sign of zero pass as in the twin.
    clamp: mapping((x, _, min, max) => f32x4.pmin(f32x4.pmax(x, min), max)),
  };
}

/** Replaces each vector from `at` on, given the one from `from` on and two numbers. */
function mapping(change: (x: Code, y: Code, a: Code, b: Code) => Code): Routine {
  return {
    parameters: ["i32", "i32", "i32", "f32", "f32"],
    body(locals, at, bytes, from, first, second): Code {
      const end = locals.add("i32");
      const a = locals.add("v128");
      const b = locals.add("v128");
      return [
        end.set(i32.add(at, bytes)),
        a.set(f32x4.splat(first)),
        b.set(f32x4.splat(second)),
        doWhile([
          [0, 16].map((n) => v128.store(n, at, change(v128.load(n, at), v128.load(n, from), a, b))),
          at.set(i32.add(at, int(32))),
          from.set(i32.add(from, int(32))),
        ], i32.ne(at, end)),
      ];
    },
  };
}
