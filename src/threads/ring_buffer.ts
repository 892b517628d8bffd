import { wrongNumber, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import {
  ARRAY_CLASSES,
  isNumericType,
  type NumericArray,
  type NumericType,
} from "../memory/numeric_type.ts";
import { checkSharedMemory } from "../memory/shared_memory.ts";

// The parts are 128 bytes apart, so that no two share a cache line, even where lines are that wide:
//
//   0                             128                  256                  384
//   [ magic | type | capacity ... | producer's word ... | consumer's word ... | items ... ]
//
// A word is [ closed: bit 30 | the other end is asleep: bit 29 | position: 29 bits ]. A position
// counts from 0 to twice the capacity, which tells full from empty and never overflows.

export const PRODUCER_WORD = 32;
export const CONSUMER_WORD = 64;
const ITEMS_AT = 384;
const MAGIC = 0x525a4e44; // "DNZR"
const MAX_CAPACITY = 268_435_456;

/**
 * Shared memory for a lock-free queue between one `RingProducer` and one `RingConsumer`. It holds
 * exactly `capacity` items, which may be any number from 1 to 2^28.
 *
 * @example
 * ```ts
 * import { createRing, RingConsumer, RingProducer } from "@denizen/denizen";
 *
 * const buffer = createRing("i32", 100); // post it to a worker
 * new RingProducer(buffer).push(7);
 * new RingConsumer(buffer).pop(); // 7
 * ```
 */
export function createRing(type: NumericType, capacity: number): SharedArrayBuffer {
  const action = "create a ring";
  const types = Object.keys(ARRAY_CLASSES);
  if (!isNumericType(type)) throw wrongType(action, `one of ${types.join(", ")}`, type);
  if (!Number.isInteger(capacity) || capacity < 1 || capacity > MAX_CAPACITY) {
    throw wrongNumber(action, `a capacity from 1 to ${MAX_CAPACITY}`, capacity);
  }
  checkSharedMemory(action);
  const buffer = new SharedArrayBuffer(ITEMS_AT + capacity * ARRAY_CLASSES[type].BYTES_PER_ELEMENT);
  new Int32Array(buffer, 0, 3).set([MAGIC, types.indexOf(type), capacity]);
  return buffer;
}

/** The header and the items of a ring, or an error if the buffer is none. */
export function openRing(buffer: SharedArrayBuffer): { header: Int32Array; items: NumericArray } {
  checkSharedMemory("open a ring");
  if (isInstance(buffer, SharedArrayBuffer) && buffer.byteLength > ITEMS_AT) {
    const header = new Int32Array(buffer, 0, ITEMS_AT / 4);
    const [magic, type, capacity] = header;
    const Class = Object.values(ARRAY_CLASSES)[type];
    if (magic === MAGIC && buffer.byteLength === ITEMS_AT + capacity * Class?.BYTES_PER_ELEMENT) {
      return { header, items: new Class(buffer, ITEMS_AT, capacity) };
    }
  }
  throw wrongType("open a ring", "a buffer from createRing", buffer);
}
