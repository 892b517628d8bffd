import type { Entries } from "../level/entries.ts";
import type { Layout } from "../level/layout.ts";
import { COLUMNS, hasColumn, IDS, ROUND, X } from "../level/shape.ts";
import { openBlock } from "./body_block.ts";
import type { Extent } from "./extent.ts";

/** Fills `entries` with some bodies in order of bucket, by a stable counting sort. */
export function sortInto(entries: Entries, layout: Layout, extent: Extent): void {
  const { shape, starts, entryOf, keys, columns } = entries;
  const { source, count, narrow } = extent;
  const block = openBlock();
  starts.fill(0, 0, layout.count + 2);
  // A function for each loop: V8 compiles a long one in mid-loop, and then drops out at the next.
  block.rewind(shape & ~ROUND, narrow, X);
  while (block.next(source)) {
    block.findKeys(layout);
    tally(block.keys, block.count, entryOf, block.first, starts);
  }
  accumulate(starts, layout.count + 2);
  assignEntries(entryOf, count, starts, keys);
  block.rewind(shape, narrow, IDS);
  while (block.next(source)) {
    for (let c = 0; c < COLUMNS.length; c++) {
      if (!hasColumn(shape, c)) continue;
      if (block.isNarrow(c)) {
        scatter32(block.float32[c], block.count, entryOf, block.first, columns[c]);
      } else scatter64(block.float64[c], block.count, entryOf, block.first, columns[c]);
    }
  }
  entries.endAt(count);
}

/** Notes the bucket of each body in `entryOf`, and counts those of bucket b in `starts[b + 2]`. */
function tally(
  keys: Int32Array,
  count: number,
  entryOf: Int32Array,
  first: number,
  starts: Int32Array,
): void {
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    entryOf[(first + i) | 0] = key;
    starts[(key + 2) | 0]++;
  }
}

function accumulate(counts: Int32Array, length: number): void {
  for (let i = 0, sum = 0; i < length; i++) {
    sum = (sum + counts[i]) | 0;
    counts[i] = sum;
  }
}

/** Gives each body its bucket's next entry, which leaves the start of bucket b in `starts[b]`. */
function assignEntries(
  entryOf: Int32Array,
  count: number,
  starts: Int32Array,
  keys: Int32Array,
): void {
  for (let i = 0; i < count; i++) {
    const key = entryOf[i];
    const entry = starts[(key + 1) | 0]++;
    entryOf[i] = entry;
    keys[entry] = key;
  }
}

// One for each type, so that each loop sees one kind of array.

function scatter32(
  from: Float32Array,
  count: number,
  entryOf: Int32Array,
  first: number,
  to: Float64Array,
): void {
  for (let i = 0; i < count; i++) to[entryOf[(first + i) | 0]] = from[i];
}

function scatter64(
  from: Float64Array,
  count: number,
  entryOf: Int32Array,
  first: number,
  to: Float64Array,
): void {
  for (let i = 0; i < count; i++) to[entryOf[(first + i) | 0]] = from[i];
}
