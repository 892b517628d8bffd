import type { Level } from "../spatial/level/level.ts";
import type { Span } from "../storage/row_list.ts";
import { reorder } from "../storage/row_order.ts";
import type { StoredTable } from "../storage/table.ts";
import { EntryRows } from "./entry_rows.ts";
import type { IndexedEntities } from "./indexed_entities.ts";

/** A table's rows that are in the grid, and their entries, both in the grid's order. */
interface Listing {
  readonly rows: Int32Array;
  readonly entries: Int32Array;
  count: number;
}

/** Puts the rows of a grid's entities in its order. The other rows of a table stay where they are. */
export function sortRows(indexed: IndexedEntities): void {
  const { levels: { all }, parts, internals: { rows: entities } } = indexed;
  const listings = new Map<StoredTable, Listing>();
  const finder = new EntryRows();
  for (const level of all) {
    finder.find(level, indexed.matchesOf(NO_COMPONENTS), parts);
    list(level, finder.list.spans.slice(0, finder.list.length), listings);
  }
  for (const [table, listing] of listings) reorder(table, orderOf(table, listing), entities);
  if (all.length !== 1) return;
  // Where a table is still as the update saw it, its nth body now has the nth of its entries.
  for (const { table, count, positions } of finder.list.spans.slice(0, finder.list.length)) {
    const listing = listings.get(table!)!;
    if (positions.list !== all[0].entries.entryOf || count !== listing.count) continue;
    positions.list.set(listing.entries.subarray(0, count), positions.start);
  }
}

const NO_COMPONENTS = [] as const;

/** Adds the rows of some spans, whose positions are entries, to the listings of their tables. */
function list({ count }: Level, spans: readonly Span[], listings: Map<StoredTable, Listing>): void {
  // By entry: its row, and the number of its span plus one.
  const rowOf = new Int32Array(count);
  const spanOf = new Int32Array(count);
  const bySpan = spans.map((span, n) => {
    const table = span.table!;
    note(span, n + 1, rowOf, spanOf);
    if (!listings.has(table)) {
      listings.set(table, {
        rows: new Int32Array(table.length),
        entries: new Int32Array(table.length),
        count: 0,
      });
    }
    return listings.get(table)!;
  });
  for (let entry = 0; entry < count; entry++) {
    if (spanOf[entry] === 0) continue;
    const listing = bySpan[spanOf[entry] - 1];
    listing.rows[listing.count] = rowOf[entry];
    listing.entries[listing.count++] = entry;
  }
}

function note(
  { count, rows, positions }: Span,
  number: number,
  rowOf: Int32Array,
  spanOf: Int32Array,
): void {
  for (let i = 0; i < count; i++) {
    rowOf[positions.at(i)] = rows.at(i);
    spanOf[positions.at(i)] = number;
  }
}

/** By new row: the old one. */
function orderOf({ length }: StoredTable, { rows, count }: Listing): Int32Array {
  if (count === length) return rows;
  const listed = new Uint8Array(length);
  for (let i = 0; i < count; i++) listed[rows[i]] = 1;
  const order = new Int32Array(length);
  for (let row = 0, next = 0; row < length; row++) {
    order[row] = listed[row] === 1 ? rows[next++] : row;
  }
  return order;
}
