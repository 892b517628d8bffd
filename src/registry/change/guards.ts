import type { Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Waiting } from "../../storage/entity_rows.ts";
import { ALWAYS, IF_TIED, NEVER } from "../../storage/route.ts";
import { ON_DESPAWN, ON_SPAWN, type StoredTable } from "../../storage/table.ts";
import type { Guard } from "../../storage/table_graph.ts";
import type { Hooks, Observer } from "./hooks.ts";
import type { Lock } from "./lock.ts";

/**
 * Works out which changes have to run user code. All others keep to the fast path. An entity that
 * is not tied has only its table's components, so the tables alone tell which queries it matches.
 */
export class Guards implements Guard, Waiting {
  #byTerms = new WeakMap<readonly Definition[], readonly Observer[]>();

  constructor(private readonly lock: Lock, private readonly hooks: Hooks) {}

  get busy(): boolean {
    return this.lock.depth !== 0;
  }

  willAdd(entity: Entity, component: Definition): boolean {
    return this.lock.queue.willGive(entity, component);
  }

  /** Forgets what it has worked out, as the hooks have changed. */
  reset(): void {
    this.#byTerms = new WeakMap();
  }

  /** The observers that an entity of a table may match. It also brings the table's guards up to date. */
  review(table: StoredTable): readonly Observer[] {
    table.observers ??= this.#review(table);
    return table.observers as readonly Observer[];
  }

  /** The observers whose queries name any of some terms. It is quick for an array that it has seen. */
  naming(terms: readonly Definition[]): readonly Observer[] {
    const { observers } = this.hooks;
    if (observers.length === 0) return observers;
    return this.#byTerms.get(terms) ?? this.#findNaming(terms);
  }

  ofRoute(from: StoredTable, to: StoredTable, terms: readonly Definition[]): number {
    const { hooks } = this;
    const isHeard = (term: Definition): boolean => {
      if (!to.includes(term)) return term.sparse || hooks.hears("onRemove", term);
      return from.includes(term)
        ? hooks.hears("onSet", term)
        : term.creates || hooks.hears("onAdd", term);
    };
    const observers = this.naming(terms);
    const crosses = (observer: Observer): boolean =>
      holdsPlain(observer, to) === observer.entering &&
      holdsPlain(observer, from) !== observer.entering;
    if (terms.some(isHeard) || observers.some(crosses)) return ALWAYS;
    return observers.every(({ matches }) => matches.whole) ? NEVER : IF_TIED;
  }

  ofSparse(component: Definition): boolean {
    return component.creates || this.naming(component.components).length > 0 ||
      (["onAdd", "onRemove", "onSet"] as const).some((kind) => this.hooks.hears(kind, component));
  }

  #findNaming(terms: readonly Definition[]): readonly Observer[] {
    const found = this.hooks.observers.filter(({ matches: { matched } }) =>
      [matched.all, matched.any, matched.none].flat().some((term) => terms.includes(term))
    );
    this.#byTerms.set(terms, found);
    return found;
  }

  #review(table: StoredTable): readonly Observer[] {
    const { hooks } = this;
    const observers = hooks.observers.filter(({ matches }) => matches.matched.admits(table));
    table.guards = 0;
    for (const term of table.components) {
      if (term.creates || hooks.hears("onAdd", term)) table.guards |= ON_SPAWN;
      if (hooks.hears("onRemove", term)) table.guards |= ON_DESPAWN;
    }
    for (const observer of observers) {
      if (holdsPlain(observer, table)) table.guards |= observer.entering ? ON_SPAWN : ON_DESPAWN;
    }
    return observers;
  }
}

/** Whether an observer's query matches the entities of a table that have no sparse component. */
function holdsPlain({ matches }: Observer, table: StoredTable): boolean {
  return matches.matched.accepts((term) => table.includes(term));
}
