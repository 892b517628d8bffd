import { type CheckedPart, type Definition, normalize } from "../schema/component.ts";
import { Allotment } from "../wasm/allotment.ts";
import { MatchedTables } from "./matched_tables.ts";
import { Route } from "./route.ts";
import { storeAt, StoredTable } from "./table.ts";

/** A registry's tables, one for each set of components met so far, and the routes between them. */
export class TableGraph {
  readonly byLabel: StoredTable[] = [];
  /** Every table, in the order of passes. */
  readonly all: MatchedTables = new MatchedTables([], [], []);
  /** The table of entities with no component. */
  declare readonly root: StoredTable;
  readonly memory: Allotment = new Allotment().endWith(this);
  readonly #guards = new Map<Definition, number>();
  readonly #byComponents = new Map<string, StoredTable>();
  readonly #byTerms = new Map<string, MatchedTables>([["||", this.all]]);

  constructor() {
    this.root = this.of([]);
  }

  /** The table for exactly these components. */
  of(components: readonly Definition[]): StoredTable {
    const sorted = normalize(components), key = keyOf(sorted);
    let table = this.#byComponents.get(key);
    if (table === undefined) {
      table = new StoredTable(sorted, this.byLabel.length, this.memory);
      for (const component of sorted) table.guards += this.#guards.get(component) ?? 0;
      this.byLabel.push(table);
      this.#byComponents.set(key, table);
      for (const matched of this.#byTerms.values()) matched.offer(table);
    }
    return table;
  }

  /** The tables that match some terms, kept up to date. Equal terms give the same object. */
  matching(all: Definition[], any: Definition[], none: Definition[]): MatchedTables {
    const terms = [normalize(all), normalize(any), normalize(none)] as const;
    const key = terms.map(keyOf).join("|");
    let matched = this.#byTerms.get(key);
    if (matched === undefined) {
      matched = new MatchedTables(...terms);
      for (const table of this.#byComponents.values()) matched.offer(table);
      this.#byTerms.set(key, matched);
    }
    return matched;
  }

  /** The table for exactly a part's components. */
  spawning(part: CheckedPart): StoredTable {
    return (this.root.addRoutes[part.id] ?? this.#routeAdding(this.root, part)).to;
  }

  /** The route that adds a part's components. It leads back to `from` if that has them. */
  adding(from: StoredTable, part: CheckedPart): Route<StoredTable> {
    return from.addRoutes[part.id] ?? this.#routeAdding(from, part);
  }

  /** The route that removes a component. It leads back to `from` if that lacks it. */
  removing(from: StoredTable, component: Definition): Route<StoredTable> {
    return from.removeRoutes[component.id] ?? this.#routeRemoving(from, component);
  }

  /** Changes the guards of every table, present or future, that has a component. */
  guard(component: Definition, change: number): void {
    this.#guards.set(component, (this.#guards.get(component) ?? 0) + change);
    for (const table of this.byLabel) if (table.includes(component)) table.guards += change;
  }

  /** Swaps two labels, which redirects every handle of one table to the other at once. */
  tradeLabels(a: StoredTable, b: StoredTable): void {
    [a.label, b.label] = [b.label, a.label];
    this.byLabel[a.label] = a;
    this.byLabel[b.label] = b;
  }

  #routeAdding(from: StoredTable, { id, components }: CheckedPart): Route<StoredTable> {
    const to = this.of([...from.components, ...components]);
    return storeAt(from.addRoutes, id, new Route(from, to));
  }

  #routeRemoving(from: StoredTable, component: Definition): Route<StoredTable> {
    const to = this.of(from.components.filter((other) => other !== component));
    return storeAt(from.removeRoutes, component.id, new Route(from, to));
  }
}

function keyOf(components: readonly Definition[]): string {
  return components.map((component) => component.id).join();
}
