/** The key under which one of the library's objects says what it is. */
export const DESCRIPTION: unique symbol = /* @__PURE__ */ Symbol();

/** A longer string is cut short. It may be a whole save. */
const LONGEST = 200;

/** A value as an error message shows it. Never throws. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST ? `${value.slice(0, LONGEST)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if (DESCRIPTION in value) return value[DESCRIPTION] as string;
  return ArrayBuffer.isView(value) ? value.constructor.name : "an object";
}

/** Whether a value is an `Error`, whichever realm it is from. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

/** The error for a value of the wrong type. */
export function wrongType(action: string, expected: string, value: unknown): TypeError {
  return new TypeError(`Cannot ${action}: expected ${expected}, got ${show(value)}`);
}

/** The error for a value that should be a number within bounds: a `TypeError` if it is no number. */
export function wrongNumber(action: string, expected: string, value: unknown): Error {
  const error = wrongType(action, expected, value);
  return typeof value === "number" ? new RangeError(error.message) : error;
}

/** Refuses an id that is no finite number. */
export function checkId(action: string, id: unknown): void {
  if (!Number.isFinite(id)) throw wrongNumber(action, "a finite number as id", id);
}

/** Refuses an option that is no boolean. */
export function checkBoolean(action: string, name: string, value: unknown): void {
  if (typeof value !== "boolean") throw wrongType(action, `a boolean as ${name}`, value);
}

/** Refuses a callback that is no function. */
export function checkFunction(action: string, value: unknown): void {
  if (typeof value !== "function") throw wrongType(action, "a function", value);
}

/** Refuses a value that is neither an array nor like one. */
export function checkArray(
  action: string,
  value: unknown,
  expected = "an array",
): asserts value is ArrayLike<unknown> {
  if (
    typeof value !== "object" || typeof (value as ArrayLike<unknown> | null)?.length !== "number"
  ) {
    throw wrongType(action, expected, value);
  }
}

/** Refuses options that are no object, or that have a key outside `known`, such as a typo. */
export function checkOptions(action: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw wrongType(action, `an object with ${known.join(", ")}`, options);
  }
  // Unlike `Object.keys`, this allocates nothing.
  for (const key in options) {
    if (known.includes(key) || !Object.hasOwn(options, key)) continue;
    throw wrongType(action, `one of ${known.join(", ")}`, key);
  }
}
