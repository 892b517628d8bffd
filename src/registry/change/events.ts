import type { Definition } from "../../schema/component.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import type { Hooks, Observer } from "./hooks.ts";

const NONE: readonly never[] = [];

/**
 * Fires the hooks that each kind of change calls for, under the lock. Before a change come `onExit`
 * and then `onRemove`, and after it `onAdd` and then `onEnter`.
 */
export class Events {
  constructor(private readonly rows: EntityRows, private readonly hooks: Hooks) {}

  born(slot: number): void {
    const { rows, hooks } = this, terms = rows.termsOf(slot), entity = rows.entityOf(slot);
    for (let i = 0; i < terms.length; i++) hooks.fire(hooks.of(terms[i])?.onAdd, entity);
    for (let i = 0, { observers } = hooks; i < observers.length; i++) {
      if (observers[i].matches.has(slot)) hooks.fire(observers[i].onEnter, entity);
    }
  }

  dying(slot: number): void {
    const { rows, hooks } = this, terms = rows.termsOf(slot), entity = rows.entityOf(slot);
    for (let i = 0, { observers } = hooks; i < observers.length; i++) {
      if (observers[i].matches.has(slot)) hooks.fire(observers[i].onExit, entity);
    }
    for (let i = 0; i < terms.length; i++) hooks.fire(hooks.of(terms[i])?.onRemove, entity);
  }

  /**
   * Before an entity gains some terms, or else loses them: fires `onExit` for the queries that it
   * will leave, and returns those that it will enter, for {@linkcode entered}.
   */
  crossing(slot: number, terms: readonly Definition[], gained: boolean): readonly Observer[] {
    return this.hooks.observers.length === 0 ? NONE : this.#crossing(slot, terms, gained);
  }

  entered(slot: number, observers: readonly Observer[]): void {
    for (let i = 0; i < observers.length; i++) {
      this.hooks.fire(observers[i].onEnter, this.rows.entityOf(slot));
    }
  }

  link(kind: "onLink" | "onUnlink", { relation, sources, targets }: LinkTable, link: number): void {
    const { rows, hooks } = this;
    hooks.fire(
      hooks.of(relation)?.[kind],
      rows.entityOf(sources[link]),
      rows.entityOf(targets[link]),
    );
  }

  #crossing(slot: number, terms: readonly Definition[], gained: boolean): readonly Observer[] {
    const { rows, hooks } = this, entering: Observer[] = [];
    const willHave = (term: Definition): boolean =>
      terms.includes(term) ? gained : rows.holds(slot, term);
    for (const observer of hooks.observers) {
      const matches = observer.matches.has(slot);
      if (matches === observer.matches.matched.accepts(willHave)) continue;
      if (matches) hooks.fire(observer.onExit, rows.entityOf(slot));
      else entering.push(observer);
    }
    return entering;
  }
}
