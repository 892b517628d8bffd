import { type Code, type Routine, whileDo } from "../../wasm/encoder.ts";
import { i32, int } from "../../wasm/instructions.ts";
import { advance, byList } from "../../wasm/move_code.ts";
import { scatterFloats } from "../../wasm/moves.ts";
import { Program } from "../../wasm/program.ts";
import type { Entries } from "../level/entries.ts";
import type { BucketLayout } from "../level/bucket_layout.ts";
import { COLUMNS, hasColumn, IDS, ROUND, X } from "../level/shape.ts";
import { openReader } from "./body_reader.ts";
import type { Extent } from "./extent.ts";

/** Fills `entries` with some bodies in order of bucket, by a stable counting sort. */
export function sortInto(entries: Entries, layout: BucketLayout, extent: Extent): void {
  const { shape, entryOf, columns } = entries;
  const { source, count, narrow } = extent;
  const reader = openReader(entries.region.arena);
  reader.rewind(shape & ~ROUND, narrow, X);
  while (reader.next(source)) reader.findKeys(layout, entryOf);
  assignEntries(entries, count, layout.count);
  reader.rewind(shape, narrow, IDS);
  while (reader.next(source)) {
    for (let c = 0; c < COLUMNS.length; c++) {
      if (!hasColumn(shape, c)) continue;
      scatterFloats(
        reader.arrays[c],
        reader.starts[c],
        entryOf,
        reader.first,
        reader.count,
        columns[c],
      );
    }
  }
  reader.close();
  entries.endAt(count);
}

/**
 * Turns each body's bucket in `entryOf` into its entry. Bucket b is first counted in `starts[b + 2]`.
 * Summing leaves its first entry in `starts[b + 1]`, and dealing its entries out moves that to its end,
 * which is where bucket b + 1 starts.
 */
function assignEntries(
  { region, entryOf, starts, keys }: Entries,
  count: number,
  buckets: number,
): void {
  const simd = region.arena && program.in(region.arena.memory);
  starts.fill(0, 0, buckets + 2);
  if (simd !== undefined) {
    simd.tally(0, entryOf.byteOffset, count, starts.byteOffset + 8);
    simd.accumulate(starts.byteOffset, buckets + 2);
    simd.deal(entryOf.byteOffset, count, starts.byteOffset + 4, keys.byteOffset);
    return;
  }
  // A function for each loop: V8 compiles a long one in mid-loop, and then drops out at the next.
  tally(entryOf, count, starts);
  accumulate(starts, buckets + 2);
  deal(entryOf, count, starts, keys);
}

function tally(entryOf: Int32Array, count: number, starts: Int32Array): void {
  for (let i = 0; i < count; i++) starts[(entryOf[i] + 2) | 0]++;
}

function accumulate(counts: Int32Array, length: number): void {
  for (let i = 1; i < length; i++) counts[i] += counts[i - 1];
}

function deal(entryOf: Int32Array, count: number, starts: Int32Array, keys: Int32Array): void {
  for (let i = 0; i < count; i++) {
    const key = entryOf[i];
    const entry = starts[(key + 1) | 0]++;
    entryOf[i] = entry;
    keys[entry] = key;
  }
}

/** The same three, on addresses. They take up to a tenth off "a horde of 20,000". */
interface CountingRoutines {
  tally(unused: number, keys: number, count: number, counts: number): void;
  accumulate(counts: number, length: number): void;
  deal(entryOf: number, count: number, next: number, keys: number): void;
}

const program = /* @__PURE__ */ new Program<CountingRoutines>(countingRoutines);

function countingRoutines(): Record<keyof CountingRoutines, Routine> {
  return {
    tally: byList(
      4,
      4,
      (_, __, counter) => i32.store(0, counter, i32.add(i32.load(0, counter), int(1))),
    ),
    accumulate: {
      parameters: ["i32", "i32"],
      body(locals, at, length): Code {
        const sum = locals.add("i32");
        return whileDo(length, [
          sum.set(i32.add(sum, i32.load(0, at))),
          i32.store(0, at, sum),
          advance(at, 4),
          advance(length, -1),
        ]);
      },
    },
    deal: {
      parameters: ["i32", "i32", "i32", "i32"],
      body(locals, at, count, next, keys): Code {
        const [key, counter, entry] = [locals.add("i32"), locals.add("i32"), locals.add("i32")];
        return whileDo(count, [
          key.set(i32.load(0, at)),
          counter.set(i32.add(next, i32.shl(key, int(2)))),
          entry.set(i32.load(0, counter)),
          i32.store(0, counter, i32.add(entry, int(1))),
          i32.store(0, at, entry),
          i32.store(0, i32.add(keys, i32.shl(entry, int(2))), key),
          advance(at, 4),
          advance(count, -1),
        ]);
      },
    },
  };
}
