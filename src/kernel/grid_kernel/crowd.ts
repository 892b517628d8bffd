import { arrayBytes, headBytes, writeParameters } from "../run/frame.ts";
import { firstRowOf, type Hits } from "../run/hits.ts";
import type { Traced } from "../trace/trace_kernel.ts";
import type { NumericArray } from "../../memory/numeric_type.ts";
import { aligned, type Views } from "../../memory/views.ts";
import type { Field } from "../../schema/field.ts";
import type { Entries } from "../../spatial/level/entries.ts";
import type { Level } from "../../spatial/level/level.ts";
import { DEEP } from "../../spatial/level/shape.ts";
import { cellsFor } from "../../spatial/pairs/self_join.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import { Projection } from "../../storage/projection.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { IndexedEntities } from "../../grid/indexed_entities.ts";
import { centresOf } from "./centres.ts";
import {
  CENTRES,
  END,
  type GridFrame,
  HITS,
  KEYS,
  laneAfter,
  laneBefore,
  laneCount,
  NEIGHBOURHOOD_BYTES,
  ROWS,
} from "./grid_frame.ts";

/** The entities of one run of a grid kernel. It copies their fields to a frame, and back. */
export class Crowd {
  readonly count: number;
  readonly bytes: number;
  readonly #level: Level | undefined;
  readonly #limit: number;
  readonly #reach: number;
  /** The tables that have the kernel's components, whose rows are numbered from 1 on, end to end. */
  readonly #tables: StoredTable[];
  /** With a sparse component, the one table is a copy, whose rows are in the order of the entries. */
  readonly #projection: Projection | undefined;
  readonly #lanes: number;
  readonly #stride: number;
  readonly #starts: number;
  readonly #column: number;
  readonly #arrays: number;

  constructor(
    private readonly indexed: IndexedEntities,
    private readonly traced: Traced,
    distance: number,
  ) {
    const { formula, parameters, components } = traced;
    this.#limit = Math.fround(Math.fround(distance) ** 2);
    // In float32 the square of a very short distance is 0, and that of a very long one infinite.
    this.#reach = this.#limit === Infinity ? Infinity : Math.max(distance, 1e-18);
    const level = this.#level = centresOf(indexed.levels, this.#reach);
    this.count = level?.count ?? 0;
    const { rows } = indexed.internals;
    this.#projection = components.some(({ sparse }) => sparse)
      ? new Projection(components)
      : undefined;
    if (this.#projection === undefined) {
      this.#tables = rows.tables.all.occupied().filter((table) =>
        components.every((c) => table.includes(c))
      );
    } else {
      const slots = Array.from(
        level?.entries.ids.subarray(0, this.count) ?? [],
        (id, entry) => level!.entries.isLive(entry) ? rows.handles.find(id) : 0,
      )
        .filter((slot) => slot !== 0 && components.every((c) => rows.holds(slot, c)));
      this.#tables = [this.#projection.gather(rows, slots, slots.length, formula.columns)];
    }
    this.#lanes = headBytes(formula) + NEIGHBOURHOOD_BYTES;
    this.#stride = aligned(4 * (this.count + 4)) + 64;
    this.#starts = this.#lanes + laneCount(formula) * this.#stride;
    this.#column = this.#starts + aligned(4 * ((level?.layout.count ?? 0) + 1));
    this.#arrays = this.#column +
      aligned(this.#tables.reduce((bytes, { length }) => bytes + 4 * length, 4));
    this.bytes = this.#arrays + arrayBytes(parameters);
  }

