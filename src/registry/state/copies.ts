import { NumberIndex } from "../../collections/number_index.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { Handles } from "../../storage/handles.ts";

/** A replica's copies, by the handles of their originals. A `Map` would not do: a sender can pick keys that collide in it. */
export class Copies {
  /** By entry, oldest first. An entry that was dropped has `NO_ENTITY` as its copy. */
  #originals: number[] = [];
  #copies: Entity[] = [];
  #dropped = 0;
  readonly #entries = new NumberIndex();

  constructor(private readonly handles: Handles) {}

  /** The slot of an entity's copy, or 0 if it has none that is alive. */
  slotOf(original: number): number {
    const entry = this.#entries.get(original);
    return entry < 0 ? 0 : this.handles.find(this.#copies[entry]);
  }

  add(original: Entity, copy: Entity): void {
    this.#entries.set(original, this.#copies.length);
    this.#originals.push(original);
    this.#copies.push(copy);
  }

  /** The slots of the living copies that are not to be kept, oldest first. */
  others(isKept: (slot: number) => boolean): number[] {
    const slots: number[] = [];
    for (const copy of this.#copies) {
      const slot = this.handles.find(copy);
      if (slot !== 0 && !isKept(slot)) slots.push(slot);
    }
    return slots;
  }

  /** Forgets every copy that is dead, or is not to be kept. */
  keep(isKept: (slot: number) => boolean): void {
    const copies = this.#copies;
    for (let entry = 0; entry < copies.length; entry++) {
      if (copies[entry] === NO_ENTITY || isKept(this.handles.find(copies[entry]))) continue;
      this.#entries.delete(this.#originals[entry]);
      copies[entry] = NO_ENTITY;
      this.#dropped++;
    }
    if (2 * this.#dropped <= copies.length) return;
    this.#originals = this.#originals.filter((_, entry) => copies[entry] !== NO_ENTITY);
    this.#copies = copies.filter((copy) => copy !== NO_ENTITY);
    this.#originals.forEach((original, entry) => this.#entries.set(original, entry));
    this.#dropped = 0;
  }
}
