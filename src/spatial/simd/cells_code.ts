import { type Code, doWhile, returning, type Routine, when } from "../../wasm/encoder.ts";
import { f64, i32, int } from "../../wasm/instructions.ts";
import { FourAtATime } from "./four_at_a_time.ts";
import { LIST_AT, MAX_HITS } from "./work.ts";

/** A small search mostly waits for memory, so the routine is made to ask for all of that early. */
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
        f64.store(LIST_AT, int(0), test.idOf(entry)),
        f64.store(LIST_AT + 8, int(0), test.idOf(end)),
        // Eight cover most rows whole, so no mispredicted branch holds up the next row's reads.
        doWhile([
          test.eightOf(entry, end, out),
          when(i32.ge_u(out, int(4 * MAX_HITS)), returning(int(-1))),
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
