import type { Internals } from "../registry/internals.ts";
import { LiveQuery } from "../registry/query/live_query.ts";
import type { ComponentField, Definition } from "../schema/component.ts";
import { Extent } from "../spatial/build/extent.ts";
import type { IdFilter, Living } from "../spatial/level/level.ts";
import type { Filing, Levels } from "../spatial/level/levels.ts";
import { BOXED } from "../spatial/level/shape.ts";
import type { Handles } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import { Selection } from "../storage/selection.ts";
import { storeAt } from "../storage/table.ts";
import { current } from "../wasm/team.ts";
import { Centres } from "./centres.ts";
import { TablePart } from "./table_part.ts";

const ACTION = "update the grid";

/** What has gone unused for so many updates gives its room back. */
const IDLE_UPDATES = 64;

/** What a grid knows of a crowd, which only kernels make. */
interface KeptCrowd {
  /** The updates since it was last needed. */
  idle: number;
  free(): void;
}

const byGrid = /* @__PURE__ */ new WeakMap<object, IndexedEntities>();

/** The inside of a grid, if it is one. */
export function insideOf(grid: unknown): IndexedEntities | undefined {
  return byGrid.get(grid as object);
}

/** What ties a grid's bodies to a registry's entities. As a filter, it accepts the living. */
export class IndexedEntities implements Living {
  /** They are up to date after {@linkcode listCentres}. */
  declare readonly centres: Centres;
  readonly crowds: KeptCrowd[] = [];
  /** The source of the last update: a part for each table that had bodies. */
  #parts: TablePart[] = [];
  /** The next update fills these, so that the others stay whole if it is refused. */
  #nextParts: TablePart[] = [];
  /** The same by table index. One that is left from an earlier update only gives a wrong hint. */
  readonly #partsByTable: (TablePart | undefined)[] = [];
  readonly #queries = new WeakMap<readonly Definition[], LiveQuery>();
  readonly #selection = new Selection();
  readonly #extent = new Extent();
  /** The updates since the levels were last sorted. */
  #unsorted = 0;
  /** The levels' count of writes when the centres were made. */
  #centredAt = -1;
  /** The count of deaths when the centres' entities were all alive. */
  #centresAliveAt = -1;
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
    this.centres = new Centres(levels.memory);
    this.#followTables();
    byGrid.set(grid, this);
  }

  /** Whether the centres are those of the last update, with no write since. */
  get isAsUpdated(): boolean {
    return this.#centredAt === this.levels.writes && this.centres.parts.length > 0;
  }

  /** Whether the entities of the centres are known to be alive. */
  get areCentresAlive(): boolean {
    return this.#centresAliveAt === this.handles.deaths;
  }

  noteCentresAlive(): void {
    this.#centresAliveAt = this.handles.deaths;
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
    const parts = this.#nextParts;
    const outer = current.team;
    this.#followTables();
    this.#openParts(parts);
    current.team = this.internals.rows.tables.memory.team;
    try {
      if (parts.every(isNarrow)) this.#copy(parts);
      else this.levels.build(ACTION, parts);
    } finally {
      current.team = outer;
      this.#extent.release();
      for (let i = 0; i < parts.length; i++) parts[i].close();
    }
    this.#nextParts = this.#parts;
    this.#parts = parts;
    for (let i = 0; i < parts.length; i++) {
      storeAt(this.#partsByTable, parts[i].table!.index, parts[i]);
    }
    this.#checkedAt = this.handles.deaths;
    this.#droppedAt = this.handles.deaths;
    for (let i = this.crowds.length - 1; i >= 0; i--) {
      this.crowds[i].idle++;
      if (this.crowds[i].idle > IDLE_UPDATES) this.crowds.splice(i, 1)[0].free();
    }
  }

  /** Gives back the room of all that it keeps for kernels. The levels must be empty. */
  clear(): void {
    this.centres.clear();
    for (const crowd of this.crowds.splice(0)) crowd.free();
  }

  /** Brings the centres up to date, after any write but an update of points and spheres. */
  listCentres(): void {
    const { levels } = this;
    if (this.#centredAt === levels.writes) return;
    this.#followTables();
    this.centres.list(levels.all);
    this.#centredAt = levels.writes;
    this.#centresAliveAt = this.#checkedAt;
  }

  /** Finds a living entity's body. One that is still in its row needs no index of ids. */
  locate(entity: number, filing: Filing): boolean {
    const slot = this.handles.find(entity);
    return slot !== 0 && this.levels.find(entity, filing, this.hintFor(slot));
  }

  /** The body that an entity's row was at the last update, or -1. */
  hintFor(slot: number): number {
    const { rows } = this.internals;
    const part = this.#partsByTable[rows.tableOf(slot).index];
    const body = part === undefined ? -1 : part.bodyOf(rows.rowOf(slot));
    return body < 0 ? -1 : part!.first + body;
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

  /** Checks the bodies and copies them. A grid that only kernels use never has its levels sorted. */
  #copy(parts: readonly TablePart[]): void {
    const { levels } = this;
    const extent = this.#extent.measure(parts);
    extent.check(ACTION, levels.cellSize);
    this.#unsorted++;
    if (this.#unsorted === IDLE_UPDATES) levels.clear();
    this.#centredAt = levels.writes;
    this.noteCentresAlive();
    try {
      this.centres.copy(parts, extent);
    } finally {
      // If the copy has failed, the levels follow the centres in being empty.
      levels.postpone(this.#sortLevels);
    }
  }

  readonly #sortLevels = (): void => {
    const outer = current.team;
    this.#unsorted = 0;
    this.#followTables();
    current.team = this.internals.rows.tables.memory.team;
    try {
      this.levels.build(ACTION, this.centres.source);
    } catch (error) {
      // A worker has died, and the next use sorts on one thread.
      this.levels.postpone(this.#sortLevels);
      throw error;
    } finally {
      current.team = outer;
      // The build has counted as a write, though the centres are still its source.
      this.#centredAt = this.levels.writes;
    }
  };

  /** Sorting is fastest in the memory of the tables, and only there can threads share it. */
  #followTables(): void {
    const { shared, medium, home } = this.internals.rows.tables.memory;
    this.levels.memory.shared = shared;
    this.levels.memory.medium = medium;
    this.levels.memory.home = home;
  }

  #openParts(parts: TablePart[]): void {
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
    }
    while (parts.length > used) parts.pop();
    selection.release();
  }
}

/** Whether its bodies are points or spheres with coordinates of float32. */
function isNarrow(part: TablePart): boolean {
  return part.float32 && (part.shape & BOXED) === 0;
}
