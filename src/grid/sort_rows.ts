import { aligned } from "../memory/views.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import type { Span } from "../storage/row_list.ts";
import type { StoredTable } from "../storage/table.ts";
import { scatter, scatterFloats } from "../wasm/moves.ts";
import { EntryRows } from "./entry_rows.ts";
import type { IndexedEntities } from "./indexed_entities.ts";

const NO_COMPONENTS = [] as const;

/** Puts the rows of a grid's entities in its order. The other rows of a table stay where they are. */
export function sortRows(indexed: IndexedEntities): void {
  indexed.levels.pack();
  const { levels: { all, memory }, parts, internals: { rows: entities } } = indexed;
  const matches = indexed.matchesOf(NO_COMPONENTS);
  const spans = all.map((level) => {
    const finder = new EntryRows();
    finder.find(level, matches, parts);
    return finder.list.spans;
  });
  const moves = new Map(spans.flat().map(({ table }) => [table!, new Move(table!)]));
  let rows = 0;
  let longest = 0;
  for (const { length } of moves.keys()) {
    rows += length;
    longest = Math.max(longest, length);
  }
  for (const { count } of all) longest = Math.max(longest, count);
  if (rows === 0) return;
  // A region has pages that are in use already, and lies where WebAssembly can move the columns.
  const region = memory.allocate(aligned(8 * longest + 4 * rows));
  try {
    const spare = new Float64Array(region.buffer, region.start, longest);
    let at = region.start + spare.byteLength;
    for (const move of moves.values()) {
      move.newRows = new Int32Array(region.buffer, at, move.table.length).fill(-1);
      at += move.newRows.byteLength;
    }
    all.forEach(({ count }, n) => rank(spans[n], moves, wordsOf(spare).subarray(0, count)));
    for (const move of moves.values()) move.apply(spare, entities);
    if (all.length !== 1) return;
    // The grid finds a body by its row at the last update, so that list has to move as the rows did.
    for (const { table, count, rows, positions: { list, start } } of spans[0]) {
      const isWhole = rows.list === undefined && count === table!.length;
      if (isWhole && list === all[0].entries.entryOf) {
        moves.get(table!)!.permuteWords(list, start, spare);
      }
    }
  } finally {
    memory.free(region);
  }
}

function wordsOf({ buffer, byteOffset, length }: Float64Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

/** Numbers the rows of each table in the order of their entries, which are the positions of the spans. */
function rank(
  spans: readonly Span[],
  moves: ReadonlyMap<StoredTable, Move>,
  byEntry: Int32Array,
): void {
  const bySpan = spans.map(({ table }) => moves.get(table!)!);
  byEntry.fill(-1);
  spans.forEach((span, n) => mark(span, n, byEntry));
  for (let entry = 0; entry < byEntry.length; entry++) {
    if (byEntry[entry] >= 0) byEntry[entry] = bySpan[byEntry[entry]].ranked++;
  }
  spans.forEach((span, n) => collect(span, byEntry, bySpan[n].newRows));
}

function mark({ count, positions }: Span, number: number, byEntry: Int32Array): void {
  for (let i = 0; i < count; i++) byEntry[positions.at(i)] = number;
}

function collect({ count, rows, positions }: Span, byEntry: Int32Array, byRow: Int32Array): void {
  for (let i = 0; i < count; i++) byRow[rows.at(i)] = byEntry[positions.at(i)];
}

/** Where the rows of one table go. */
class Move {
  /** By row: at first its rank among those that are in the grid or -1, and in the end its new row. */
  newRows: Int32Array = new Int32Array(0);
  ranked = 0;

  constructor(readonly table: StoredTable) {}

  apply(spare: Float64Array, entities: EntityRows): void {
    const { table, newRows } = this;
    if (this.ranked < table.length) this.#leaveOthers(wordsOf(spare));
    this.#permuteWide(table.handles, 0, spare);
    for (const field of table.fields) {
      const start = table.ordinals[field.id] * table.stride;
      if (field.width === 8) this.#permuteWide(table.f64, start, spare);
      else if (field.width === 4) this.permuteWords(table.i32, start, spare);
      else {
        const column = table.column(field);
        const before = column.slice();
        for (let row = 0; row < table.length; row++) column[newRows[row]] = before[row];
      }
    }
    entities.handles.placeRows(table.handles, 0, table.length, table.label);
  }

  permuteWords(items: Int32Array, start: number, spare: Float64Array): void {
    const { newRows } = this;
    const words = wordsOf(spare).subarray(0, newRows.length);
    scatter(items, start, newRows, 0, newRows.length, words, 0);
    items.set(words, start);
  }

  #permuteWide(items: Float64Array, start: number, spare: Float64Array): void {
    const { newRows } = this;
    scatterFloats(items, start, newRows, 0, newRows.length, spare);
    items.set(spare.subarray(0, newRows.length), start);
  }

  /** Gives the nth of the rows that are in the grid to the one of rank n. */
  #leaveOthers(members: Int32Array): void {
    const { newRows } = this;
    for (let row = 0, n = 0; row < newRows.length; row++) if (newRows[row] >= 0) members[n++] = row;
    for (let row = 0; row < newRows.length; row++) {
      newRows[row] = newRows[row] < 0 ? row : members[newRows[row]];
    }
  }
}
