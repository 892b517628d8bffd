import { checkFunction } from "../../errors/refusal.ts";
import type { CheckedPart, Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Matches } from "../../storage/matches.ts";
import { ON_DESPAWN, ON_SPAWN, storeAt, type StoredTable } from "../../storage/table.ts";
import type { Guard } from "../../storage/table_graph.ts";
import type { Lock } from "./lock.ts";

export type Hook = (entity: Entity, target: Entity) => void;

const MAX_DEPTH = 256;
const NONE: readonly never[] = [];

/** The hooks of one kind for one term or query. Its list is replaced, so a hook may change it. */
export class HookList {
  hooks: readonly { readonly hook: Hook; active: boolean }[] = NONE;

  constructor(readonly name: string) {}

  get isEmpty(): boolean {
    return this.hooks.length === 0;
  }
}

/** The hooks of a component or a relation. */
export type TermHooks = Record<"onAdd" | "onRemove" | "onSet" | "onLink" | "onUnlink", HookList>;

/** A query that has hooks. */
export interface Observer {
  readonly matches: Matches;
  readonly terms: readonly Definition[];
  readonly onEnter: HookList;
  readonly onExit: HookList;
}

/** Who listens to what. Only the changes that somebody listens to leave the fast path. */
export class Hooks implements Guard {
  /** It is replaced rather than changed. */
  observers: readonly Observer[] = NONE;
  /** Called when what is listened to has changed. */
  onChange: () => void = () => {};
  /** By the term's id. */
  readonly #byTerm: (TermHooks | undefined)[] = [undefined];
  #depth = 0;
  /** Whether hooks have nested too deep. No more of them start until the outermost has ended. */
  #runaway = false;

  constructor(private readonly lock: Lock) {}

  get busy(): boolean {
    return this.lock.depth !== 0;
  }

  /** The hooks of a term, if it has ever had any. */
  of({ id }: Definition): TermHooks | undefined {
    return id < this.#byTerm.length ? this.#byTerm[id] : undefined;
  }

  hears(kind: keyof TermHooks, term: Definition): boolean {
    return this.of(term)?.[kind].isEmpty === false;
  }

  /** Whether gaining or losing a term can take an entity into or out of a query with hooks. */
  observes(term: Definition): boolean {
    return this.observers.some(({ terms }) => terms.includes(term));
  }

  subscribe(kind: keyof TermHooks, term: Definition, hook: Hook): () => void {
    const list = (kind: string): HookList => new HookList(`${kind}(${term.name})`);
    const hooks = this.of(term) ?? storeAt(this.#byTerm, term.id, {
      onAdd: list("onAdd"),
      onRemove: list("onRemove"),
      onSet: list("onSet"),
      onLink: list("onLink"),
      onUnlink: list("onUnlink"),
    });
    return this.#join(kind, hooks[kind], hook, this.onChange);
  }

  observe(kind: "onEnter" | "onExit", matches: Matches, hook: Hook): () => void {
    const { all, any, none } = matches.matched, terms = [...all, ...any, ...none];
    const observer = this.observers.find((observer) => observer.matches === matches) ??
      { matches, terms, onEnter: new HookList("onEnter"), onExit: new HookList("onExit") };
    return this.#join(kind, observer[kind], hook, () => {
      const wanted = !observer.onEnter.isEmpty || !observer.onExit.isEmpty;
      this.observers = [...new Set([...this.observers, observer])].filter((other) =>
        other !== observer || wanted
      );
      this.onChange();
    });
  }

  /** Calls some hooks, under the lock. An error waits for the operation to finish. */
  fire(list: HookList | undefined, entity: number, target?: number): void {
    if (list === undefined) return;
    for (let i = 0, { hooks } = list; i < hooks.length; i++) {
      const { hook, active } = hooks[i];
      if (!active || this.#runaway) continue;
      try {
        if (++this.#depth > MAX_DEPTH) this.#stopRunaway(list);
        if (target === undefined) (hook as (entity: Entity) => void)(entity as Entity);
        else hook(entity as Entity, target as Entity);
      } catch (error) {
        this.lock.fail(error);
      }
      if (--this.#depth === 0) this.#runaway = false;
    }
  }

  guardsOf(table: StoredTable): number {
    const heard = (kind: "onAdd" | "onRemove", query: "onEnter" | "onExit"): boolean =>
      table.components.some((term) => this.hears(kind, term)) ||
      this.observers.some((observer) =>
        !observer[query].isEmpty && observer.matches.matched.admits(table)
      );
    return (table.components.some(({ creates }) => creates) || heard("onAdd", "onEnter")
      ? ON_SPAWN
      : 0) | (heard("onRemove", "onExit") ? ON_DESPAWN : 0);
  }

  guardsAdding(from: StoredTable, { components }: CheckedPart): boolean {
    return components.some((term) =>
      from.includes(term)
        ? this.hears("onSet", term)
        : this.hears("onAdd", term) || this.observes(term) ||
          term.creates || term.sparse && this.hears("onSet", term)
    );
  }

  guardsRemoving(term: Definition): boolean {
    return this.hears("onRemove", term) || this.observes(term);
  }

  /** `changed` is called when the list gets its first hook, or loses its last. */
  #join(kind: string, list: HookList, hook: Hook, changed: () => void): () => void {
    checkFunction(kind, hook);
    const entry = { hook, active: true };
    list.hooks = [...list.hooks, entry];
    if (list.hooks.length === 1) changed();
    return () => {
      if (!entry.active) return;
      entry.active = false;
      list.hooks = list.hooks.filter(({ active }) => active);
      if (list.isEmpty) changed();
    };
  }

  #stopRunaway({ name }: HookList): never {
    this.#runaway = true;
    throw new RangeError(
      `Cannot run ${name}: hooks have set each other off ${MAX_DEPTH} times over; ` +
        "write through world.field, which fires no hook",
    );
  }
}