  gather(views: Views): GridFrame {
    const level = this.#level!, { entries, layout, count } = level, { f32, i32 } = views;
    const { formula, parameters } = this.traced, deep = (entries.shape & DEEP) !== 0;
    const neighbourhood = layout.neighbourhood(cellsFor(level, this.#reach));
    writeParameters(views, 0, this.#arrays, parameters, formula);
    i32.set([...neighbourhood, END], headBytes(formula) >> 2);
    i32.set(entries.starts.subarray(0, layout.count + 1), this.#starts >> 2);
    const keys = this.#lane(views, KEYS), rows = this.#lane(views, ROWS);
    keys.set(entries.keys.subarray(0, count));
    keys.fill(keys[count - 1], count);
    for (
      const [axis, centres] of (deep ? [entries.x, entries.y, entries.z] : [entries.x, entries.y])
        .entries()
    ) {
      f32.set(centres.subarray(0, count + 4), (this.#lanes + (CENTRES + axis) * this.#stride) >> 2);
    }
    if (!this.#followPlaces(rows)) this.#lookUp(rows, f32.subarray(this.#lanes >> 2));
    formula.columns.forEach((field, c) => {
      if (formula.reads[c]) {
        pick(this.#lane(views, laneBefore(c)), this.#stage(views, field), rows, count);
      }
    });
    return {
      views,
      deep,
      first: this.#lanes,
      stride: this.#stride,
      count,
      buckets: layout.count,
      starts: this.#starts,
      limit: this.#limit,
    };
  }

  /** Writes the new values to the tables, and reports the hits up to the address `end`. */
  scatter({ views, count }: GridFrame, end: number, hits: Hits): void {
    const { columns, stores } = this.traced.formula, rows = this.#lane(views, ROWS);
    columns.forEach((field, c) => {
      if (stores[c] === undefined) return;
      put(this.#stage(views, field), this.#lane(views, laneAfter(c)), rows, count);
      const staged = field.kind === "f32" ? views.f32 : views.i32;
      this.#tables.reduce((at, table) => {
        table.paste(field, 0, staged.subarray(at, at + table.length));
        return at + table.length;
      }, (this.#column >> 2) + 1);
    });
    this.#projection?.scatter(
      this.indexed.internals.rows,
      columns.filter((_, c) => stores[c] !== undefined),
    );
    const found = this.#lane(views, HITS), { ids } = this.#level!.entries;
    for (let at = 0; found.byteOffset + 4 * at < end; at++) {
      for (let hit = found[at]; (hit & 15) !== 0; hit &= hit - 1) {
        const entry = firstRowOf(hit);
        if (entry < count && rows[entry] !== 0) hits.add(ids, entry);
      }
    }
  }

  release(): void {
    const { levels } = this.indexed;
    if (this.#level !== undefined && !levels.all.includes(this.#level)) {
      levels.giveBack(this.#level);
    }
  }

  /** Notes each entry's row from where the build put each, unless any entity has moved since. */
  #followPlaces(rows: Int32Array): boolean {
    const { entries, count, size } = this.#level!;
    let first = 0;
    if (size !== count || this.#tables.reduce((sum, { length }) => sum + length, 0) !== count) {
      return false;
    }
    return this.#tables.every(({ handles, length }) =>
      followPlaces(entries, handles, length, (first += length) - length, rows)
    );
  }

  #lookUp(rows: Int32Array, x: Float32Array): void {
    if (this.#projection !== undefined) {
      const { entities } = this.#projection.table, { ids } = this.#level!.entries;
      for (let entry = 0, row = 0; entry < this.count; entry++) {
        rows[entry] = ids[entry] === entities[row] && x[entry] === x[entry] ? ++row : 0;
        if (rows[entry] === 0) x[entry] = NaN;
      }
      return;
    }
    const { rows: registry } = this.indexed.internals,
      firstRows = new Int32Array(registry.tables.byLabel.length);
    this.#tables.reduce((first, table) => (firstRows[table.label] = first) + table.length, 1);
    findRows(registry, this.#level!.entries.ids, this.count, firstRows, rows, x);
  }

  #lane({ i32 }: Views, lane: number): Int32Array {
    const start = (this.#lanes + lane * this.#stride) >> 2;
    return i32.subarray(start, start + this.count + 4);
  }

  /** One field of all the rows, as 32 bits each. Row 0 is for the entries that take no part. */
  #stage(views: Views, field: Field): Int32Array {
    const staged = field.kind === "f32" ? views.f32 : views.i32;
    this.#tables.reduce((at, table) => {
      staged.set(table.column(field) as NumericArray, at);
      return at + table.length;
    }, (this.#column >> 2) + 1);
    return views.i32.subarray(this.#column >> 2);
  }
}

function followPlaces(
  { ids, entryOf: places }: Entries,
  handles: Float64Array,
  length: number,
  first: number,
  rows: Int32Array,
): boolean {
  for (let row = 0; row < length; row++) {
    const entry = places[first + row];
    if (ids[entry] !== handles[row]) return false;
    rows[entry] = first + row + 1;
  }
  return true;
}

/** Notes each entry's row, or else takes it out by its `x`. `firstRows` is by label, or 0. */
function findRows(
  { handles: { live, places } }: EntityRows,
  ids: Float64Array,
  count: number,
  firstRows: Int32Array,
  rows: Int32Array,
  x: Float32Array,
): void {
  for (let entry = 0; entry < count; entry++) {
    const slot = slotOf(ids[entry]);
    const first = live[slot] === ids[entry] && x[entry] === x[entry]
      ? firstRows[places[2 * slot]]
      : 0;
    rows[entry] = first === 0 ? 0 : first + places[2 * slot + 1];
    if (first === 0) x[entry] = NaN;
  }
}

function pick(to: Int32Array, from: Int32Array, rows: Int32Array, count: number): void {
  for (let entry = 0; entry < count; entry++) to[entry] = from[rows[entry]];
}

function put(to: Int32Array, from: Int32Array, rows: Int32Array, count: number): void {
  for (let entry = 0; entry < count; entry++) to[rows[entry]] = from[entry];
}
