// `getMany` by SIMD. The points are copied to the workspace of the image's arena, some thousands at a time:
//
//   [ the image's description | x, and then the voxels | y | z ]

import { WORK_AT } from "../wasm/arena.ts";
import { arenaWithRoom } from "../wasm/arenas.ts";
import { type Code, doWhile, type Local, type Routine } from "../wasm/encoder.ts";
import { Header } from "../wasm/header.ts";
import { i32, int, v128 } from "../wasm/instructions.ts";
import { advance } from "../wasm/move_code.ts";
import { Program } from "../wasm/program.ts";
import type { Chunks } from "./chunks.ts";
import { imageOf } from "./image.ts";
import { hasCell, termsOf, voxelsAt } from "./image_code.ts";

const MOST_POINTS = 4096;
const POINTS_AT = WORK_AT + 64;

interface GetManyRoutines {
  /** Not 0 if a point is outside 32-bit cells. */
  check(image: number, count: number): number;
  read(image: number, count: number): void;
}

const program = /* @__PURE__ */ new Program<GetManyRoutines>(routines);

/** Returns `false`, with nothing written, if the map is not worth an image, there can be none, or a point is bad. */
export function readImage(chunks: Chunks, columns: Float32Array[], out: Uint32Array): boolean {
  const { length } = columns[0];
  const image = imageOf(chunks);
  const bytes = program.usable ? image.bytesFor(length, image.arena) : -1;
  const arena = bytes < 0 ? undefined : image.arena ?? arenaWithRoom(bytes);
  const simd = arena && program.in(arena.memory);
  if (simd === undefined || !image.update(arena!)) return false;
  const { f32, i32, u32 } = arena!.memory.views;
  const first = POINTS_AT / 4;
  const copyIn = (start: number): number => {
    const count = Math.min(MOST_POINTS, length - start);
    for (let axis = 0; axis < 3; axis++) {
      const at = first + axis * MOST_POINTS;
      const copied = axis < columns.length ? count : 0;
      if (copied > 0) f32.set(columns[axis].subarray(start, start + count), at);
      f32.fill(0, at + copied, at + (count + 3 & ~3));
    }
    return count;
  };
  i32.set(image.words, WORK_AT / 4);
  for (let start = 0; start < length; start += MOST_POINTS) {
    if (simd.check(WORK_AT, copyIn(start)) !== 0) return false;
  }
  for (let start = 0; start < length; start += MOST_POINTS) {
    const count = length > MOST_POINTS ? copyIn(start) : length;
    simd.read(WORK_AT, count);
    out.set(u32.subarray(first, first + count), start);
  }
  return true;
}

function routines(): Record<keyof GetManyRoutines, Routine> {
  const eachFour = (at: Local, count: Local, point: Local[], body: Code): Code =>
    doWhile([
      point.map((axis, n) => axis.set(v128.load(POINTS_AT + 4 * MOST_POINTS * n, at))),
      body,
      advance(at, 16),
    ], i32.lt_u(at, i32.shl(count, int(2))));
  return {
    check: {
      parameters: ["i32", "i32"],
      result: "i32",
      body(locals, address, count): Code {
        const image = new Header(locals, address);
        const [bad, ...point] = [0, 1, 2, 3].map(() => locals.add("v128"));
        const note = point.map((axis) => bad.set(v128.or(bad, v128.not(hasCell(axis, image)))));
        return [
          image.prologue(),
          eachFour(locals.add("i32"), count, point, note),
          v128.any_true(bad),
        ];
      },
    },
    read: {
      parameters: ["i32", "i32"],
      body(locals, address, count): Code {
        const image = new Header(locals, address);
        const at = locals.add("i32");
        const point = [0, 1, 2].map(() => locals.add("v128"));
        const terms = point.map((coordinates, axis) => termsOf(coordinates, axis, image, locals));
        const read = [
          terms.map(({ code }) => code),
          v128.store(POINTS_AT, at, voxelsAt(terms, image, locals)),
        ];
        return [image.prologue(), eachFour(at, count, point, read)];
      },
    },
  };
}
