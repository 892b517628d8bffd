import type { Level } from "../spatial/level/level.ts";
import type { Matches } from "../storage/matches.ts";
import { RowList } from "../storage/row_list.ts";
import { isScattered } from "../wasm/moves.ts";
import type { TablePart } from "./table_part.ts";

const NONE = /* @__PURE__ */ new Int32Array(0);

/** Finds the rows that the entities of a packed level have now. Their positions are their entries. */
export class EntryRows {
  readonly list: RowList = new RowList();
  /** The entries that had to be looked up and are matches, and their slots. */
  #found = 0;
  #entries: Int32Array = NONE;
  #slots: Int32Array = NONE;
  /** The same by table, as the spans have them. */
  #rows: Int32Array = NONE;
  #positions: Int32Array = NONE;

  /**
   * Lists the entries that are matches, and returns how many there are. `parts` are the source of
   * the last update, which may be what the level was built from.
   */
  find(level: Level, matches: Matches, parts: readonly TablePart[]): number {
    const { list } = this;
    const { count, entries: { entryOf } } = level;
    let listed = 0;
    let body = 0;
    list.clear();
    this.#found = 0;
    // Most tables are still as the update saw them, which is quicker to check than to look up.
    for (let i = 0; i < parts.length && matches.whole && level.size === count; i++) {
      const { table, length, rows } = parts[i];
      if (body + length > count) break;
      if (!isUnchanged(parts[i], level)) this.#lookUp(level, matches, body, body + length);
      else if (matches.matched.includes(table!)) {
        const span = list.add(table!, length);
        span.rows.point(rows, 0);
        span.positions.point(entryOf, body);
        listed += length;
      }
      body += length;
    }
    this.#lookUp(level, matches, body, count);
    if (this.#found > 0) this.#addFound(matches);
    return listed + this.#found;
  }

  #lookUp({ entries, count }: Level, matches: Matches, start: number, end: number): void {
    if (start === end) return;
    if (count > this.#entries.length || 4 * count + 256 < this.#entries.length) this.#resize(count);
    const { handles } = matches.rows;
    const { ids, entryOf } = entries;
    const found = this.#entries;
    const slots = this.#slots;
    let n = this.#found;
    for (let body = start; body < end; body++) {
      const entry = entryOf[body];
      const slot = entries.isLive(entry) ? handles.find(ids[entry]) : 0;
      if (slot === 0 || !matches.has(slot)) continue;
      found[n] = entry;
      slots[n++] = slot;
    }
    this.#found = n;
  }

  /** Makes a span for each table, by a counting sort. A table's `rank` is the number of its span. */
  #addFound({ rows: entities }: Matches): void {
    const { list } = this;
    const { spans, length: first } = list;
    const slots = this.#slots;
    for (let i = 0; i < this.#found; i++) {
      const table = entities.tableOf(slots[i]);
      if (table.rank < first || table.rank >= list.length || spans[table.rank].table !== table) {
        table.rank = list.length;
        list.add(table, 0);
      }
      spans[table.rank].count++;
    }
    for (let s = first, start = 0; s < list.length; s++) {
      spans[s].rows.point(this.#rows, start);
      spans[s].positions.point(this.#positions, start);
      start += spans[s].count;
      spans[s].count = 0;
    }
    for (let i = 0; i < this.#found; i++) {
      const span = spans[entities.tableOf(slots[i]).rank];
      const at = span.rows.start + span.count++;
      this.#rows[at] = entities.rowOf(slots[i]);
      this.#positions[at] = this.#entries[i];
    }
  }

  #resize(count: number): void {
    const length = count + (count >> 3);
    this.#entries = new Int32Array(length);
    this.#slots = new Int32Array(length);
    this.#rows = new Int32Array(length);
    this.#positions = new Int32Array(length);
  }
}

/** Whether each body of a part is still the entity in its row. */
function isUnchanged({ table, first, length, rows }: TablePart, { entries }: Level): boolean {
  const { ids, entryOf } = entries;
  const { handles } = table!;
  if ((rows === undefined ? length - 1 : rows[length - 1]) >= table!.length) return false;
  if (rows === undefined) return isScattered(handles, 0, entryOf, first, length, ids);
  for (let body = 0; body < length; body++) {
    if (ids[entryOf[first + body]] !== handles[rows[body]]) return false;
  }
  return true;
}
