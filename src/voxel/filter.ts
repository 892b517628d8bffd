import { checkOptions, wrongType } from "../errors/refusal.ts";

/** Whether a value other than 0 stops a ray or a box. With no filter, all do. */
export type Filter = ((value: number) => boolean) | undefined;

const OPTIONS = ["filter"];

export function blocks(value: number, filter: Filter): boolean {
  return value !== 0 && (filter === undefined || filter(value));
}

/**
 * The filter in a user's options, or an error. `next` is the argument after them. As the callback of
 * `map` and the like, a call gets an index, a key or the collection in their place.
 */
export function filterIn(action: string, options: unknown, next: unknown): Filter {
  if (options === undefined || typeof options === "number" || next !== undefined) return undefined;
  return checkedFilter(action, options);
}

function checkedFilter(action: string, options: unknown): Filter {
  if (Symbol.iterator in Object(options)) {
    // A callback's collection holds points or boxes. A list of values was meant as the filter.
    const [item] = options as Iterable<unknown>;
    if (typeof item === "object") return undefined;
    throw wrongType(action, "options, such as { filter: values }", options);
  }
  checkOptions(action, options, OPTIONS);
  const { filter } = options as { filter?: ReadonlySet<number> | Filter };
  if (filter === undefined || typeof filter === "function") return filter;
  if (typeof filter?.has === "function") return (value) => filter.has(value);
  throw wrongType(action, "a Set or a function as filter", filter);
}
