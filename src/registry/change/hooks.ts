import { checkFunction } from "../../errors/refusal.ts";
import type { CheckedPart, Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { TableGraph } from "../../storage/table_graph.ts";
import type { Lock } from "./lock.ts";

export type HookKind = "onAdd" | "onRemove" | "onSet";

const MAX_DEPTH = 256;

interface Subscription {
  readonly hook: (entity: Entity) => void;
  active: boolean;
}

/** Who listens to which component. A table with a listened-to component leaves the fast path. */
export class Hooks {
  /** Each list is replaced rather than changed, so a hook may subscribe or unsubscribe. */
  readonly #lists: Record<HookKind, Map<Definition, readonly Subscription[]>> = {
    onAdd: new Map(),
    onRemove: new Map(),
    onSet: new Map(),
  };
  #depth = 0;
  /** Whether hooks have nested too deep. No more of them start until the outermost has ended. */
  #runaway = false;

  constructor(private readonly tables: TableGraph, private readonly lock: Lock) {}

  subscribe(kind: HookKind, term: Definition, hook: (entity: Entity) => void): () => void {
    checkFunction(kind, hook);
    const lists = this.#lists[kind], subscription = { hook, active: true };
    lists.set(term, [...lists.get(term) ?? [], subscription]);
    this.tables.guard(term, 1);
    return () => {
      if (!subscription.active) return;
      subscription.active = false;
      const rest = lists.get(term)!.filter((other) => other.active);
      if (rest.length > 0) lists.set(term, rest);
      else lists.delete(term);
      this.tables.guard(term, -1);
    };
  }

  /** Those of `terms` that have a hook of some kind. */
  listened(kind: HookKind, terms: readonly Definition[]): Definition[] {
    return terms.filter((term) => this.#lists[kind].has(term));
  }

  /** Calls the hooks of each term, under the lock. An error waits for the operation to finish. */
  fire(kind: HookKind, terms: readonly Definition[], entity: number): void {
    for (const term of terms) {
      for (const { hook, active } of this.#lists[kind].get(term) ?? NONE) {
        if (!active || this.#runaway) continue;
        try {
          if (++this.#depth > MAX_DEPTH) this.#stopRunaway(kind, term);
          hook(entity as Entity);
        } catch (error) {
          this.lock.fail(error);
        } finally {
          if (--this.#depth === 0) this.#runaway = false;
        }
      }
    }
  }

  fireForEach(kind: HookKind, terms: readonly Definition[], entities: Iterable<number>): void {
    const listened = this.listened(kind, terms);
    if (listened.length > 0) { for (const entity of entities) this.fire(kind, listened, entity); }
  }

  /** Fires what adding a part means for entities that were in the table `from`. */
  fireAdded(part: CheckedPart, from: StoredTable, entities: Iterable<number>): void {
    const { components, given } = part;
    const isSet = (component: Definition): boolean =>
      from.includes(component) && component.fields.some((field) => given.includes(field));
    this.fireForEach(
      "onAdd",
      components.filter((component) => !from.includes(component)),
      entities,
    );
    this.fireForEach("onSet", components.filter(isSet), entities);
  }

  #stopRunaway(kind: HookKind, { name }: Definition): never {
    this.#runaway = true;
    throw new RangeError(
      `Cannot run ${kind}(${name}): hooks have set each other off ${MAX_DEPTH} times over; ` +
        "write through world.field, which fires no hook",
    );
  }
}

const NONE: readonly Subscription[] = [];
