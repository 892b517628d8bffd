import type { Internals } from "../registry/internals.ts";
import { LiveQuery } from "../registry/query/live_query.ts";
import type { ComponentField, Definition } from "../schema/component.ts";
import type { IdFilter, Living } from "../spatial/level/level.ts";
import type { Filing, Levels } from "../spatial/level/levels.ts";
import type { Handles } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import { Selection } from "../storage/selection.ts";
import { storeAt } from "../storage/table.ts";
import { current } from "../wasm/team.ts";
import { TablePart } from "./table_part.ts";

const byGrid = /* @__PURE__ */ new WeakMap<object, IndexedEntities>();

/** The inside of a grid, if it is one. */
export function insideOf(grid: unknown): IndexedEntities | undefined {
  return byGrid.get(grid as object);
}

/** What ties a grid's bodies to a registry's entities. As a filter, it accepts the living. */
export class IndexedEntities implements Living {
  /** The source of the last update: a part for each table that had bodies. */
  readonly parts: TablePart[] = [];
  /** The same by table index. One that is left from an earlier update only gives a wrong hint. */
  readonly #partsByTable: (TablePart | undefined)[] = [];
  readonly #queries = new WeakMap<readonly Definition[], LiveQuery>();
  readonly #selection = new Selection();
  /** The count of deaths when every indexed entity was last known to be alive. */
  #checkedAt = -1;
  /** The same when a write last dropped the dead. No read moves it, as that would move later drops. */
  #droppedAt = -1;
  declare private readonly handles: Handles;

  /** `matches` all have the position. `fields` are by the column of a body that each gives. */
  constructor(
    grid: object,
    readonly internals: Internals,
    readonly levels: Levels,
    private readonly matches: Matches,
    readonly fields: readonly (ComponentField | undefined)[],
  ) {
    this.handles = internals.rows.handles;
    this.#followTables();
    byGrid.set(grid, this);
  }

  /** The rows of the tables that an update would read now. */
  get population(): number {
    return this.matches.matched.size;
  }

  /** Until an entity dies, this spares each hit a read far off in memory. */
  accepts(id: number): boolean {
    return this.handles.deaths === this.#checkedAt || this.handles.find(id) !== 0;
  }

  /** The registry's entities that have some components. It is quick for an array that it has seen before. */
  matchesOf(components: readonly Definition[]): Matches {
    if (!this.#queries.has(components)) {
      this.#queries.set(components, LiveQuery.of(this.internals, [...components]));
    }
    return this.#queries.get(components)!.matches;
  }

  update(): void {
    const { parts } = this;
    this.#followTables();
    this.#openParts();
    current.team = this.internals.rows.tables.memory.team;
    try {
      this.levels.build("update the grid", parts);
    } finally {
      current.team = undefined;
      for (let i = 0; i < parts.length; i++) parts[i].close();
    }
    this.#checkedAt = this.handles.deaths;
    this.#droppedAt = this.handles.deaths;
  }

  /** Finds a living entity's body. One that is still in its row needs no index of ids. */
  locate(entity: number, filing: Filing): boolean {
    const { rows } = this.internals;
    const slot = this.handles.find(entity);
    if (slot === 0) return false;
    const part = this.#partsByTable[rows.tableOf(slot).index];
    const body = part === undefined ? -1 : part.bodyOf(rows.rowOf(slot));
    return this.levels.find(entity, filing, body < 0 ? -1 : part!.first + body);
  }

  areAll(): boolean {
    const { deaths } = this.handles;
    if (deaths === this.#checkedAt) return true;
    if (this.levels.all.some((level) => level.countIf(this) < level.size)) return false;
    this.#checkedAt = deaths;
    return true;
  }

  /** For a write: drops the dead, after enough deaths to pay for a look at every body. */
  dropDead(): void {
    if (2 * (this.handles.deaths - this.#droppedAt) > this.levels.size + 32) this.keep(this);
  }

  /** Drops the bodies that a filter refuses, which must include the dead. */
  keep(filter: IdFilter): void {
    this.levels.keep(filter);
    this.#checkedAt = this.handles.deaths;
    this.#droppedAt = this.handles.deaths;
  }

  /** Sorting is fastest in the memory of the tables, and only there can threads share it. */
  #followTables(): void {
    const { shared, medium } = this.internals.rows.tables.memory;
    this.levels.memory.shared = shared;
    this.levels.memory.medium = medium;
  }

  #openParts(): void {
    const { parts } = this;
    const selection = this.#selection.selectInTables(this.matches);
    let used = 0;
    let first = 0;
    for (let t = 0; t < selection.tables.length; t++) {
      if (selection.countIn(t) === 0) continue;
      if (used === parts.length) parts.push(new TablePart());
      const part = parts[used++];
      part.open(selection, t, this.fields, this.internals.rows);
      part.first = first;
      first += part.length;
      storeAt(this.#partsByTable, selection.tables[t].index, part);
    }
    while (parts.length > used) parts.pop();
    selection.release();
  }
}
