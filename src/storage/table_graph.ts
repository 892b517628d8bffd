import { type Bundle, type Definition, normalize } from "../schema/component.ts";
import { Selection } from "./matched_tables.ts";
import { Route } from "./route.ts";
import { Archetype, storeAt } from "./table.ts";

/** A registry's tables, one for each set of components met so far, and the routes between them. */
export class Tables {
  readonly byLabel: Archetype[] = [];
  /** Every table, in the order of passes. */
  readonly all: Selection = new Selection([], [], []);
  /** The table of entities with no component. */
  declare readonly root: Archetype;
  readonly #guards = new Map<Definition, number>();
  readonly #byComponents = new Map<string, Archetype>();
  readonly #selections = new Map<string, Selection>([["||", this.all]]);

  constructor() {
    this.root = this.of([]);
  }

  get shared(): boolean {
    return this.root.memory === "shared";
  }

  /** Keeps numeric columns in shared memory. It must come before the first row. */
  share(): void {
    this.root.memory = "shared";
  }

  /** The table for exactly these components. */
  of(components: readonly Definition[]): Archetype {
    const sorted = normalize(components), key = keyOf(sorted);
    let table = this.#byComponents.get(key);
    if (table === undefined) {
      table = new Archetype(sorted, this.byLabel.length, this.byLabel[0]?.memory ?? "simd");
      for (const component of sorted) table.guards += this.#guards.get(component) ?? 0;
      this.byLabel.push(table);
      this.#byComponents.set(key, table);
      for (const selection of this.#selections.values()) selection.offer(table);
    }
    return table;
  }

  /** The live selection for some terms. Equal terms give the same object. */
  select(all: Definition[], any: Definition[], none: Definition[]): Selection {
    const terms = [normalize(all), normalize(any), normalize(none)] as const;
    const key = terms.map(keyOf).join("|");
    let selection = this.#selections.get(key);
    if (selection === undefined) {
      selection = new Selection(...terms);
      for (const table of this.#byComponents.values()) selection.offer(table);
      this.#selections.set(key, selection);
    }
    return selection;
  }

  /** The route that adds a bundle's components. It leads back to `from` if that has them. */
  adding(from: Archetype, bundle: Bundle): Route<Archetype> {
    return from.addRoutes[bundle.id] ?? this.#routeAdding(from, bundle);
  }

  /** The route that removes a component. It leads back to `from` if that lacks it. */
  removing(from: Archetype, component: Definition): Route<Archetype> {
    return from.removeRoutes[component.id] ?? this.#routeRemoving(from, component);
  }

  /** Changes the guards of every table, present or future, that has a component. */
  guard(component: Definition, change: number): void {
    this.#guards.set(component, (this.#guards.get(component) ?? 0) + change);
    for (const table of this.byLabel) if (table.includes(component)) table.guards += change;
  }

  /** Swaps two labels, which redirects every handle of one table to the other at once. */
  tradeLabels(a: Archetype, b: Archetype): void {
    [a.label, b.label] = [b.label, a.label];
    this.byLabel[a.label] = a;
    this.byLabel[b.label] = b;
  }

  #routeAdding(from: Archetype, { id, components }: Bundle): Route<Archetype> {
    const to = this.of([...from.components, ...components]);
    return storeAt(from.addRoutes, id, new Route(from, to));
  }

  #routeRemoving(from: Archetype, component: Definition): Route<Archetype> {
    const to = this.of(from.components.filter((other) => other !== component));
    return storeAt(from.removeRoutes, component.id, new Route(from, to));
  }
}

function keyOf(components: readonly Definition[]): string {
  return components.map((component) => component.id).join();
}
