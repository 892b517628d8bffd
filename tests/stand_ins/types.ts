// The parts of @std/testing/types that the tests use, for machines that cannot reach JSR.

/** Compiles only if `expectTrue` is the value of `T`. */
export function assertType<T extends boolean>(_expectTrue: T): void {}

/** Whether two types are the same, and not merely assignable to each other. */
export type IsExact<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2)
  ? true
  : false;
