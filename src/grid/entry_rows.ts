// Finds the row that the entity of each entry of a level has now.

import type { Level } from "../spatial/level/level.ts";
import { slotOf } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import type { RowList } from "../storage/row_list.ts";
import type { StoredTable } from "../storage/table.ts";
import type { TablePart } from "./table_part.ts";

/**
 * Gives a list an item for each entry of a packed level, and returns how many of them are matches.
 * `parts` are the source of the last update, which may be what the level was built from.
 */
export function listEntries(
  level: Level,
  matches: Matches,
  parts: readonly TablePart[] | undefined,
  list: RowList,
): number {
  const { count, size } = level;
  list.setCount(count);
  list.rows.fill(-1, 0, count);
  let found = 0;
  // Most entities are still where the update saw them, which is quicker to check than to look up.
  if (parts !== undefined && matches.whole && size === count) {
    for (let i = 0; i < parts.length; i++) {
      const table = parts[i].table!;
      if (table.length === 0 || !matches.matched.includes(table)) continue;
      found += followPart(level, parts[i], numberOf(table, list), list);
    }
  }
  return found === count ? found : found + lookUpRest(level, matches, list);
}

/** A table's number in a list, to which it is added if it is new. */
function numberOf(table: StoredTable, { tables }: RowList): number {
  if (table.rank >= tables.length || tables[table.rank] !== table) {
    table.rank = tables.push(table) - 1;
  }
  return table.rank;
}

function followPart(
  { entries: { ids, entryOf }, count }: Level,
  { table, first, length, rows: listed }: TablePart,
  owner: number,
  { rows, owners }: RowList,
): number {
  const { handles, length: end } = table!;
  let found = 0;
  for (let body = 0, last = Math.min(length, count - first); body < last; body++) {
    const row = listed === undefined ? body : listed[body];
    const entry = entryOf[first + body];
    if (row >= end || ids[entry] !== handles[row]) continue;
    rows[entry] = row;
    owners[entry] = owner;
    found++;
  }
  return found;
}

function lookUpRest({ entries, count }: Level, matches: Matches, list: RowList): number {
  const entities = matches.rows;
  const { live } = entities.handles;
  const { ids } = entries;
  const { rows, owners } = list;
  let found = 0;
  for (let entry = 0; entry < count; entry++) {
    if (rows[entry] >= 0 || !entries.isLive(entry)) continue;
    const slot = slotOf(ids[entry]);
    if (live[slot] !== ids[entry] || !matches.has(slot)) continue;
    rows[entry] = entities.rowOf(slot);
    owners[entry] = numberOf(entities.tableOf(slot), list);
    found++;
  }
  return found;
}
