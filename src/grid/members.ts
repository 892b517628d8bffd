import { Room } from "../memory/room.ts";
import type { Matches } from "../storage/matches.ts";
import { RowList } from "../storage/row_list.ts";
import { Selection } from "../storage/selection.ts";
import { slotOf } from "../storage/handles.ts";
import { areEqual } from "../wasm/moves.ts";
import type { IndexedEntities } from "./indexed_entities.ts";
import type { TablePart } from "./table_part.ts";

/** Looking at a match costs as much as comparing this many handles with a table's. */
const COMPARISONS = 16;
/** So few rows are looked up sooner than the changed ones among them are narrowed down. */
const FEW_ROWS = 256;
const NONE = /* @__PURE__ */ new Int32Array(0);

/** The bodies of a grid, and the rows that they came from, if those are known. */
interface Bodies {
  readonly ids: Float64Array;
  readonly count: number;
  readonly parts: readonly TablePart[];
}

/** A bound on the number of matches, which takes no look at any entity. */
export function mostMatches(matches: Matches): number {
  return Math.min(matches.matched.size, matches.rarest?.table.length ?? Infinity);
}

/** The bodies of a grid whose entities are alive and match some terms, numbered from 0. */
export class Members {
  count = 0;
  /** By member: its body. It is `undefined` if those simply follow each other from `first` on. */
  bodies: Int32Array | undefined = undefined;
  first = 0;
  /** Whether they differ from those of the time before. */
  changed = false;
  /** The rows that they have now. Their positions are their numbers, once {@linkcode listRows} is called. */
  readonly list: RowList = new RowList();
  readonly #room = new Room();
  readonly #selection = new Selection();
  #bodies: Int32Array = NONE;
  /** The first members, whose bodies follow each other and so need not be in `#bodies` yet. */
  #leading = 0;
  /** A bound on the members of the `find` that is under way, and whether the arrays have been fitted to that. */
  #most = 0;
  #hasRoom = false;
  /** The members that had to be looked up, and in twos the label and the row of each. */
  #found = 0;
  #numbers: Int32Array = NONE;
  #places: Int32Array = NONE;
  /** The same by table, as the spans have them. */
  #rows: Int32Array = NONE;
  #positions: Int32Array = NONE;

  bodyOf(member: number): number {
    return this.bodies === undefined ? this.first + member : this.bodies[member];
  }

  /** Takes every body for a member, and lists no rows. */
  takeAll({ count }: Bodies): void {
    this.changed = this.bodies !== undefined || count !== this.count;
    this.count = count;
    this.first = 0;
    this.bodies = undefined;
  }

  /** They are in the order of the bodies. Given the grid, it starts from the matches if those are far fewer. */
  find(centres: Bodies, matches: Matches, indexed?: IndexedEntities): void {
    const { count, first, bodies } = this;
    const most = mostMatches(matches);
    const byMatches = (matches.whole ? COMPARISONS : 2) * most < centres.count;
    this.list.clear();
    this.changed = false;
    this.count = 0;
    this.#found = 0;
    this.#leading = 0;
    this.first = 0;
    this.#most = Math.min(most, centres.count);
    this.#hasRoom = false;
    if (byMatches && indexed !== undefined) this.#findMatches(indexed, matches);
    else if (centres.parts.length === 0) this.#lookUp(centres, matches, 0, centres.count);
    else {
      for (let i = 0; i < centres.parts.length; i++) {
        this.#findInPart(centres, matches, centres.parts[i], 0, centres.parts[i].length);
      }
    }
    // Members that follow each other are told by `first` and `count`. Others were compared as they were listed.
    const areLeading = this.count === this.#leading || this.count === centres.count;
    if (!areLeading) this.#note(0, this.first, this.#leading);
    this.bodies = areLeading ? undefined : this.#bodies;
    const isListChanged = !areLeading && this.changed;
    const isSameSeries = count === this.count && first === this.first && bodies === this.bodies;
    this.changed = isListChanged || !isSameSeries;
  }

