import { type Code, doWhile, returning, type Routine, when } from "../../wasm/encoder.ts";
import { f64, i32, int } from "../../wasm/instructions.ts";
import { FourAtATime } from "./four_at_a_time.ts";
import { B_AT, BATCH, LIST_AT } from "./work.ts";

export function runsRoutine(shape: number): Routine {
  return {
    parameters: ["i32", "i32"],
    result: "i32",
    body(locals, header, runs): Code {
      const test = new FourAtATime(shape, locals, header);
      const [out, run, entry, end] = [0, 1, 2, 3].map(() => locals.add("i32"));
      return [
        test.described(),
        test.prologue(),
        runs.set(i32.shl(runs, int(3))),
        doWhile([
          entry.set(i32.load(LIST_AT, run)),
          end.set(i32.load(LIST_AT + 4, run)),
          doWhile(test.within(1, entry, end, out), i32.lt_s(entry, end)),
          run.set(i32.add(run, int(8))),
        ], i32.lt_u(run, runs)),
        i32.shr_u(out, int(2)),
      ];
    },
  };
}

/** A small search mostly waits for memory, so this one is made to ask for all of that early. */
export function cellsRoutine(shape: number): Routine {
  return {
    parameters: new Array(7).fill("i32"),
    result: "i32",
    body(locals, header, first, width, rows, layers, perRow, perLayer): Code {
      const test = new FourAtATime(shape, locals, header);
      const [out, key, row, entry, end] = [0, 1, 2, 3, 4].map(() => locals.add("i32"));
      const oneRow = [
        entry.set(test.startOf(key)),
        end.set(test.startOf(i32.add(key, width))),
        // Read only to bring the ids into the cache.
        f64.store(B_AT, int(0), test.idOf(entry)),
        f64.store(B_AT + 8, int(0), test.idOf(end)),
        // Eight cover most rows whole, so no mispredicted branch holds up the next row's reads.
        doWhile([
          test.within(2, entry, end, out),
          when(i32.ge_u(out, int(4 * BATCH)), returning(int(-1))),
        ], i32.lt_s(entry, end)),
      ];
      return [
        test.described(),
        test.prologue(),
        doWhile([
          key.set(first),
          row.set(rows),
          doWhile([oneRow, key.set(i32.add(key, perRow)), row.set(i32.sub(row, int(1)))], row),
          first.set(i32.add(first, perLayer)),
          layers.set(i32.sub(layers, int(1))),
        ], layers),
        i32.shr_u(out, int(2)),
      ];
    },
  };
}
