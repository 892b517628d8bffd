import { checkFunction } from "../../errors/refusal.ts";
import type { Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Matches } from "../../storage/matches.ts";
import { storeAt } from "../../storage/table.ts";
import type { Lock } from "./lock.ts";

export type Hook = (entity: Entity, target: Entity) => void;
export type TermEvent = "onAdd" | "onRemove" | "onSet" | "onLink" | "onUnlink";

const MAX_DEPTH = 256;
const NONE: readonly never[] = [];

/** One call of `onAdd`, `onEnter` or the like. */
export interface Subscription {
  readonly name: string;
  readonly hook: Hook;
  active: boolean;
}

/** One hook of a query. */
export interface Observer {
  readonly subscription: Subscription;
  readonly matches: Matches;
  /** Whether it is an `onEnter`, or else an `onExit`. */
  readonly entering: boolean;
}

/**
 * Who listens to what. Hooks of one kind fire in the order of their subscription, so no hook can move
 * another. Each list is replaced rather than changed, so a hook may subscribe and unsubscribe.
 */
export class Hooks {
  observers: readonly Observer[] = NONE;
  /** The number of subscriptions of all kinds. */
  count = 0;
  /** Called when what is listened to has changed. */
  onChange: () => void = () => {};
  /** By the term's id. */
  readonly #byTerm: ({ [kind in TermEvent]?: readonly Subscription[] } | undefined)[] = [undefined];
  #depth = 0;
  /** Whether hooks have nested too deep. No more of them start until the outermost has ended. */
  #runaway = false;

  constructor(private readonly lock: Lock) {}

  hears(kind: TermEvent, term: Definition): boolean {
    return this.#of(kind, term).length > 0;
  }

  subscribe(kind: TermEvent, term: Definition, hook: Hook): () => void {
    const lists = this.#byTerm[term.id] ?? storeAt(this.#byTerm, term.id, {});
    const subscription = { name: `${kind}(${term.name})`, hook, active: true };
    return this.#join(kind, subscription, () => {
      const before = this.#of(kind, term);
      lists[kind] = [...before, subscription].filter(({ active }) => active);
      if (before.length === 0 || lists[kind].length === 0) this.onChange();
    });
  }

  observe(name: "onEnter" | "onExit", matches: Matches, hook: Hook): () => void {
    const subscription = { name, hook, active: true };
    const observer = { subscription, matches, entering: name === "onEnter" };
    return this.#join(name, subscription, () => {
      this.observers = [...this.observers, observer].filter((each) => each.subscription.active);
      this.onChange();
    });
  }

  /** Calls the hooks of a term, under the lock. */
  fire(kind: TermEvent, term: Definition, entity: number, target?: number): void {
    const subscriptions = this.#of(kind, term);
    for (let i = 0; i < subscriptions.length; i++) this.call(subscriptions[i], entity, target);
  }

  /** Calls one hook, under the lock. An error waits for the operation to finish. */
  call({ name, hook, active }: Subscription, entity: number, target?: number): void {
    if (!active || this.#runaway) return;
    try {
      if (++this.#depth > MAX_DEPTH) this.#stopRunaway(name);
      if (target === undefined) (hook as (entity: Entity) => void)(entity as Entity);
      else hook(entity as Entity, target as Entity);
    } catch (error) {
      this.lock.fail(error);
    }
    if (--this.#depth === 0) this.#runaway = false;
  }

  #of(kind: TermEvent, { id }: Definition): readonly Subscription[] {
    return id < this.#byTerm.length ? this.#byTerm[id]?.[kind] ?? NONE : NONE;
  }

  /** `relist` puts the subscription in its list while it is active, and takes it out afterwards. */
  #join(kind: string, subscription: Subscription, relist: () => void): () => void {
    checkFunction(kind, subscription.hook);
    this.count++;
    relist();
    return () => {
      if (!subscription.active) return;
      subscription.active = false;
      this.count--;
      relist();
    };
  }

  #stopRunaway(name: string): never {
    this.#runaway = true;
    throw new RangeError(
      `Cannot run ${name}: hooks have set each other off ${MAX_DEPTH} times over; ` +
        "write through world.field, which fires no hook",
    );
  }
}
