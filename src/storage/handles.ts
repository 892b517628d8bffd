import { resized } from "../memory/resized.ts";

// A handle is generation * 2^24 + slot:
//
//   bit 52                      24 23                     0
//       [ generation, 29 bits     | slot, 24 bits          ]
//
// Slot 0 is never used, so that 0 can mean "none" both as a handle and as a slot.
// These are not exported, because V8 folds a module's private constants but not its exports.
const SLOT_MASK = 0xffffff;
const GENERATION = 0x1000000;
const END_OF_GENERATIONS = 9007199254740992;
const MIN_CAPACITY = 64;

/** The slot that a handle names, whether or not it is alive. */
export function slotOf(handle: number): number {
  return handle & SLOT_MASK;
}

/** How many entities had the handle's slot before it. */
export function generationOf(handle: number): number {
  return Math.floor(handle / GENERATION);
}

/** Whether a handle is reserved, and still to come to life. */
export function isReserved(handles: Handles, handle: unknown): boolean {
  if (typeof handle !== "number" || handle < 0) return false;
  const slot = handle & SLOT_MASK;
  return handles.live[slot] === 0 && handle === slot + GENERATION * ~handles.places[2 * slot + 1];
}

/** The handle that follows another in its slot. */
function successor(handle: number): number {
  // Exactly `handle + GENERATION`, which V8 would compile to a slow checked 53-bit addition.
  return (handle / GENERATION + 1) * GENERATION;
}

/** Issues handles, tells the live from the dead, and knows where each live one's row is. */
export class Handles {
  /** By slot: the live handle, or 0. Slot 0 holds `NaN`, which equals nothing. */
  live: Float64Array = new Float64Array(MIN_CAPACITY).fill(NaN, 0, 1);
  /** By slot, in pairs: the label of the entity's table, then its row. Reserved, it has ~generation. */
  places: Int32Array = new Int32Array(2 * MIN_CAPACITY);
  /** A stack with the next handle of each vacant slot. */
  free: Float64Array = new Float64Array(MIN_CAPACITY);
  freeCount = 0;
  /** The highest slot ever used. */
  slots = 0;
  /** Slots whose generations ran out. */
  retired: number[] = [];
  /** Handles given out by {@linkcode reserve} that are not alive yet. */
  reserved = 0;
  /** Counts the handles that have died, so that an index can tell that none of its own has. */
  deaths = 0;
  /** In a rollback, while the vacant slots are already those of the snapshot: the number of old handles that are still alive. Otherwise -1. */
  outgoing = -1;

  /** The number of live handles. */
  get size(): number {
    if (this.outgoing >= 0) return this.outgoing;
    return this.slots - this.freeCount - this.retired.length - this.reserved;
  }

  get bytes(): number {
    return this.live.byteLength + this.places.byteLength + this.free.byteLength;
  }

  /** The slot of a live handle, or 0 for anything else. */
  find(handle: unknown): number {
    if (typeof handle !== "number") return 0;
    const slot = handle & SLOT_MASK;
    return this.live[slot] === handle ? slot : 0;
  }

  /** Brings a handle to life in a row of `column`, and returns its slot. */
  claim(column: Float64Array, row: number, label: number): number {
    const handle = this.freeCount > 0 ? this.free[--this.freeCount] : this.#freshSlot();
    const slot = handle & SLOT_MASK;
    const places = this.places;
    this.live[slot] = handle;
    column[row] = handle;
    places[2 * slot] = label;
    places[2 * slot + 1] = row;
    return slot;
  }

  /** Claims handles for `count` rows of `column` from `start` on, after {@linkcode prepare}. */
  claimRows(column: Float64Array, start: number, count: number, label: number): void {
    const { live, places, free, freeCount } = this;
    const reused = Math.min(count, freeCount);
    for (let row = start, top = freeCount - 1, end = start + reused; row < end; row++, top--) {
      const handle = free[top];
      const slot = handle & SLOT_MASK;
      live[slot] = handle;
      column[row] = handle;
      places[2 * slot] = label;
      places[2 * slot + 1] = row;
    }
    this.freeCount -= reused;
    for (let row = start + reused; row < start + count; row++) this.claim(column, row, label);
  }

  /** Makes room for `count` more handles, or throws if the slots would run out. */
  prepare(count: number): void {
    const slots = this.slots + count - this.freeCount;
    if (slots > SLOT_MASK) {
      throw new RangeError(`Cannot spawn: a registry holds at most ${SLOT_MASK} entities`);
    }
    this.fitSlots(slots);
  }

