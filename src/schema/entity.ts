/**
 * A handle to an entity: a number below 2^53, so it fits a `Float64Array`, a `Map` key and JSON.
 * It reaches its own entity wherever the data moves, and is dead for good once that is despawned.
 */
export type Entity = number & { readonly __brand: "Entity" };

/** The handle that is never alive. It is the default of an `entity` field. */
export const NO_ENTITY = 0 as Entity;

/** A `Float64Array` whose items are handles. */
export interface EntityArray extends Float64Array {
  /** The handle at an index. */
  [index: number]: Entity;
  /** The handle at an index, which counts from the end if it is negative. */
  at(index: number): Entity | undefined;
  /** Visits the handles in order. */
  forEach(visit: (entity: Entity, index: number, array: this) => void, thisArg?: unknown): void;
  /** A copy of some of the handles. */
  slice(start?: number, end?: number): EntityArray & Float64Array<ArrayBuffer>;
  /** A view of some of the handles. */
  subarray(start?: number, end?: number): EntityArray;
  /** The handles in order. */
  [Symbol.iterator](): ArrayIterator<Entity>;
}
