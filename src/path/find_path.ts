import type { Cell } from "../collections/cell.ts";
import { checkBoolean, checkOptions, wrongNumber } from "../errors/refusal.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { type MoveOptions, toWeigh, type Weigh } from "./moves.ts";
import { PathSearch } from "./path_search.ts";
import { Moves } from "./tiles.ts";

/** A way from cell to cell. */
export interface Path {
  /** Every cell on it, from the start to the goal. */
  readonly cells: Cell[];
  /** The sum of its steps: 1, √2 or √3 each, times the `cost` of the cell entered. */
  readonly cost: number;
}

/** A way to the goal, or else to the closest cell found. */
export interface PartialPath extends Path {
  /** `"blocked"` if there is no way, and `"gave-up"` if `maxVisited` came first. */
  readonly status: "found" | "blocked" | "gave-up";
}

/** How {@linkcode findPath} may move, and how long it may look. */
export interface PathOptions extends MoveOptions {
  /** With 2, the path keeps to one `z`. By default it is 2 if an end has no `z` and neither is off 0. */
  readonly dimensions?: 2 | 3 | undefined;
  /** Gives up after stepping on from this many cells: 1,048,576 by default, 8,388,608 at most. */
  readonly maxVisited?: number | undefined;
  /**
   * Trusts the estimate of the rest of the way this much more: 1 by default. It visits far fewer cells, for a
   * path of at most `weight` times the least cost. Make it the usual `cost` of a cell, or more.
   */
  readonly weight?: number | undefined;
  /** Gives a {@linkcode PartialPath} whenever the start is free. */
  readonly partial?: boolean | undefined;
}

const MOST_VISITED = 8_388_608;
/** Most searches end sooner than this, so up to here the goal's side gets little of the time. */
const LONG_SEARCH = 16_384;
/** Searches of up to this many tiles, about 1 kB each, are kept, which saves growing new ones. */
const SPARE_TILES = 1024;

const spares: PathSearch[] = [];
const allMoves: Moves[] = [];

/** With `partial`: a path to the goal or else to the closest cell found, if the start is free. */
export function findPath(
  start: Point,
  goal: Point,
  isFree: (x: number, y: number, z: number) => boolean,
  options: PathOptions & { readonly partial: true },
): PartialPath | undefined;
/**
 * The cheapest path by A*, or `undefined` if there is none, an end is not free, or the search gives
 * up. Fractions are floored.
 *
 * @example
 * ```ts
 * import { findPath } from "@denizen/denizen";
 *
 * const isFree = (x: number, y: number) => x !== 1 || y > 0;
 * findPath({ x: 0, y: 0 }, { x: 2, y: 0 }, isFree)?.cost; // 4
 * ```
 */
export function findPath(
  start: Point,
  goal: Point,
  isFree: (x: number, y: number, z: number) => boolean,
  options?: PathOptions,
): Path | undefined;
export function findPath(
  start: Point,
  goal: Point,
  isFree: (x: number, y: number, z: number) => boolean,
  options: PathOptions = {},
): Path | PartialPath | undefined {
  const action = "find a path";
  checkPoint(action, start, 1);
  checkPoint(action, goal, 1);
  checkOptions(action, options, [
    "diagonal",
    "dimensions",
    "maxVisited",
    "cost",
    "partial",
    "weight",
  ]);
  const weigh = toWeigh(action, isFree, options);
  const { diagonal = false, maxVisited = 1_048_576, partial = false, weight = 1 } = options;
  if (!(Number.isFinite(weight) && weight >= 1)) {
    throw wrongNumber(action, "a finite weight of 1 or more", weight);
  }
  checkBoolean(action, "partial", partial);
  if (typeof maxVisited !== "number" || !(maxVisited >= 0)) {
    throw wrongNumber(action, "a maxVisited of 0 or more", maxVisited);
  }
  const [from, to] = [start, goal].map(({ x, y, z = 0 }) => (
    { x: Math.floor(x) | 0, y: Math.floor(y) | 0, z: Math.floor(z) | 0 }
  ));
  const isFlat = (start.z === undefined || goal.z === undefined) && from.z === to.z;
  const { dimensions = isFlat ? 2 : 3 } = options;
  if (dimensions !== 2 && dimensions !== 3) {
    throw wrongNumber(action, "2 or 3 dimensions", dimensions);
  }
  if (dimensions === 2 && from.z !== to.z) {
    throw wrongNumber(`${action} in 2D`, `the goal at z = ${from.z}, as the start is`, to.z);
  }
  if (weigh(from.x, from.y, from.z) === Infinity) return undefined;
  const kind = 2 * dimensions + Number(diagonal);
  allMoves[kind] ??= new Moves(dimensions === 3, diagonal);
  const moves = allMoves[kind];
  const limit = Math.min(maxVisited, MOST_VISITED);
  // Beyond this the search is no greedier, and its sums could overflow.
  const trust = Math.min(weight, 1e100);
  const forward = (spares.pop() ?? new PathSearch()).begin(from, to, moves, trust);
  const backward = (spares.pop() ?? new PathSearch()).begin(to, from, moves, trust);
  const status = weigh(to.x, to.y, to.z) === Infinity
    ? "blocked"
    : searchBothSides(forward, backward, weigh, limit);
  if (partial && status === "blocked") approach(forward, weigh, limit);
  const path = partial ? { ...forward.path(), status } : status === "found" && forward.path();
  for (const search of [backward, forward]) {
    if (search.tiles.count <= SPARE_TILES && spares.length < 2) spares.push(search);
  }
  return path || undefined;
}

/** Takes turns, so that finding that there is no way costs in step with the smaller side. */
function searchBothSides(
  forward: PathSearch,
  backward: PathSearch,
  weigh: Weigh,
  limit: number,
): PartialPath["status"] {
  for (let turn = 1024;; turn += turn >> 1) {
    const outcome = forward.run(weigh, Math.min(turn, limit));
    if (outcome !== "unfinished") return outcome === "found" ? "found" : "blocked";
    const share = Math.min(turn, limit) / (turn < LONG_SEARCH ? 32 : 2);
    if (backward.closestEstimate > 0 && backward.run(weigh, share) === "none") return "blocked";
    if (turn >= limit) return "gave-up";
  }
}

/** Goes on towards a goal that is out of reach, until getting closer is impossible or long overdue. */
function approach(search: PathSearch, weigh: Weigh, limit: number): void {
  while (search.closestEstimate > 1.001) {
    const patience = Math.min(4 * LONG_SEARCH + 2 * search.closestAfter, limit);
    if (search.visited + 1 > patience) return;
    if (search.run(weigh, Math.min(search.visited + 64, patience)) === "none") return;
  }
}
