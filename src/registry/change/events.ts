import type { Definition } from "../../schema/component.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { ON_DESPAWN, ON_SPAWN } from "../../storage/table.ts";
import type { Guards } from "./guards.ts";
import type { Hooks, Observer, TermEvent } from "./hooks.ts";

export const NO_TERMS: readonly never[] = [];

/**
 * Fires the hooks that each kind of change calls for, under the lock. Before a change come `onExit`
 * and then `onRemove`, and after it `onAdd`, `onSet` and then `onEnter`.
 */
export class Events {
  constructor(
    private readonly rows: EntityRows,
    private readonly hooks: Hooks,
    private readonly guards: Guards,
  ) {}

  born(slot: number): void {
    if (!this.#isHeard(slot, ON_SPAWN)) return;
    this.tell("onAdd", this.rows.termsOf(slot), slot);
    this.#tellObservers(slot, true);
  }

  dying(slot: number): void {
    if (!this.#isHeard(slot, ON_DESPAWN)) return;
    this.#tellObservers(slot, false);
    this.tell("onRemove", this.rows.termsOf(slot), slot);
  }

  /**
   * Fires the hooks that come before an entity gains some terms and loses others. It returns the
   * observers whose queries the entity will enter, for {@linkcode after}.
   */
  before(
    slot: number,
    gained: readonly Definition[],
    lost: readonly Definition[],
  ): readonly Observer[] {
    const terms = lost.length === 0 ? gained : gained.length === 0 ? lost : gained.concat(lost);
    const observers = this.guards.naming(terms);
    const entering = observers.length === 0
      ? observers
      : this.#cross(slot, observers, gained, lost);
    this.tell("onRemove", lost, slot);
    return entering;
  }

  after(
    slot: number,
    gained: readonly Definition[],
    rewritten: readonly Definition[],
    entering: readonly Observer[],
  ): void {
    this.tell("onAdd", gained, slot);
    this.tell("onSet", rewritten, slot);
    for (let i = 0; i < entering.length; i++) {
      this.hooks.call(entering[i].subscription, this.rows.entityOf(slot));
    }
  }

  /** Fires one kind of hook for each of some terms. */
  tell(kind: TermEvent, terms: readonly Definition[], slot: number): void {
    const entity = this.rows.entityOf(slot);
    for (let i = 0; i < terms.length; i++) this.hooks.fire(kind, terms[i], entity);
  }

  #isHeard(slot: number, guard: number): boolean {
    const table = this.rows.tableOf(slot);
    this.guards.review(table);
    return this.hooks.count > 0 && ((table.guards & guard) !== 0 || this.rows.isTied(slot));
  }

  #tellObservers(slot: number, entering: boolean): void {
    const observers = this.guards.review(this.rows.tableOf(slot));
    for (let i = 0; i < observers.length; i++) {
      const observer = observers[i];
      if (observer.entering !== entering || !observer.matches.has(slot)) continue;
      this.hooks.call(observer.subscription, this.rows.entityOf(slot));
    }
  }

  #cross(
    slot: number,
    observers: readonly Observer[],
    gained: readonly Definition[],
    lost: readonly Definition[],
  ): Observer[] {
    const { rows } = this;
    const willHave = (term: Definition): boolean =>
      gained.includes(term) || !lost.includes(term) && rows.holds(slot, term);
    const entered: Observer[] = [];
    for (const observer of observers) {
      const { matches, entering } = observer;
      if (matches.has(slot) === entering || matches.matched.accepts(willHave) !== entering) {
        continue;
      }
      if (entering) entered.push(observer);
      else this.hooks.call(observer.subscription, rows.entityOf(slot));
    }
    return entered;
  }
}
