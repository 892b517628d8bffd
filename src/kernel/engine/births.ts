import { joinWords } from "../../memory/handle_words.ts";
import { Room } from "../../memory/room.ts";
import type { Views } from "../../memory/views.ts";
import type { Internals } from "../../registry/internals.ts";
import { CheckedPart, type Definition, type Given } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { type EntityRows, startOf, type StoredTable } from "../../storage/columns.ts";
import type { AssignedField, Birth, BirthLog } from "../formula/log.ts";
import { KeptRecords } from "./kept_records.ts";

/** Fewer births than this in a row of one table are made sooner one by one. */
const FEW = 32;

/** The births of a run. They come out as if each row had called `commands.spawn`. */
export class Births extends KeptRecords {
  /** By birth, in their order: its first word among the records, and which call of `spawn` it is of. */
  #firsts = new Int32Array(0);
  #calls = new Int32Array(0);
  /** The same births call by call: the first word of each, and its new row. Each call has an equal share of both. */
  #firstsByCall = new Int32Array(0);
  #rowsByCall = new Int32Array(0);
  /** By call: where its births end in those two. */
  readonly #ends: Int32Array;
  readonly #room = new Room();
  /** The first word and the call of each birth that a record could have. */
  readonly #places: Int32Array;
  readonly #placeCalls: Int32Array;
  /** By call: the table that takes its births, during `apply`. */
  readonly #tables: (StoredTable | undefined)[];

