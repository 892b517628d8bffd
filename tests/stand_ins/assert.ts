// The functions of @std/assert that the tests use, for machines that cannot reach JSR.
import nodeAssert, { AssertionError } from "node:assert";
import { equal } from "./equal.ts";

type ErrorClass<E> = abstract new (...args: never[]) => E;

export function assert(condition: unknown, message = ""): asserts condition {
  if (!condition) throw new AssertionError({ message: message || "Expected a truthy value" });
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  if (equal(actual, expected)) return;
  // Node's message has a diff, wherever Node sees the difference too.
  nodeAssert.deepStrictEqual(actual, expected, ...message ? [message] : []);
  const [got, wanted] = [actual, expected].map((value) =>
    Deno.inspect(value, { getters: true, showHidden: true })
  );
  throw new AssertionError({ message: message ?? `Expected ${wanted}, got ${got}` });
}

export function assertStrictEquals<T>(actual: unknown, expected: T, message?: string): void {
  nodeAssert.strictEqual(actual, expected, ...message ? [message] : []);
}

export function assertAlmostEquals(
  actual: number,
  expected: number,
  tolerance: number,
  message?: string,
): void {
  assert(
    Object.is(actual, expected) || Math.abs(actual - expected) <= tolerance,
    message ?? `Expected ${actual} to be within ${tolerance} of ${expected}`,
  );
}

export function assertStringIncludes(actual: string, expected: string): void {
  assert(actual.includes(expected), `Expected "${actual}" to include "${expected}"`);
}

export function assertThrows<E extends Error>(
  fn: () => unknown,
  errorClass: ErrorClass<E>,
  includes = "",
): E {
  try {
    fn();
  } catch (error) {
    return checkError(error, errorClass, includes);
  }
  throw new AssertionError({ message: "Expected the function to throw" });
}

export async function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  errorClass: ErrorClass<E>,
  includes = "",
): Promise<E> {
  // Outside the `try`, because a function that throws rather than rejects fails the assertion.
  const promise = fn();
  try {
    await promise;
  } catch (error) {
    return checkError(error, errorClass, includes);
  }
  throw new AssertionError({ message: "Expected the promise to reject" });
}

function checkError<E extends Error>(error: unknown, type: ErrorClass<E>, includes: string): E {
  assert(error instanceof type, `Expected a ${type.name}, got ${error}`);
  assertStringIncludes(error.message, includes);
  return error;
}
