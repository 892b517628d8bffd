import type { Entries } from "../level/entries.ts";
import type { Layout } from "../level/layout.ts";
import { COLUMNS, hasColumn } from "../level/shape.ts";
import { openChunk } from "./chunk.ts";
import type { Extent } from "./extent.ts";

/** Fills `entries` with some bodies in order of bucket, by a stable counting sort. */
export function sortInto(entries: Entries, layout: Layout, { source, count }: Extent): void {
  const { shape, starts, places, keys, columns } = entries, chunk = openChunk();
  starts.fill(0, 0, layout.count + 2);
  // A function for each loop: V8 compiles a long one in mid-loop, and then drops out at the next.
  chunk.scan(source, shape, false, (first) => {
    chunk.findKeys(layout);
    tally(chunk.keys, chunk.count, places, first, starts);
  });
  accumulate(starts, layout.count + 2);
  place(places, count, starts, keys);
  chunk.scan(source, shape, true, (first) => {
    for (let c = 0; c < COLUMNS.length; c++) {
      if (hasColumn(shape, c)) scatter(chunk.columns[c], chunk.count, places, first, columns[c]);
    }
  });
  entries.endAt(count);
}

/** Notes the bucket of each body in `places`, and counts those of bucket b in `starts[b + 2]`. */
function tally(
  keys: Int32Array,
  count: number,
  places: Int32Array,
  first: number,
  starts: Int32Array,
): void {
  for (let i = 0; i < count; i++) starts[((places[first + i] = keys[i]) + 2) | 0]++;
}

function accumulate(counts: Int32Array, length: number): void {
  for (let i = 0, sum = 0; i < length; i++) counts[i] = sum = (sum + counts[i]) | 0;
}

/** Gives each body its bucket's next entry, which leaves the start of bucket b in `starts[b]`. */
function place(places: Int32Array, count: number, starts: Int32Array, keys: Int32Array): void {
  for (let i = 0; i < count; i++) {
    const key = places[i];
    keys[places[i] = starts[(key + 1) | 0]++] = key;
  }
}

function scatter(
  from: Float64Array,
  count: number,
  places: Int32Array,
  first: number,
  to: Float64Array,
): void {
  for (let i = 0; i < count; i++) to[places[first + i]] = from[i];
}
