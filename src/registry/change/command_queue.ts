import type { Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";

/** One kind of command. Its arguments wait beside it, so that queueing one allocates nothing. */
export interface Command<A = never> {
  /** Whether it is the library's own, and changes nothing that a user could see. */
  readonly isChore?: boolean;
  apply(entity: Entity, argument: A): void;
  /** Called in place of `apply` if the queue is given up. */
  cancel?(entity: Entity): void;
  /** Whether it gives its entity a component, or a link to a target. Only errors ask. */
  gives?(argument: A, term: Definition, target: Entity | undefined): boolean;
}

/** Commands may cause this many more, and eight for each that was given or entity that was alive. */
const MAX_CAUSED = 2_000_000;
/** Room for this many items is kept between flushes. */
const KEPT = 49152;

/** Commands in order. Those that they cause join the end, so a long chain needs no stack. */
export class CommandQueue {
  /** Tells how many entities are alive. */
  census: { readonly size: number } = { size: 0 };
  /** In threes: a command, its entity and its argument. */
  #items: unknown[] = [];
  #spare: unknown[] = [];
  /** The items that a flush is applying. Those that are done have lost their arguments. */
  #applying: unknown[] = [];
  #length = 0;
  #flushing = false;

  /** Whether any command is still to be applied. */
  get pending(): boolean {
    return this.#length > 0 || this.#flushing;
  }

  /** The same, but for chores. */
  get hasChanges(): boolean {
    for (let at = 0; at < this.#length; at += 3) {
      if (!(this.#items[at] as Command).isChore) return true;
    }
    return this.#flushing;
  }

  /** Whether a command that waits gives an entity a component, or a link to a target. It takes O(commands). */
  willGive(entity: Entity, term: Definition, target?: Entity): boolean {
    for (const items of [this.#applying, this.#items]) {
      for (let at = 0; at < items.length; at += 3) {
        const argument = items[at + 2];
        if (items[at + 1] !== entity || argument === undefined) continue;
        if ((items[at] as Command<unknown>).gives?.(argument, term, target)) return true;
      }
    }
    return false;
  }

  push<A>(command: Command<A>, entity: Entity, argument: A): void {
    const items = this.#items;
    const at = this.#length;
    items[at] = command;
    items[at + 1] = entity;
    items[at + 2] = argument;
    this.#length = at + 3;
  }

  /** Applies every command, and then throws the first error. */
  flush(): void {
    if (this.#flushing) return;
    this.#flushing = true;
    let failure: { error: unknown } | undefined;
    let allowed = MAX_CAUSED + 8 * this.census.size + 3 * this.#length;
    while (this.#length > 0) {
      const items = this.#items;
      const length = this.#length;
      this.#applying = items;
      this.#items = this.#spare;
      this.#length = 0;
      for (let at = 0; at < length; at += 3) {
        const command = items[at] as Command<unknown>;
        const entity = items[at + 1] as Entity;
        const argument = items[at + 2];
        items[at + 2] = undefined;
        try {
          if (--allowed >= this.#length / 3) command.apply(entity, argument);
          else {
            allowed = -1;
            command.cancel?.(entity);
            failure ??= { error: runaway() };
          }
        } catch (error) {
          failure ??= { error };
        }
      }
      this.#spare = items.length > KEPT ? [] : items;
    }
    this.#applying = this.#spare;
    this.#flushing = false;
    if (failure !== undefined) throw failure.error;
  }
}

function runaway(): RangeError {
  return new RangeError(
    `Cannot apply the commands: they have caused over ${MAX_CAUSED} more, so the rest are dropped; ` +
      "look for a hook whose command sets it off again",
  );
}
