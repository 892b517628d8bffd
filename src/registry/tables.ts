import type { Bundle, Definition } from "./component.ts";
import { Route } from "./route.ts";
import { Selection } from "./selection.ts";
import { Archetype, storeAt } from "./table.ts";

/** A registry's tables, one for each set of components met so far, and the routes between them. */
export class Tables {
  readonly byLabel: Archetype[] = [];
  /** Every table, in the order of passes. */
  readonly all: Selection = new Selection([], [], []);
  /** The table of entities with no component. */
  readonly root: Archetype;
  readonly #byComponents = new Map<string, Archetype>();
  readonly #selections = new Map<string, Selection>([["||", this.all]]);

  /** With `shared`, numeric columns are in shared memory. */
  constructor(readonly shared: boolean) {
    this.root = this.of([]);
  }

  /** The table for exactly these components. */
  of(components: readonly Definition[]): Archetype {
    const sorted = normalize(components), key = keyOf(sorted);
    let table = this.#byComponents.get(key);
    if (table === undefined) {
      table = new Archetype(sorted, this.byLabel.length, this.shared);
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

  /** The route that adds a component. It leads back to `from` if that has it. */
  adding(from: Archetype, component: Definition): Route<Archetype> {
    return from.addRoutes[component.id] ?? this.#connect(from, component, true);
  }

  /** The route that removes a component. It leads back to `from` if that lacks it. */
  removing(from: Archetype, component: Definition): Route<Archetype> {
    return from.removeRoutes[component.id] ?? this.#connect(from, component, false);
  }

  /** The table with the components of both `from` and a bundle. */
  extend(from: Archetype, { components }: Bundle): Archetype {
    for (let i = 0; i < components.length; i++) from = this.adding(from, components[i]).to;
    return from;
  }

  /** Swaps two labels, which redirects every handle of one table to the other at once. */
  tradeLabels(a: Archetype, b: Archetype): void {
    [a.label, b.label] = [b.label, a.label];
    this.byLabel[a.label] = a;
    this.byLabel[b.label] = b;
  }

  #connect(from: Archetype, component: Definition, add: boolean): Route<Archetype> {
    const others = from.components.filter((other) => other !== component);
    const route = new Route(from, this.of(add ? [...others, component] : others));
    return storeAt(add ? from.addRoutes : from.removeRoutes, component.id, route);
  }
}

function normalize(components: readonly Definition[]): Definition[] {
  return [...new Set(components)].sort((a, b) => a.id - b.id);
}

function keyOf(components: readonly Definition[]): string {
  return components.map((component) => component.id).join();
}
