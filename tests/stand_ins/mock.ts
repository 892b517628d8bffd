// The functions of @std/testing/mock that the tests use, for machines that cannot reach JSR.
import { mock } from "node:test";
import { assertEquals } from "./assert.ts";

export interface Spy<Args extends unknown[] = unknown[], Return = unknown> {
  (...args: Args): Return;
  readonly calls: { args: Args; returned?: Return }[];
}

export function spy<Args extends unknown[], Return = undefined>(
  fn: (...args: Args) => Return = () => undefined as Return,
): Spy<Args, Return> {
  const mocked = mock.fn(fn);
  return Object.defineProperty((...args: Args) => mocked(...args), "calls", {
    get: () => mocked.mock.calls.map((call) => ({ args: call.arguments, returned: call.result })),
  }) as Spy<Args, Return>;
}

export function assertSpyCalls<Args extends unknown[], Return>(
  spy: Spy<Args, Return>,
  expectedCalls: number,
): void {
  assertEquals(spy.calls.length, expectedCalls);
}
