import { checkArray, checkFunction } from "../errors/refusal.ts";
import type { NumericArray } from "../memory/numeric_type.ts";
import { RingEnd, type WaitOptions, type WaitResult } from "./ring_end.ts";

/**
 * The reading end of a ring. There must be one at most.
 *
 * @example
 * ```ts
 * import { createRing, RingConsumer, RingProducer } from "@denizen/denizen";
 *
 * const buffer = createRing("i32", 64);
 * const consumer = new RingConsumer(buffer);
 * new RingProducer(buffer).push(7); // usually on another thread
 * if (await consumer.waitAsync() === "ok") consumer.pop(); // 7
 * ```
 */
export class RingConsumer {
  readonly #end: RingEnd;

  /** Opens a buffer from `createRing`. */
  constructor(buffer: SharedArrayBuffer) {
    this.#end = new RingEnd(buffer, false);
  }

  /** How many items the ring holds when full. */
  get capacity(): number {
    return this.#end.capacity;
  }

  /** Whether either end has closed. There may still be items to read. */
  get closed(): boolean {
    return this.#end.closed;
  }

  /** The next item, or `undefined` if the ring is empty. */
  pop(): number | undefined {
    const end = this.#end;
    if (end.available(1) === 0) return undefined;
    const value = end.items[end.index];
    end.advance(1);
    end.publish();
    return value;
  }

  /** Moves as many items as there are, and as fit, to the start of `out`, and returns how many. */
  popMany(out: { readonly length: number; [index: number]: number }): number {
    checkArray("popMany", out);
    const end = this.#end;
    const { items, index } = end;
    const count = Math.min(out.length, end.available(out.length));
    if (count === 0) return 0;
    const first = Math.min(count, end.capacity - index);
    copy(items.subarray(index, index + first), out, 0);
    if (first < count) copy(items.subarray(0, count - first), out, first);
    end.advance(count);
    end.publish();
    return count;
  }

  /** Fills all of `out`, or else takes nothing and returns `false`. */
  popRecord(out: { readonly length: number; [index: number]: number }): boolean {
    checkArray("popRecord", out);
    this.#end.checkCount("popRecord", out.length);
    return this.#end.available(out.length) >= out.length && this.popMany(out) === out.length;
  }

  /** Takes and visits each item that is there at the start, and returns how many. */
  drain(visit: (value: number) => void): number {
    checkFunction("drain", visit);
    const end = this.#end;
    const total = end.available(end.capacity);
    let count = 0;
    try {
      for (; count < total && end.known > 0; count++) {
        const value = end.items[end.index];
        end.advance(1);
        visit(value);
      }
    } finally {
      if (total > 0) end.publish();
    }
    return count;
  }

  /** Blocks until there are items. A browser allows that only in a worker. */
  wait(options: WaitOptions = {}): WaitResult {
    return this.#end.wait(options);
  }

  /** The same as {@linkcode wait}, as a promise, for the main thread. */
  waitAsync(options: WaitOptions = {}): Promise<WaitResult> {
    return this.#end.waitAsync(options);
  }

  /** Ends any wait, and tells the producer that nothing more will be read. */
  close(): void {
    this.#end.close();
  }
}

function copy(items: NumericArray, out: { [index: number]: number }, at: number): void {
  if (ArrayBuffer.isView(out)) (out as NumericArray).set(items, at);
  else for (let i = 0; i < items.length; i++) out[at + i] = items[i];
}
