import type { Entity } from "../../schema/entity.ts";
import { type Matches, Slots } from "../../storage/matches.ts";

/** Whether an entity is alive and matches. */
export function isMatch(matches: Matches, entity: Entity): boolean {
  const slot = matches.rows.handles.find(entity);
  return slot !== 0 && matches.has(slot);
}

/** Lends lists to loops, so that one which is not nested allocates none. */
export class LoopBuffers {
  handles: Float64Array | undefined = undefined;
  slots: Slots | undefined = undefined;

  takeHandles(length: number): Float64Array {
    const spare = this.handles;
    this.handles = undefined;
    return spare !== undefined && spare.length >= length ? spare : new Float64Array(length * 1.25);
  }

  /** A list that is free until user code runs. One that is held for longer is taken, and then put back. */
  get spare(): Slots {
    return this.slots ??= new Slots();
  }
}

/** Walks a copy of the matches' handles, so any change is safe, and skips those that have left. */
export class EntityLoop implements IterableIterator<Entity> {
  #handles: Float64Array | undefined;
  #count = 0;
  #index = 0;
  declare private readonly matches: Matches;
  declare private readonly buffers: LoopBuffers;

  constructor(matches: Matches, buffers: LoopBuffers) {
    this.matches = matches;
    this.buffers = buffers;
    const { tables, rows } = matches;
    if (tables === undefined) {
      const { items, count } = matches.list(buffers.spare);
      const { live } = rows.handles;
      const handles = buffers.takeHandles(count);
      this.#handles = handles;
      this.#count = count;
      for (let i = 0; i < count; i++) handles[i] = live[items[i]];
    } else {
      const handles = buffers.takeHandles(matches.sole?.table.length ?? matches.matched.size);
      this.#handles = handles;
      for (const { handles: column, length } of tables) {
        for (let row = 0, at = this.#count; row < length; row++) handles[at + row] = column[row];
        this.#count += length;
      }
    }
    matches.passed();
  }

  next(): IteratorResult<Entity, undefined> {
    let value: Entity | undefined;
    while (value === undefined && this.#index < this.#count) {
      const entity = this.#handles![this.#index++] as Entity;
      if (isMatch(this.matches, entity)) value = entity;
    }
    if (value === undefined) this.return();
    // One literal for both outcomes lets V8 leave the object out.
    return { done: value === undefined, value } as IteratorResult<Entity, undefined>;
  }

  return(): IteratorResult<Entity, undefined> {
    if (this.#handles !== undefined) this.buffers.handles = this.#handles;
    this.#handles = undefined;
    this.#count = 0;
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
