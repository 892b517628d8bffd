import { aligned } from "../memory/views.ts";
import type { Level } from "../spatial/level/level.ts";
import type { Span } from "../storage/row_list.ts";
import { moveRows, permute } from "../storage/row_order.ts";
import type { StoredTable } from "../storage/table.ts";
import type { IndexedEntities } from "./indexed_entities.ts";
import { Members } from "./members.ts";

const NO_COMPONENTS = [] as const;

/** Puts the rows of a grid's entities in the order of its levels. The other rows of a table stay where they are. */
export function sortRows(indexed: IndexedEntities): void {
  const { levels, internals: { rows: entities } } = indexed;
  levels.pack();
  const { all, memory, size } = levels;
  // One level that was sorted from the last update knows the entry of each row that the update saw.
  const entryOf = all.length === 1 && indexed.isAsUpdated ? all[0].entries.entryOf : undefined;
  const longest = entities.tables.all.tables.reduce(
    (most, { length }) => Math.max(most, length),
    size,
  );
  // A region has pages that are in use already. A new buffer would first have to be given them.
  const region = memory.allocate(aligned(8 * longest + 4 * entities.handles.size + 8));
  try {
    const spare = new Float64Array(region.buffer, region.start, longest);
    const spans = rowsOf(indexed, listIds(all, entryOf, spare), entryOf);
    const moves = new Map(spans.map(({ table }) => [table!, new Reordering(table!)]));
    let at = region.start + spare.byteLength;
    for (const move of moves.values()) {
      move.newRows = new Int32Array(region.buffer, at, move.table.length).fill(-1);
      at += move.newRows.byteLength;
    }
    rank(spans, moves, wordsOf(spare).subarray(0, size));
    for (const move of moves.values()) {
      move.leaveOthers(wordsOf(spare));
      moveRows(move.table, move.newRows, spare, entities);
    }
    // The grid finds a body by its row at the last update, so that list has to move as the rows did.
    for (const { table, count, rows, positions: { list, start } } of spans) {
      const isWhole = rows.list === undefined && count === table!.length;
      if (!isWhole || list !== entryOf) continue;
      permute(list!, start, moves.get(table!)!.newRows, wordsOf(spare).subarray(0, count));
    }
  } finally {
    memory.free(region);
  }
}

/** The ids of some levels in the order of `entryOf`, or else of their entries. They are written to `ids`. */
function listIds(
  levels: readonly Level[],
  entryOf: Int32Array | undefined,
  ids: Float64Array,
): Float64Array {
  let body = 0;
  for (const { entries, count } of levels) {
    for (let i = 0; i < count; i++) {
      if (entryOf !== undefined) ids[body++] = entries.ids[entryOf[i]];
      else if (entries.isLive(i)) ids[body++] = entries.ids[i];
    }
  }
  return ids.subarray(0, body);
}

/** The rows of the living among those. Their positions are their places in the order of the entries. */
function rowsOf(
  indexed: IndexedEntities,
  ids: Float64Array,
  entryOf: Int32Array | undefined,
): readonly Span[] {
  const matches = indexed.matchesOf(NO_COMPONENTS);
  const members = new Members();
  members.find({ ids, count: ids.length, parts: entryOf ? indexed.centres.parts : [] }, matches);
  members.listRows(matches);
  const { count } = members;
  const entries = count === ids.length
    ? entryOf
    : Int32Array.from({ length: count }, (_, member) => {
      const body = members.bodyOf(member);
      return entryOf?.[body] ?? body;
    });
  if (entries !== undefined) members.renumber(entries);
  return members.list.spans;
}

function wordsOf({ buffer, byteOffset, length }: Float64Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

/** Numbers the rows of each table in the order of their entries, which are the positions of the spans. */
function rank(
  spans: readonly Span[],
  moves: ReadonlyMap<StoredTable, Reordering>,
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
class Reordering {
  /** By row: at first its rank among those that are in the grid or -1, and in the end its new row. */
  newRows: Int32Array = new Int32Array(0);
  ranked = 0;

  constructor(readonly table: StoredTable) {}

  /** Gives the nth of the rows that are in the grid to the one of rank n. */
  leaveOthers(members: Int32Array): void {
    const { newRows } = this;
    if (this.ranked === newRows.length) return;
    for (let row = 0, n = 0; row < newRows.length; row++) if (newRows[row] >= 0) members[n++] = row;
    for (let row = 0; row < newRows.length; row++) {
      newRows[row] = newRows[row] < 0 ? row : members[newRows[row]];
    }
  }
}
