import type { Entity } from "../../schema/entity.ts";
import type { Store } from "../../storage/entity_rows.ts";
import type { Selection } from "../../storage/matched_tables.ts";

/** Whether an entity is alive and in one of a selection's tables. */
export function isSelected(store: Store, selection: Selection, entity: Entity): boolean {
  const slot = store.handles.find(entity);
  return slot !== 0 && selection.includes(store.tableOf(slot));
}

/** Lends one array to entity loops, so that a loop which is not nested allocates none. */
export class HandleBuffer {
  #spare: Float64Array | undefined;

  take(length: number): Float64Array {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare !== undefined && spare.length >= length ? spare : new Float64Array(length * 1.25);
  }

  giveBack(array: Float64Array | undefined): void {
    this.#spare = array;
  }
}

/** Walks a copy of a selection's handles, so any change is safe, and skips those that have left. */
export class EntityLoop implements IterableIterator<Entity> {
  #handles: Float64Array | undefined;
  #count = 0;
  #index = 0;
  declare private readonly store: Store;
  declare private readonly selection: Selection;
  declare private readonly buffer: HandleBuffer;

  constructor(
    store: Store,
    selection: Selection,
    buffer: HandleBuffer,
  ) {
    this.store = store;
    this.selection = selection;
    this.buffer = buffer;
    const handles = this.#handles = buffer.take(selection.size);
    for (const table of selection.tables) {
      if (table.length === 0) continue;
      handles.set(table.entities, this.#count);
      this.#count += table.length;
    }
  }

  next(): IteratorResult<Entity, undefined> {
    let value: Entity | undefined;
    while (value === undefined && this.#index < this.#count) {
      const entity = this.#handles![this.#index++] as Entity;
      if (isSelected(this.store, this.selection, entity)) value = entity;
    }
    if (value === undefined) this.return();
    // One literal for both outcomes lets V8 leave the object out.
    return { done: value === undefined, value } as IteratorResult<Entity, undefined>;
  }

  return(): IteratorResult<Entity, undefined> {
    if (this.#handles !== undefined) this.buffer.giveBack(this.#handles);
    this.#handles = undefined;
    this.#count = 0;
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
