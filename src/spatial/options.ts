import { checkArray, checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import type { NumericArray } from "../memory/numeric_type.ts";
import { HALVES, SourcePart } from "./build/body_source.ts";
import type { IdFilter } from "./level/level.ts";
import { Y } from "./level/shape.ts";

/** Bodies as columns of one length. They are copied, so they may change afterwards. */
export interface BodyColumns {
  /** Distinct finite numbers. */
  readonly ids: ArrayLike<number>;
  /** The first axis of each centre. */
  readonly x: ArrayLike<number>;
  /** The second axis. */
  readonly y: ArrayLike<number>;
  /** The third axis, or all 0. */
  readonly z?: ArrayLike<number> | undefined;
  /** The radii, or all 0. On a box, a radius rounds it outward. */
  readonly radius?: ArrayLike<number> | undefined;
  /** Half the width of each box, or all 0. */
  readonly halfX?: ArrayLike<number> | undefined;
  /** Half its size on the second axis. */
  readonly halfY?: ArrayLike<number> | undefined;
  /** Half its size on the third axis. */
  readonly halfZ?: ArrayLike<number> | undefined;
}

/** Which bodies a search may find: a function of the id, or anything with `has`, such as a query. */
export type BodyFilter<Id extends number = number> = ((id: Id) => boolean) | {
  has(id: Id): boolean;
};

/** What a search takes in place of `out`. */
export interface SearchOptions<Id extends number = number> {
  /** The array to fill, in place of a new one. */
  readonly out?: Id[] | undefined;
  /** Leaves out the bodies that it refuses. It may use the index. */
  readonly filter?: BodyFilter<Id> | undefined;
}

const NO_OPTIONS: SearchOptions<never> = {};

/** A search's options, or none if it was given an array or nothing. */
export function optionsOf<T extends object>(
  given: T | unknown[] | undefined,
  known: readonly string[],
): Partial<T> {
  if (given === undefined || Array.isArray(given)) return NO_OPTIONS as Partial<T>;
  if (typeof given !== "object" || given === null || Symbol.iterator in given) {
    throw wrongType("search", `an array as out, or an object with ${known.join(", ")}`, given);
  }
  checkOptions("search", given, known);
  return given;
}

/** The array that a search is to fill. */
export function outOf<Id extends number>(given: Id[] | SearchOptions<Id> | undefined): Id[] {
  if (Array.isArray(given)) return given;
  const { out = [] } = given ?? NO_OPTIONS;
  if (!Array.isArray(out)) throw wrongType("search", "an array as out", out);
  return out;
}

/** A user's filter in the form that searches take, or an error. */
export function filterOf(given: BodyFilter<never>): IdFilter {
  if (typeof given !== "function" && typeof given?.has !== "function") {
    throw wrongType("search", "a function, a query or a Set as filter", given);
  }
  const filter = given as BodyFilter;
  return { accepts: (id) => typeof filter === "function" ? filter(id) : filter.has(id) };
}

/** A user's columns as the one part of a source, or an error. Their values are checked later. */
export function sourcePartOf(columns: BodyColumns): SourcePart {
  const checked = (name: keyof BodyColumns): NumericArray => {
    const column = columns?.[name];
    checkArray("rebuild", column, `an array as ${name}`);
    if (column.length !== columns.ids.length) {
      throw wrongNumber("rebuild", `${columns.ids.length} items in ${name}`, column.length);
    }
    if (ArrayBuffer.isView(column) && typeof column[0] !== "bigint") {
      return column as unknown as NumericArray;
    }
    const odd = Array.prototype.findIndex.call(column, (item) => typeof item !== "number");
    if (odd >= 0) throw wrongType("rebuild", `a number as ${name}[${odd}]`, column[odd]);
    return new Float64Array(column);
  };
  const part = new SourcePart();
  (["ids", "x", "y", "z", "radius", ...HALVES] as const).forEach((name, c) => {
    if (c <= Y || columns[name] !== undefined) part.columns[c].point(checked(name));
  });
  part.length = columns.ids.length;
  return part;
}