  /** Sets a handle aside, to be brought to life by {@linkcode unreserve} and a claim. */
  reserve(): number {
    const handle = this.freeCount > 0 ? this.free[--this.freeCount] : this.#freshSlot();
    this.reserved++;
    if (this.find(handle) === 0) {
      const slot = handle & SLOT_MASK;
      if (this.live[slot] === 0) this.places[2 * slot + 1] = ~generationOf(handle);
      return handle;
    }
    // In a rollback, the handle that is about to be free may not have died yet.
    this.forfeit(handle);
    return this.reserve();
  }

  /** Makes a reserved handle the next to be claimed. */
  unreserve(handle: number): void {
    this.fitFree(this.freeCount + 1);
    this.reserved--;
    this.free[this.freeCount++] = handle;
  }

  /** Kills a reserved handle that never came to life. */
  forfeit(handle: number): void {
    const slot = handle & SLOT_MASK;
    if (this.live[slot] === 0) this.places[2 * slot + 1] = 0;
    this.reserved--;
    this.#recycle(handle);
  }

  /** Kills the handle in a slot, and returns the row that it had. */
  release(slot: number): number {
    const { live, free, freeCount } = this;
    const handle = live[slot];
    const next = successor(handle);
    live[slot] = 0;
    this.deaths++;
    if (freeCount < free.length && next < END_OF_GENERATIONS) {
      free[freeCount] = next;
      this.freeCount = freeCount + 1;
    } else this.#recycle(handle);
    return this.places[2 * slot + 1];
  }

  /** Kills the first `count` handles of a column, last first, so that slots return in order. */
  releaseRows(column: Float64Array, count: number): void {
    this.fitFree(this.freeCount + count);
    this.deaths += count;
    const { live, free } = this;
    let top = this.freeCount;
    // Retiring is left to a second loop, as a call in this one would have V8 reload every array.
    for (let row = count - 1; row >= 0; row--) {
      const handle = column[row];
      const next = successor(handle);
      live[handle & SLOT_MASK] = 0;
      if (next < END_OF_GENERATIONS) free[top++] = next;
    }
    const anyRetires = top < this.freeCount + count;
    this.freeCount = top;
    for (let row = count - 1; anyRetires && row >= 0; row--) {
      if (successor(column[row]) >= END_OF_GENERATIONS) this.retired.push(slotOf(column[row]));
    }
  }

  /** Records that the handles of `column` from `start` to `end` are in those rows. */
  placeRows(column: Float64Array, start: number, end: number, label: number): void {
    const places = this.places;
    for (let row = start; row < end; row++) {
      const slot = column[row] & SLOT_MASK;
      places[2 * slot] = label;
      places[2 * slot + 1] = row;
    }
  }

  /** Moves a handle from one row of `column` to another. */
  moveRow(column: Float64Array, from: number, to: number): void {
    // One expression keeps this small enough for V8 to inline wherever it is called.
    this.places[2 * ((column[to] = column[from]) & SLOT_MASK) + 1] = to;
  }

  /** Moves a slot's handle to the row `end` of another column, refills its row from the `last`, and returns that row. */
  transfer(
    slot: number,
    from: Float64Array,
    last: number,
    to: Float64Array,
    end: number,
    label: number,
  ): number {
    const { places } = this;
    const row = places[2 * slot + 1];
    to[end] = from[row];
    this.moveRow(from, last, row);
    places[2 * slot] = label;
    places[2 * slot + 1] = end;
    return row;
  }

  /** Gives back spare room. Vacant slots stay, because they remember their generations. */
  shrink(): void {
    this.#resizeSlots(this.slots + 1);
    this.free = resized(this.free, Math.max(this.freeCount, MIN_CAPACITY));
  }

  #freshSlot(): number {
    if (this.slots + 1 === this.live.length) this.prepare(1);
    return ++this.slots;
  }

  #recycle(handle: number): void {
    const next = successor(handle);
    this.fitFree(this.freeCount + 1);
    if (next < END_OF_GENERATIONS) this.free[this.freeCount++] = next;
    else this.retired.push(handle & SLOT_MASK);
  }

  fitSlots(slots: number): void {
    if (slots < this.live.length) return;
    this.#resizeSlots(Math.min(Math.max(slots + 1, 2 * this.live.length), GENERATION));
  }

  #resizeSlots(capacity: number): void {
    this.places = resized(this.places, 2 * capacity);
    this.live = resized(this.live, capacity);
  }

  fitFree(count: number): void {
    if (count <= this.free.length) return;
    const doubled = Math.min(2 * this.free.length, this.live.length);
    this.free = resized(this.free, Math.max(count, doubled));
  }
}
