/**
 * Deep equality by the rules of @std/assert. Unlike Node's, it takes 0 and -0 as equal at any depth,
 * and reads everything that an instance has or inherits, getters included.
 */
export function equal(a: unknown, b: unknown, entered = new Map<object, object>()): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || prototypeOf(a) !== prototypeOf(b)) return false;
  if (entered.get(a) === b) return true;
  entered.set(a, b);
  const same = haveEqualContents(a, b, (x, y) => equal(x, y, entered));
  // Matching the members of sets goes on after a mismatch, and may meet this pair again.
  if (!same) entered.delete(a);
  return same;
}

type Compare = (a: unknown, b: unknown) => boolean;

function haveEqualContents<T extends object>(a: T, b: T, same: Compare): boolean {
  if (a instanceof WeakMap || a instanceof WeakSet) {
    throw new TypeError(`Cannot compare a ${a.constructor.name}`);
  }
  if (a instanceof Date) return same(a.valueOf(), b.valueOf());
  if (a instanceof WeakRef) return same(a.deref(), (b as typeof a).deref());
  if ([RegExp, URL, URLSearchParams].some((type) => a instanceof type)) return `${a}` === `${b}`;
  const [left, right] = [a, b].map(elementsOf);
  if (left && right) return left.length === right.length && left.every((x, i) => same(x, right[i]));
  if (Object.keys(a).length !== Object.keys(b).length) return false;
  if (a instanceof Map || a instanceof Set) return haveEqualEntries(a, b as typeof a, same);
  return [...new Set([...keysOf(a), ...keysOf(b)])].every((key) =>
    key in a && key in b && same(Reflect.get(a, key), Reflect.get(b, key))
  );
}

function haveEqualEntries<T extends Map<unknown, unknown> | Set<unknown>>(
  a: T,
  b: T,
  same: Compare,
): boolean {
  const unmatched = new Map(b.entries());
  return a.size === b.size &&
    [...a.entries()].every(([key, value]) =>
      (isObject(key) ? [...unmatched.keys()] : [key]).some((other) =>
        same(key, other) && same(value, unmatched.get(other)) && unmatched.delete(other)
      )
    );
}

/** The numbers of a typed array, or the bytes of a buffer. */
function elementsOf(value: object): Uint8Array | undefined {
  if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) {
    return new Uint8Array(value);
  }
  return ArrayBuffer.isView(value) && "length" in value ? value as Uint8Array : undefined;
}

function keysOf(value: object): PropertyKey[] {
  const parent = prototypeOf(value), own = Reflect.ownKeys(value);
  return parent === Object.prototype || parent === Array.prototype
    ? own
    : [...own, ...keysOf(parent)];
}

function prototypeOf(value: object): object {
  return Object.getPrototypeOf(value) ?? Object.prototype;
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}
