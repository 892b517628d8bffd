import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { MatchedTables } from "../../storage/matched_tables.ts";

/** Whether an entity is alive and in one of the matched tables. */
export function isMatch(rows: EntityRows, matched: MatchedTables, entity: Entity): boolean {
  const slot = rows.handles.find(entity);
  return slot !== 0 && matched.includes(rows.tableOf(slot));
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

/** Walks a copy of the matches' handles, so any change is safe, and skips those that have left. */
export class EntityLoop implements IterableIterator<Entity> {
  #handles: Float64Array | undefined;
  #count = 0;
  #index = 0;
  declare private readonly rows: EntityRows;
  declare private readonly matched: MatchedTables;
  declare private readonly buffer: HandleBuffer;

  constructor(
    rows: EntityRows,
    matched: MatchedTables,
    buffer: HandleBuffer,
  ) {
    this.rows = rows;
    this.matched = matched;
    this.buffer = buffer;
    const handles = this.#handles = buffer.take(matched.size);
    for (const table of matched.tables) {
      if (table.length === 0) continue;
      handles.set(table.entities, this.#count);
      this.#count += table.length;
    }
  }

  next(): IteratorResult<Entity, undefined> {
    let value: Entity | undefined;
    while (value === undefined && this.#index < this.#count) {
      const entity = this.#handles![this.#index++] as Entity;
      if (isMatch(this.rows, this.matched, entity)) value = entity;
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
