import { type Code, type Local, type Routine, whileDo } from "./encoder.ts";
import { f32, f32x4, f64, i32, i64, int, shiftFor, v128 } from "./instructions.ts";

/** Takes `count` items in order from one address on, and the items that a list names in another array. */
export type ByList = (inOrder: number, list: number, count: number, listed: number) => number;

export interface MoveRoutines {
  scatter: ByList;
  /** From float32 to float64. */
  scatterWidening: ByList;
  scatterWide: ByList;
  gather: ByList;
  /** Gives the number of float64s that differ. */
  differences: ByList;
  differencesWidening: ByList;
  narrow(from: number, count: number, to: number): void;
}

export function moveRoutines(): Record<keyof MoveRoutines, Routine> {
  return {
    scatter: byList(4, 4, (offset, at, listed) => i32.store(0, listed, i32.load(offset, at))),
    scatterWidening: byList(
      4,
      8,
      (offset, at, listed) => f64.store(0, listed, f64.promote_f32(f32.load(offset, at))),
    ),
    scatterWide: byList(8, 8, (offset, at, listed) => f64.store(0, listed, f64.load(offset, at))),
    gather: byList(4, 4, (offset, at, listed) => i32.store(offset, at, i32.load(0, listed))),
    differences: byList(
      8,
      8,
      (offset, at, listed, total) =>
        total.set(i32.add(total, differs(f64.load(offset, at), listed))),
    ),
    differencesWidening: byList(
      4,
      8,
      (offset, at, listed, total) =>
        total.set(i32.add(total, differs(f64.promote_f32(f32.load(offset, at)), listed))),
    ),
    narrow: {
      parameters: ["i32", "i32", "i32"],
      body: (_, from, count, to) =>
        whileDo(i32.lt_s(int(0), count), [
          v128.store64_lane(0, to, f32x4.demote_f64x2_zero(v128.load(0, from))),
          0,
          advance(from, 16),
          advance(to, 8),
          advance(count, -2),
        ]),
    },
  };
}

function differs(value: Code, address: Code): Code {
  return i64.ne(i64.reinterpret_f64(value), i64.load(0, address));
}

export function advance(local: Local, by: number): Code {
  return local.set(i32.add(local, int(by)));
}

/** `each` gets the item that is in order as an offset from an address, and the address of the listed one. */
export function byList(
  width: number,
  listedWidth: number,
  each: (offset: number, at: Code, listed: Code, total: Local) => Code,
): Routine {
  return {
    parameters: ["i32", "i32", "i32", "i32"],
    result: "i32",
    body(locals, at, list, count, array): Code {
      const total = locals.add("i32");
      const listed = (n: number): Code =>
        i32.add(array, i32.shl(i32.load(4 * n, list), shiftFor(listedWidth)));
      const turns = [8, 1].map((items) =>
        whileDo(i32.ge_u(count, int(items)), [
          Array.from({ length: items }, (_, n) => each(width * n, at, listed(n), total)),
          advance(at, width * items),
          advance(list, 4 * items),
          advance(count, -items),
        ])
      );
      return [turns, total];
    },
  };
}
