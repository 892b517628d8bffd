// These hold for @std/assert as well, so a machine that reaches JSR checks the cases themselves.
import { assertEquals, assertThrows } from "@std/assert";
import { assertEquals as standIn } from "./assert.ts";

const KEY = Symbol("key");

class Sealed {
  readonly #value: unknown;
  constructor(value: unknown) {
    this.#value = value;
  }
  get value(): unknown {
    return this.#value;
  }
}

/** Each puts a value in a place where a comparison has to look. */
const HOLDERS: Record<string, (value: number) => unknown> = {
  "a symbol key": (value) => ({ [KEY]: value }),
  "an array's property": (value) => Object.assign([1], { value }),
  "an array's symbol key": (value) => Object.assign([1], { [KEY]: value }),
  "an own getter": (value) => ({
    get value() {
      return value;
    },
  }),
  "a class's getter": (value) => new Sealed(value),
  "an inherited getter": ((Heir) => (value: number) => new Heir(value))(class extends Sealed {}),
  "a map's value": (value) => new Map([[1, new Sealed(value)]]),
  "a map's key": (value) => new Map([[{ value }, 1]]),
  "a set": (value) => new Set([value, { [KEY]: value }]),
  "a typed array": (value) => Float32Array.of(value),
  "a buffer": (value) => Uint8Array.of(value).buffer,
  "a date": (value) => new Date(value),
  "a pattern": (value) => new RegExp(`${value}`),
  "a cycle": (value) => {
    const ring: unknown[] = [];
    ring.push(ring, value);
    return ring;
  },
};

for (const [place, hold] of Object.entries(HOLDERS)) {
  Deno.test(`assertEquals() sees a difference in ${place}, other than the sign of 0`, () => {
    for (const check of [standIn, assertEquals]) {
      check({ nested: [hold(0)] }, { nested: [hold(-0)] });
      assertThrows(() => check(hold(1), hold(2)), Error);
      assertThrows(() => check({ nested: [hold(1)] }, { nested: [hold(2)] }), Error);
    }
  });
}

Deno.test("assertEquals() sees what only one side has", () => {
  const pairs: [unknown, unknown][] = [
    [{}, { [KEY]: undefined }],
    [{ a: undefined }, { b: undefined }],
    [[], Object.assign([], { extra: 1 })],
    [new Sealed(1), { value: 1 }],
    [Uint8Array.of(1), Int8Array.of(1)],
    [Uint8Array.of(1), Uint8Array.of(1, 0)],
    [new Map([[1, undefined]]), new Map([[2, undefined]])],
    [new Set([1]), new Set([1, 2])],
  ];
  for (const check of [standIn, assertEquals]) {
    for (const [a, b] of pairs) {
      assertThrows(() => check(a, b, "a note"), Error, "a note");
      assertThrows(() => check(b, a), Error);
    }
  }
});