  constructor(private readonly log: BirthLog) {
    super();
    const { firsts } = log;
    this.#places = Int32Array.from(
      [0, 1, 2, 3].flatMap((lane) => firsts.map((first) => 4 * first + lane)),
    );
    this.#placeCalls = this.#places.map((_, i) => i % firsts.length);
    this.#tables = firsts.map(() => undefined);
    this.#ends = new Int32Array(firsts.length);
  }

  /** If they would pass the registry's limit, it throws and makes none. */
  apply(internals: Internals): void {
    const { views } = this;
    const count = this.#list();
    this.clear();
    if (count === 0) return;
    internals.rows.handles.prepare(count);
    if (internals.lock.depth > 0 || !this.#addRows(internals, views, count)) {
      this.#give(internals, views, count);
    }
  }

  /** Makes them all if each is no more than a new row, which spares each a part and a command. It returns whether that was so. */
  #addRows(internals: Internals, views: Views, count: number): boolean {
    const { lock, rows } = internals;
    // Under the lock, no table that still waits for its births is dropped as empty.
    lock.depth++;
    try {
      if (!this.#findTables(internals, count)) return false;
      this.#create(rows, count);
      for (let call = 0; call < this.#tables.length; call++) this.#fill(views, call);
      return true;
    } finally {
      this.#tables.fill(undefined);
      lock.depth--;
      rows.tables.tidyIfDue();
    }
  }

  /** Lists the births that the records have, and returns how many there are. */
  #list(): number {
    const { views: { i32 }, log: { bytes } } = this;
    const words = this.words | 0;
    const places = this.#places;
    const placeCalls = this.#placeCalls;
    if (this.#room.refit(places.length * words / (bytes >> 2))) {
      const { capacity } = this.#room;
      this.#firsts = new Int32Array(capacity);
      this.#calls = new Int32Array(capacity);
      this.#firstsByCall = new Int32Array(capacity);
      this.#rowsByCall = new Int32Array(capacity);
    }
    const firsts = this.#firsts;
    const calls = this.#calls;
    let count = 0;
    for (let record = 0; record < words; record += bytes >> 2) {
      for (let i = 0; i < places.length; i++) {
        const first = record + places[i];
        firsts[count] = first;
        calls[count] = placeCalls[i];
        // The word is all ones for a birth. A branch on it would be mispredicted.
        count += i32[first] & 1;
      }
    }
    return count;
  }

  /** Tables are made in the order of their first births. It fails for a birth that has a hook, a sparse component or a fresh object. */
  #findTables({ single }: Internals, count: number): boolean {
    const tables = this.#tables;
    let missing = tables.length;
    for (let i = 0; i < count && missing > 0; i++) {
      const call = this.#calls[i];
      if (tables[call] !== undefined) continue;
      tables[call] = single.plainTable(this.log.effects[call].parts);
      if (tables[call] === undefined) return false;
      missing--;
    }
    return true;
  }

  /** Where the births of a call start in the two arrays that go call by call. */
  #startOf(call: number): number {
    return call * Math.floor(this.#rowsByCall.length / this.#tables.length);
  }

  /** Makes the entities in their order, which gives them their handles. */
  #create(entities: EntityRows, count: number): void {
    const tables = this.#tables;
    const calls = this.#calls;
    const ends = this.#ends;
    for (let call = 0; call < ends.length; call++) ends[call] = this.#startOf(call);
    for (let start = 0, end = 0; start < count; start = end) {
      const table = tables[calls[start]]!;
      for (let row = table.length; end < count && tables[calls[end]] === table; end++) {
        const at = ends[calls[end]]++;
        this.#firstsByCall[at] = this.#firsts[end];
        this.#rowsByCall[at] = row++;
      }
      if (end - start >= FEW) entities.createMany(table, end - start);
      else for (let i = start; i < end; i++) entities.create(table);
    }
  }

  /** Gives the births of one call their values, a column at a time. */
  #fill({ i32 }: Views, call: number): void {
    const table = this.#tables[call];
    if (table === undefined) return;
    const { parts, columns } = this.log.effects[call];
    const start = this.#startOf(call);
    const end = this.#ends[call];
    if (parts[0].valueCount > 0) {
      for (let i = start; i < end; i++) table.writeValues(parts[0], this.#rowsByCall[i]);
    }
    for (let n = 0; n < columns.length; n++) this.#paste(i32, start, end, table, columns[n]);
  }

  /** Copies one field of some births to their rows. */
  #paste(
    i32: Int32Array,
    start: number,
    end: number,
    table: StoredTable,
    { field, word }: AssignedField,
  ): void {
    const firsts = this.#firstsByCall;
    const rows = this.#rowsByCall;
    const column = startOf(table, field);
    const offset = 4 * word;
    if (field.width === 4) {
      const items = table.i32;
      for (let i = start; i < end; i++) items[column + rows[i]] = i32[firsts[i] + offset];
    } else {
      const items = table[field.storage!];
      for (let i = start; i < end; i++) {
        items[column + rows[i]] = numberAt(i32, firsts[i] + offset, field);
      }
    }
  }

  /** The way for any birth. */
  #give({ lock, commands }: Internals, views: Views, count: number): void {
    lock.hold(() => {
      for (let i = 0; i < count; i++) {
        commands.spawn(partOf(this.log.effects[this.#calls[i]], views, this.#firsts[i]));
      }
    });
  }
}

/** One birth as a part. Its values are not checked, just as those of a kernel's stores are not. */
function partOf(
  { parts: [part], columns }: Birth,
  { i32, f32 }: Views,
  first: number,
): CheckedPart {
  const withAssigned = (constants: Given, holder: Definition | undefined): Given => {
    const given = [...constants.given];
    const values = [...constants.values];
    for (const { component, field, word } of columns) {
      if (holder !== (component.sparse ? component : undefined)) continue;
      const at = first + 4 * word;
      given.push(field);
      values.push(field.kind === "f32" ? f32[at] : numberAt(i32, at, field));
    }
    return { given, values };
  };
  const { given, values } = withAssigned(part, undefined);
  const sparseParts = part.sparseParts.map((own) => ({
    component: own.component,
    ...withAssigned(own, own.component),
  }));
  return new CheckedPart(part.id, part.components, given, values, sparseParts);
}

/** An integer, a condition or a handle whose first word is at a place in a record. Its column cuts it to size. */
function numberAt(i32: Int32Array, at: number, { kind }: Field): number {
  if (kind !== "entity") return kind === "bool" ? i32[at] & 1 : i32[at];
  return joinWords(i32[at], i32[at + 4])[0];
}
