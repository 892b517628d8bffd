/**
 * A number from 0 up to 1. The dice's state is a field of `holder`, such as a `u32` of a resource, so
 * that it can be saved with a game.
 */
export function roll<Field extends string>(holder: Record<Field, number>, field: Field): number {
  holder[field] = Math.imul(holder[field], 1664525) + 1013904223 >>> 0;
  return holder[field] / 2 ** 32;
}
