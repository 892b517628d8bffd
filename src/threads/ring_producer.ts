import { checkArray, wrongType } from "../errors/refusal.ts";
import { RingEnd, type WaitOptions, type WaitResult } from "./ring_end.ts";

/**
 * The writing end of a ring. There must be one at most. Numbers are stored as typed arrays do.
 *
 * @example
 * ```ts
 * import { createRing, RingProducer } from "@denizen/denizen";
 *
 * const producer = new RingProducer(createRing("f32", 4));
 * producer.pushRecord([1, 2, 3]); // true
 * producer.pushRecord([4, 5, 6]); // false: there is no room for all three
 * ```
 */
export class RingProducer {
  readonly #end: RingEnd;
  /** Whether there is anything to commit. A needless commit would take the line from the consumer. */
  #staged = false;

  /** Opens a buffer from `createRing`. */
  constructor(buffer: SharedArrayBuffer) {
    this.#end = new RingEnd(buffer, true);
  }

  /** How many items the ring holds when full. */
  get capacity(): number {
    return this.#end.capacity;
  }

  /** Whether either end has closed. */
  get closed(): boolean {
    return this.#end.closed;
  }

  /** Writes and publishes an item, or returns `false` if the ring is full. */
  push(value: number): boolean {
    if (!this.stage(value)) return false;
    this.commit();
    return true;
  }

  /**
   * Writes an item that the consumer sees after the next {@linkcode commit} or push, or returns
   * `false` if the ring is full. Filling the ring commits, so that the consumer can make room.
   */
  stage(value: number): boolean {
    const end = this.#end;
    if (typeof value !== "number") throw wrongType("push", "a number", value);
    if (end.available(1) === 0) return false;
    end.items[end.index] = value;
    end.advance(1);
    this.#staged = true;
    if (end.available(1) === 0) this.commit();
    return true;
  }

  /** Publishes everything staged, at once. */
  commit(): void {
    if (this.#staged) this.#end.publish();
    this.#staged = false;
  }

  /** Writes and publishes as many items as fit, and returns how many that was. */
  pushMany(values: ArrayLike<number>): number {
    checkNumbers("pushMany", values);
    return this.#write(values);
  }

  /** Writes and publishes all the items, or else none and returns `false`. */
  pushRecord(values: ArrayLike<number>): boolean {
    checkNumbers("pushRecord", values);
    this.#end.checkCount("pushRecord", values.length);
    const fits = this.#end.available(values.length) >= values.length;
    if (fits) this.#write(values);
    else this.commit();
    return fits;
  }

  /** Commits, and blocks until there is room. A browser allows that only in a worker. */
  wait(options: WaitOptions = {}): WaitResult {
    return this.#end.wait(options);
  }

  /** The same as {@linkcode wait}, as a promise, for the main thread. */
  waitAsync(options: WaitOptions = {}): Promise<WaitResult> {
    return this.#end.waitAsync(options);
  }

  /** Commits, and ends any wait. The consumer can still read what is in the ring. */
  close(): void {
    this.#end.close();
  }

  #write(values: ArrayLike<number>): number {
    const end = this.#end;
    const { items, index } = end;
    const count = Math.min(values.length, end.available(values.length));
    const first = Math.min(count, end.capacity - index);
    items.set(first === values.length ? values : part(values, 0, first), index);
    if (first < count) items.set(part(values, first, count));
    end.advance(count);
    this.#staged ||= count > 0;
    this.commit();
    return count;
  }
}

function checkNumbers(action: string, values: ArrayLike<number>): void {
  checkArray(action, values);
  if (ArrayBuffer.isView(values)) return;
  for (let i = 0; i < values.length; i++) {
    if (typeof values[i] !== "number") throw wrongType(action, `a number at index ${i}`, values[i]);
  }
}

function part(values: ArrayLike<number>, start: number, end: number): ArrayLike<number> {
  return ArrayBuffer.isView(values)
    ? (values as Uint8Array).subarray(start, end)
    : Array.prototype.slice.call(values, start, end);
}
