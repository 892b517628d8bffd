import { checkOptions, wrongNumber } from "../errors/refusal.ts";
import type { NumericArray } from "../memory/numeric_type.ts";
import { CONSUMER_WORD, openRing, PRODUCER_WORD } from "./ring_buffer.ts";

/** What an end of a ring waits for. */
export interface WaitOptions {
  /** How many items there must be to pop, or room for. 1 by default. */
  readonly count?: number | undefined;
  /** In milliseconds. By default there is none. */
  readonly timeout?: number | undefined;
}

/** Why a wait ended. A consumer gets `"closed"` only when too few items are left. */
export type WaitResult = "ok" | "timed-out" | "closed";

const POSITION = 0x1fffffff;
const ASLEEP = 0x20000000;
const CLOSED = 0x40000000;

/** What the two ends of a ring share: each owns one position, and watches the other's. */
export class RingEnd {
  declare readonly items: NumericArray;
  declare readonly capacity: number;
  /** Where this end reads or writes next. */
  index = 0;
  /** Items or free places that are known to be there. The other's word is read only at 0. */
  known = 0;
  /** Its own position, published or not, less `index`: 0 or the capacity. */
  #lap = 0;
  #closed = false;
  declare private readonly header: Int32Array;
  declare private readonly own: number;
  declare private readonly other: number;

  constructor(buffer: SharedArrayBuffer, isProducer: boolean) {
    const { header, items } = openRing(buffer);
    this.header = header;
    this.items = items;
    this.capacity = items.length | 0;
    this.own = isProducer ? PRODUCER_WORD : CONSUMER_WORD;
    this.other = isProducer ? CONSUMER_WORD : PRODUCER_WORD;
    const word = Atomics.load(header, this.own);
    this.#closed = (word & CLOSED) !== 0;
    this.index = (word & POSITION) % this.capacity;
    this.#lap = (word & POSITION) - this.index;
  }

  get closed(): boolean {
    return this.#closed || (Atomics.load(this.header, this.other) & CLOSED) !== 0;
  }

  /** How many items or places there are, with a look at the other end only if `wanted` is more. */
  available(wanted: number): number {
    if (this.known >= wanted) return this.known;
    if (this.#closed) throw new Error("Cannot use this end of the ring: it has been closed");
    return this.#learn(Atomics.load(this.header, this.other));
  }

  /** Moves past items or places that are known to be there. */
  advance(count: number): void {
    this.known -= count;
    this.index += count;
    if (this.index < this.capacity) return;
    this.index -= this.capacity;
    this.#lap = this.capacity - this.#lap;
  }

  /** Shows the other end how far this one is. */
  publish(): void {
    if (this.#closed) return;
    // The exchange also tells whether the other end is asleep, so one atomic does for both.
    const old = Atomics.exchange(this.header, this.own, this.index + this.#lap);
    if ((old & ASLEEP) !== 0) Atomics.notify(this.header, this.own);
  }

  close(): void {
    this.#closed = true;
    this.known = 0;
    Atomics.store(this.header, this.own, (this.index + this.#lap) | CLOSED);
    // The second wakes a wait of this end's own.
    for (const word of [this.own, this.other]) Atomics.notify(this.header, word);
  }

  /** Refuses a record or a wait that the ring could never satisfy. */
  checkCount(action: string, count: number): void {
    if (Number.isInteger(count) && count >= 0 && count <= this.capacity) return;
    throw wrongNumber(action, `at most the ring's capacity of ${this.capacity} items`, count);
  }

  wait(options: WaitOptions): WaitResult {
    for (const naps = this.#naps(options);;) {
      const { done, value } = naps.next();
      if (done) return value;
      try {
        Atomics.wait(this.header, this.other, ...value);
      } catch (cause) {
        throw new Error("Cannot wait: this thread may not block; use waitAsync", { cause });
      }
    }
  }

  async waitAsync(options: WaitOptions): Promise<WaitResult> {
    // A host does not count a waiting `Atomics` as work, and would exit without this timer.
    const keepAlive = globalThis.setInterval?.(() => {}, 1000);
    try {
      for (const naps = this.#naps(options);;) {
        const { done, value } = naps.next();
        if (done) return value;
        const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
        await (waitAsync?.(this.header, this.other, ...value).value ??
          new Promise((wake) => setTimeout(wake, 1)));
      }
    } finally {
      globalThis.clearInterval?.(keepAlive);
    }
  }

  /** Yields a value of the other's word to sleep on, and for how long, until the wait is over. */
  *#naps(options: WaitOptions): Generator<[number, number], WaitResult> {
    checkOptions("wait", options, ["count", "timeout"]);
    const { count = 1, timeout = Infinity } = options;
    const { header, other } = this;
    this.checkCount("wait", count);
    if (typeof timeout !== "number" || !(timeout >= 0)) {
      throw wrongNumber("wait", "a timeout of 0 or more", timeout);
    }
    this.publish();
    for (const deadline = now() + timeout;;) {
      const word = Atomics.load(header, other);
      const gone = (word & CLOSED) !== 0;
      if (this.#closed || gone && this.own === PRODUCER_WORD) return "closed";
      if (this.#learn(word) >= count) return "ok";
      if (gone) return "closed";
      const left = deadline - now();
      if (left <= 0) return "timed-out";
      if (Atomics.compareExchange(header, other, word, word | ASLEEP) === word) {
        yield [word | ASLEEP, left];
      }
    }
  }

  #learn(word: number): number {
    // The producer may run a whole capacity ahead of the consumer.
    const limit = (word & POSITION) + (this.own === PRODUCER_WORD ? this.capacity : 0);
    this.known = (limit - this.index - this.#lap + 2 * this.capacity) % (2 * this.capacity);
    return this.known;
  }
}

/** An AudioWorklet has no `performance`, and no timers either. */
function now(): number {
  return (globalThis.performance ?? Date).now();
}

type WaitAsync = (
  array: Int32Array,
  index: number,
  value: number,
  timeout: number,
) => { value: unknown };