  /** Completes the list, with a span for each table by a counting sort. A table's `rank` is the number of its span. */
  listRows({ rows: { tables: { byLabel } } }: Matches): void {
    const { list } = this;
    const { spans, length: first } = list;
    const places = this.#places;
    for (let i = 0; i < this.#found; i++) {
      const table = byLabel[places[2 * i]];
      if (table.rank < first || table.rank >= list.length || spans[table.rank].table !== table) {
        table.rank = list.length;
        list.add(table, 0);
      }
      spans[table.rank].count++;
    }
    for (let s = first, start = 0; s < list.length; s++) {
      const span = spans[s];
      // A whole table is listed by row, so that copying it needs one list and not two.
      const isWhole = span.count === span.table!.length;
      span.rows.point(isWhole ? undefined : this.#rows, isWhole ? 0 : start);
      span.positions.point(this.#positions, start);
      start += span.count;
      span.count = 0;
    }
    for (let i = 0; i < this.#found; i++) {
      const span = spans[byLabel[places[2 * i]].rank];
      const row = places[2 * i + 1];
      const at = span.positions.start + (span.rows.list === undefined ? row : span.count);
      span.count++;
      this.#rows[at] = row;
      this.#positions[at] = this.#numbers[i];
    }
  }

  /** Changes each position of the list from a member's number to what an array has for that. */
  renumber(byMember: Int32Array): void {
    const { spans, length } = this.list;
    const positions = this.#positions;
    for (let s = 0; s < length; s++) {
      if (spans[s].positions.list === undefined) spans[s].positions.list = byMember;
    }
    for (let i = 0; i < this.#found; i++) positions[i] = byMember[positions[i]];
  }

  #findMatches(indexed: IndexedEntities, matches: Matches): void {
    const selection = this.#selection.select(matches);
    const { ids } = indexed.centres;
    this.#makeRoom();
    // The rows are listed only later, so their array is free.
    const bodies = this.#rows;
    let count = 0;
    let areInOrder = true;
    for (let t = 0; t < selection.tables.length; t++) {
      const { handles } = selection.tables[t];
      for (let row = selection.next(t, 0); row >= 0; row = selection.next(t, row + 1)) {
        const body = indexed.centres.bodyOf(handles[row], indexed.hintFor(slotOf(handles[row])));
        if (body < 0) continue;
        areInOrder &&= count === 0 || bodies[count - 1] < body;
        bodies[count++] = body;
      }
    }
    selection.release();
    if (!areInOrder) bodies.fill(0x7fffffff, count).sort();
    for (let i = 0; i < count; i++) this.#add(bodies[i], slotOf(ids[bodies[i]]), matches);
  }

  /** Most rows are still as the update saw them, which is far quicker to check than to look up. */
  #findInPart(
    centres: Bodies,
    matches: Matches,
    part: TablePart,
    start: number,
    count: number,
  ): void {
    const body = part.first + start;
    if (matches.whole && isUnchanged(part, start, count, centres.ids)) {
      if (!matches.matched.includes(part.table!)) return;
      const span = this.list.add(part.table!, count);
      span.rows.point(part.rows, start);
      span.positions.point(undefined, this.count);
      if (this.count === 0) this.first = body;
      if (this.count === this.#leading && body === this.first + this.count) this.#leading += count;
      else this.#note(this.count, body, count);
      this.count += count;
    } else if (matches.whole && count > FEW_ROWS) {
      this.#findInPart(centres, matches, part, start, count >> 1);
      this.#findInPart(centres, matches, part, start + (count >> 1), count - (count >> 1));
    } else this.#lookUp(centres, matches, body, body + count);
  }

  #lookUp({ ids }: Bodies, matches: Matches, start: number, end: number): void {
    const { handles } = matches.rows;
    this.#makeRoom();
    for (let body = start; body < end; body++) {
      const slot = handles.find(ids[body]);
      if (slot !== 0 && matches.has(slot)) this.#add(body, slot, matches);
    }
  }

  #add(body: number, slot: number, { rows }: Matches): void {
    if (this.#bodies[this.count] !== body) this.changed = true;
    this.#bodies[this.count] = body;
    this.#numbers[this.#found] = this.count;
    this.#places[2 * this.#found] = rows.labelOf(slot);
    this.#places[2 * this.#found + 1] = rows.rowOf(slot);
    this.#found++;
    this.count++;
  }

  /** Notes the bodies of some members that follow each other. */
  #note(member: number, body: number, count: number): void {
    this.#makeRoom();
    const bodies = this.#bodies;
    for (let i = 0; i < count; i++) {
      if (bodies[member + i] !== body + i) this.changed = true;
      bodies[member + i] = body + i;
    }
  }

  /** It is put off until the arrays are needed, as members that follow each other need none. */
  #makeRoom(): void {
    if (this.#hasRoom) return;
    this.#hasRoom = true;
    if (!this.#room.refit(this.#most)) return;
    const { capacity } = this.#room;
    this.#bodies = new Int32Array(capacity);
    this.#numbers = new Int32Array(capacity);
    this.#places = new Int32Array(2 * capacity);
    this.#rows = new Int32Array(capacity);
    this.#positions = new Int32Array(capacity);
  }
}

/** Whether some bodies of a part are still the entities in their rows. */
function isUnchanged(part: TablePart, start: number, count: number, ids: Float64Array): boolean {
  const { table, first, rows } = part;
  const { handles, length } = table!;
  const last = start + count - 1;
  if ((rows === undefined ? last : rows[last]) >= length) return false;
  if (rows === undefined) return areEqual(handles, start, count, ids, first + start);
  for (let i = start; i <= last; i++) if (ids[first + i] !== handles[rows[i]]) return false;
  return true;
}
