// A table's life:   asleep ──first row──▶ awake ──empty at a sweep──▶ asleep ──long enough──▶ dropped
//
// Only a table that is awake is in its queries' lists. One that sleeps keeps its room and its
// routes. The clock counts work: passes, wakings, and the rows that tables have made room for. So tidying
// costs a fixed share of that, and the room of sleeping tables stays in step with that of recent ones.

import { type CheckedPart, type Definition, normalize } from "../schema/component.ts";
import { Allotment } from "../wasm/allotment.ts";
import { MatchedTables } from "./matched_tables.ts";
import { Route } from "./route.ts";
import { isolate, remember } from "./route_cache.ts";
import { NO_ID, ON_DESPAWN, ON_SPAWN, StoredTable, type TableOwner } from "./table.ts";

/** How long a table sleeps before it is dropped, and longer for each row that it has room for. */
const SLEEP = 1024;
const SLEEP_PER_ROW = 4;
/** So many tables are more than a game means to have. */
const MANY = 500;
/** About what a table and a route take in the JavaScript heap, with their views and keys. */
const TABLE_BYTES = 2100;
const ROUTE_BYTES = 150;

/** What the graph asks of the rest of a registry. */
export interface Guard {
  /** Whether an operation is under way, which may hold on to an empty table. */
  readonly busy: boolean;
  /** Works out a table's guards, unless they are known. */
  review(table: StoredTable): unknown;
  /** The guard of a route that adds or removes some terms. */
  ofRoute(from: StoredTable, to: StoredTable, terms: readonly Definition[]): number;
  /** Whether adding or removing a sparse component runs user code. */
  ofSparse(component: Definition): boolean;
}

/** A registry's tables, one for each set of components in use, and the routes between them. */
export class TableGraph implements TableOwner {
  /** A label that is not in use has the root. */
  readonly byLabel: StoredTable[] = [];
  /** Every table that is awake, in the order of passes. */
  readonly all: MatchedTables = new MatchedTables([], [], []);
  readonly memory: Allotment = new Allotment().endWith(this);
  /**
   * By a part's id modulo 64: a table whose `spawnId` may be that id. It is the shortest way to a table,
   * which `spawn` needs if V8 is to inline it.
   */
  readonly shortcuts: StoredTable[] = [];
  /** The table of entities with no component. It is never dropped. */
  declare readonly root: StoredTable;
  declare private readonly guard: Guard;
  readonly #byComponents = new Map<string, StoredTable>();
  /** Held weakly, so that a query which nobody keeps stops costing. */
  readonly #byTerms = new Map<string, WeakRef<MatchedTables>>();
  readonly #sleeping = new Set<StoredTable>();
  /** The labels and the indexes of dropped tables, in pairs. */
  readonly #vacant: number[] = [];
  /** The components whose removal made a table while there were many. */
  readonly #churned: Definition[] = [];
  version = 0;
  moves = 0;
  clock = 0;
  #nextDrop = SLEEP;
  /** The work that empty tables may have caused since the last sweep. */
  #debt = 0;

  constructor(guard: Guard) {
    this.guard = guard;
    this.root = this.of([]);
    for (let i = 0; i < 64; i++) this.shortcuts.push(this.root);
  }

  get bytes(): number {
    let bytes = this.memory.lost + 8 * this.byLabel.length * (this.#byTerms.size + 2);
    for (const table of this.#byComponents.values()) {
      bytes += table.bytes + TABLE_BYTES + ROUTE_BYTES * table.arrivals.length +
        8 * table.routes.length;
    }
    return bytes;
  }

  /** The table for exactly these components, less the sparse ones. `like` may share its layout. */
  of(components: readonly Definition[], like?: StoredTable): StoredTable {
    const sorted = normalize(components.filter(({ sparse }) => !sparse));
    const key = keyOf(sorted);
    const found = this.#byComponents.get(key);
    if (found !== undefined) return found;
    const fields = sorted.reduce((count, component) => count + component.fields.length, 0);
    const table = new StoredTable(
      sorted,
      this,
      like?.fields.length === fields ? like.layout : undefined,
    );
    table.index = this.#vacant.pop() ?? this.byLabel.length;
    table.label = this.#vacant.pop() ?? this.byLabel.length;
    this.guard.review(table);
    this.byLabel[table.label] = table;
    this.#byComponents.set(key, table);
    this.#putToSleep(table);
    return table;
  }

  /** The tables that match some terms, kept up to date. Equal terms give the same object. */
  matching(all: Definition[], any: Definition[], none: Definition[]): MatchedTables {
    const terms = [normalize(all), normalize(any), normalize(none)] as const;
    const key = terms.map(keyOf).join("|");
    let matched = key === "||" ? this.all : this.#byTerms.get(key)?.deref();
    if (matched === undefined) {
      matched = new MatchedTables(...terms);
      for (const table of this.all.tables) matched.offer(table);
      this.#byTerms.set(key, new WeakRef(matched));
      this.#debt += 16;
      this.tick(1);
    }
    return matched;
  }

  /** The route that adds a part's components. */
  adding(from: StoredTable, part: CheckedPart): Route<StoredTable> {
    const { routes } = from;
    const key = part.id << 1;
    const route = routes[key & (routes.length - 1)];
    return route !== undefined && route.key === key ? route : this.#routeAdding(from, part);
  }

  /** The route that removes a component. */
  removing(from: StoredTable, component: Definition): Route<StoredTable> {
    const { routes } = from;
    const key = (component.id << 1) | 1;
    const route = routes[key & (routes.length - 1)];
    return route !== undefined && route.key === key ? route : this.#routeRemoving(from, component);
  }

  /** Guards every table and forgets every route. The next change to each finds out what it needs. */
  reguard(): void {
    for (const table of this.#byComponents.values()) {
      table.guards = ON_SPAWN | ON_DESPAWN;
      table.observers = undefined;
      table.spawnId = NO_ID;
      isolate(table);
    }
  }

  /** Swaps two labels, which redirects every handle of one table to the other at once. */
  tradeLabels(a: StoredTable, b: StoredTable): void {
    [a.label, b.label] = [b.label, a.label];
    this.version++;
    this.moves++;
    this.byLabel[a.label] = a;
    this.byLabel[b.label] = b;
  }

  wake(table: StoredTable): void {
    this.#sleeping.delete(table);
    this.#debt += 16;
    this.tick(1);
    table.sleptAt = -1;
    this.#forEachList((matched) => matched.offer(table));
  }

  /** Notes some passes, and the tables that each met. Now and then it tidies up. */
  tick(passes: number, met: readonly StoredTable[] = []): void {
    for (let i = 0; i < met.length; i++) if (met[i].length === 0) this.#debt += passes;
    this.clock += passes;
    this.tidyIfDue();
  }

  tidyIfDue(): void {
    const due = this.clock >= this.#nextDrop || this.#debt > 1024 + this.all.tables.length;
    if (due && !this.guard.busy) this.#tidy(false);
  }

  /** Drops every empty table, and gives back the spare room of the rest and of some others. */
  shrink(others: readonly StoredTable[]): void {
    this.#tidy(true);
    const tables = [...this.#byComponents.values(), ...others];
    const fit = (): void => tables.forEach((table) => table.resize(table.length));
    fit();
    this.memory.leaveWasteful(fit);
  }

  #tidy(wholly: boolean): void {
    // An empty table that no pass meets still holds its room.
    for (const { length, capacity } of this.all.tables) {
      if (length === 0) this.#debt += capacity >> 3;
    }
    if (wholly || this.#debt > this.all.tables.length >> 2) {
      this.#debt = 0;
      for (const table of this.all.tables) if (table.length === 0) this.#putToSleep(table);
      this.#forEachList((matched) => matched.tables = matched.occupied());
    }
    for (const table of this.#sleeping) {
      const rested = this.clock - table.sleptAt >= SLEEP + SLEEP_PER_ROW * table.capacity;
      if ((wholly || rested) && table !== this.root) this.#drop(table);
    }
    this.#nextDrop = this.clock + SLEEP / 2;
    // The root's label may be one that it traded for, and the places of its entities have that.
    if (this.#byComponents.size > 1 || this.root.length > 0) return;
    this.#vacant.length = 0;
    this.byLabel.length = 1;
    this.root.label = 0;
    this.byLabel[0] = this.root;
  }

  #putToSleep(table: StoredTable): void {
    table.sleptAt = this.clock;
    table.limit = 0;
    this.#sleeping.add(table);
  }

  #drop(table: StoredTable): void {
    table.spawnId = NO_ID;
    isolate(table);
    table.resize(0);
    this.#sleeping.delete(table);
    this.#byComponents.delete(keyOf(table.components));
    this.byLabel[table.label] = this.root;
    this.#vacant.push(table.label, table.index);
  }

  #forEachList(visit: (matched: MatchedTables) => void): void {
    visit(this.all);
    for (const [key, reference] of this.#byTerms) {
      const matched = reference.deref();
      if (matched === undefined) this.#byTerms.delete(key);
      else visit(matched);
    }
  }

  #routeAdding(from: StoredTable, { id, components }: CheckedPart): Route<StoredTable> {
    return this.#route(id << 1, from, [...from.components, ...components], components);
  }

  #routeRemoving(from: StoredTable, component: Definition): Route<StoredTable> {
    const kept = from.components.filter((other) => other !== component);
    const { size } = this.#byComponents;
    const route = this.#route((component.id << 1) | 1, from, kept, component.components);
    if (size >= MANY && this.#byComponents.size > size && !component.isRelation) {
      this.#noteChurn(component);
    }
    return route;
  }

  /** Warns once, when removals have made many new tables beside many others. */
  #noteChurn(component: Definition): void {
    const churned = this.#churned;
    if (churned.length === MANY || churned.push(component) < MANY) return;
    const often = normalize(churned).filter((term) =>
      churned.filter((other) => other === term).length > 4
    );
    // One term at most doubles the tables, so it takes two to keep making them.
    if (often.length < 2) {
      churned.length = 0;
    } else {
      console.warn(
        `Adding and removing ${
          often.map(({ name }) => name).join(", ")
        } keeps making new tables: ` +
          "define them with { sparse: true }",
      );
    }
  }

  #route(
    key: number,
    from: StoredTable,
    components: readonly Definition[],
    changed: readonly Definition[],
  ): Route<StoredTable> {
    const to = this.of(components, from);
    return remember(new Route(key, from, to, this.guard.ofRoute(from, to, changed)));
  }
}

function keyOf(components: readonly Definition[]): string {
  return components.map((component) => component.id).join();
}
