// The index, from the outside in:
//
//   level/   bodies by size class, each a grid of float64 columns sorted by bucket
//   build/   reads bodies from any arrays, checks them and sorts them into a level
//   search/  one body or ray against a level, four entries at a time or singly
//   pairs/   every body against every other
//   simd/    the inner loops of those two, in WebAssembly

import type { IdFilter, Living } from "./level/level.ts";
import { checkFunction, checkId, checkOptions, wrongNumber } from "../errors/refusal.ts";
import { checkBox } from "../geometry/box.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { checkDistance, Ray } from "../geometry/ray.ts";
import { Body, checkSize } from "./body.ts";
import { checkIds } from "./build/extent.ts";
import { type Contact, contactOf } from "./contact.ts";
import { Filing, Levels } from "./level/levels.ts";
import { IDS } from "./level/shape.ts";
import { occupancy, type SpatialStats } from "./occupancy.ts";
import {
  type BodyColumns,
  type BodyFilter,
  filterOf,
  optionsOf,
  outOf,
  type SearchOptions,
  sourcePartOf,
} from "./options.ts";
import { forEachPair, listPairs, type Pairs } from "./pairs/all_pairs.ts";
import { PairList } from "./pairs/pair_list.ts";
import { sweepBox } from "./search/box_sweep.ts";
import { NarrowGaps } from "./search/narrow_gap.ts";
import { Nearest } from "./search/nearest.ts";
import { Probe } from "./search/probe.ts";
import { type BodyHit, Raycast } from "./search/raycast.ts";
import { aimAtCell, type Refinement, search, sift, touchesBox } from "./search/regions.ts";
import { sweepPoint } from "./search/point_sweep.ts";
import { type Cast, isAtRest, Sweep, type SweepHit } from "./search/sweep.ts";

const SEARCH_OPTIONS = ["out", "filter"];
const NEAREST_OPTIONS = ["out", "filter", "maxDistance"];
const SWEEP_OPTIONS = ["filter", "radius", "halfX", "halfY", "halfZ"];

/**
 * Points, spheres and boxes under numeric ids, in 2D or 3D, found by place. Results are exact, hold no
 * duplicates and, but for `nearest`, come in an order fixed by the last rebuild and the writes since. Touching counts as a hit. A read fills
 * `out`, which it empties first, or else a new array. Its cost follows the cells that it covers, and
 * is never more than that of a look at every body.
 *
 * @example
 * ```ts
 * import { SpatialHash } from "@denizen/denizen";
 *
 * const hash = new SpatialHash({ cellSize: 4 });
 * hash.set(7, { x: 1, y: 2 });
 * hash.set(8, { x: 30, y: 2 }, 25);
 * hash.inRadius({ x: 2, y: 2 }, 3); // 7 and 8
 * ```
 */
export class SpatialHash<Id extends number = number> {
  /** The width of a cell. About the distance of a usual query is best. */
  readonly cellSize: number;
  /**
   * @internal
   * @ignore
   */
  declare protected readonly levels: Levels;
  /**
   * @internal
   * @ignore
   */
  declare protected living: Living | undefined;
  readonly #probe = new Probe();
  #nearest: Nearest | undefined = undefined;
  #rayProbe: Probe | undefined = undefined;
  readonly #pairs = new PairList();

  /** An empty index. A position is in cell `Math.floor(v / cellSize)` on each axis. */
  constructor(options: { readonly cellSize: number }) {
    checkOptions("create a spatial index", options, ["cellSize"]);
    const { cellSize } = options;
    // Within these limits the square of every distance between cells is a normal float.
    if (typeof cellSize !== "number" || !(cellSize >= 1e-100 && cellSize <= 1e100)) {
      throw wrongNumber("create a spatial index", "a cellSize from 1e-100 to 1e100", cellSize);
    }
    this.cellSize = cellSize;
    this.levels = new Levels(cellSize);
    this.living = undefined;
  }

  /** The number of bodies. */
  get size(): number {
    return this.levels.all.reduce((size, level) => size + level.countIf(this.living), 0);
  }

  /** Adds a point or a sphere, or moves the body with that id, in amortized O(1). */
  set(id: Id, point: Point, radius = 0): void {
    checkId("set a body", id);
    checkPoint("set a body", point, this.cellSize);
    checkSize("set a body", "radius", radius);
    this.put(id, this.#probe.sphere(point, radius));
  }

  /** The same for a box between two corners, whose sides run along the axes. */
  setBox(id: Id, min: Point, max: Point): void {
    checkId("set a box", id);
    checkBox("set a box", min, max, this.cellSize);
    this.put(id, this.#probe.box(min, max));
  }

  /** Removes a body in amortized O(1), and returns whether it was there. */
  delete(id: Id): boolean {
    return typeof id === "number" && this.levels.delete(id);
  }

  /** Whether there is a body with the id. */
  has(id: Id): boolean {
    return typeof id === "number" && this.locate(id, new Filing());
  }

  /** Removes every body, and gives the memory back. */
  clear(): void {
    this.levels.clear();
    this.#pairs.release();
  }

  /** Replaces every body, in O(n). It is the fast way when most of them have moved. */
  rebuild(columns: BodyColumns): void {
    const part = sourcePartOf(columns);
    checkIds("rebuild", part.columns[IDS].array!);
    this.levels.build("rebuild", [part]);
  }

  /** The points in the cell that holds `point`, and the spheres and boxes that touch that cell. */
  inCell(point: Point, out?: Id[] | SearchOptions<Id>): Id[] {
    checkPoint("search a cell", point, this.cellSize);
    return this.#search(out, aimAtCell(this.#probe, point, this.cellSize));
  }

  /** The bodies that touch a box. */
  inBox(min: Point, max: Point, out?: Id[] | SearchOptions<Id>): Id[] {
    checkBox("search a box", min, max, this.cellSize);
    this.#probe.box(min, max);
    return this.#search(out, touchesBox);
  }

  /** The bodies whose surface is at most `radius` from `center`. */
  inRadius(center: Point, radius: number, out?: Id[] | SearchOptions<Id>): Id[] {
    checkPoint("search a radius", center, this.cellSize);
    checkDistance("search a radius", radius);
    this.#probe.sphere(center, radius);
    return this.#search(out, undefined);
  }

  /**
   * The `k` bodies whose surfaces are nearest to `center`, or all if fewer are within `maxDistance`.
   * The nearest comes first, and of two that are equally near, the lesser id.
   */
  nearest(
    center: Point,
    k: number,
    out?: Id[] | SearchOptions<Id> & { readonly maxDistance?: number | undefined },
  ): Id[] {
    const action = "find the nearest";
    checkPoint(action, center, this.cellSize);
    if (!(Number.isInteger(k) && k >= 0) && k !== Infinity) {
      throw wrongNumber(action, "a count of 0 or more", k);
    }
    const { filter, maxDistance = Infinity } = optionsOf(out, NEAREST_OPTIONS);
    const found = outOf(out);
    checkDistance(action, maxDistance);
    // It is taken for the time of the search, since a filter may start another.
    const nearest = this.#nearest ?? new Nearest();
    this.#nearest = undefined;
    nearest.probe.sphere(center, 0);
    this.#seek(filter, (filter) => nearest.find(this.levels.all, k, maxDistance, filter, found));
    this.#nearest = nearest;
    return found;
  }

  /**
   * The first body on a ray, or with a `radius` the first that a sphere moving along it touches.
   * `direction` may have any length, and `maxDistance` may be infinite.
   */
  raycast(
    origin: Point,
    direction: Point,
    maxDistance: number,
    options: {
      readonly filter?: BodyFilter<Id> | undefined;
      readonly radius?: number | undefined;
    } = {},
  ): BodyHit<Id> | undefined {
    const ray = new Ray(origin, direction, maxDistance, this.cellSize);
    checkOptions("raycast", options, ["filter", "radius"]);
    const { filter, radius = 0 } = options;
    checkSize("raycast", "radius", radius);
    return this.#seek(filter, (filter) => this.#cast(new Raycast(ray, radius, filter)));
  }

  /**
   * The first body that stops a mover whose centre goes from `from` by `motion`, or `undefined` if it gets all
   * the way. A `radius` makes the mover a sphere, the halves of its sides make it a box, and both a rounded box.
   * A body that the mover slides along or leaves does not stop it, and nothing stops one at rest.
   */
  sweep(
    from: Point,
    motion: Point,
    options: {
      readonly filter?: BodyFilter<Id> | undefined;
      readonly radius?: number | undefined;
      readonly halfX?: number | undefined;
      readonly halfY?: number | undefined;
      readonly halfZ?: number | undefined;
    } = {},
  ): SweepHit<Id> | undefined {
    checkPoint("sweep", from, this.cellSize);
    checkOptions("sweep", options, SWEEP_OPTIONS);
    const { filter, radius = 0, halfX = 0, halfY = 0, halfZ = 0 } = options;
    checkSize("sweep", "radius", radius);
    checkSize("sweep", "halfX", halfX);
    checkSize("sweep", "halfY", halfY);
    checkSize("sweep", "halfZ", halfZ);
    const atRest = isAtRest(motion);
    return this.#seek(filter, (filter) => {
      if (atRest) return undefined;
      const ray = new Ray(from, motion, Infinity, this.cellSize);
      const cast: Cast<Id> = (reach, mover) => {
        const search = new Raycast(ray, reach, filter, mover);
        search.limit = ray.length / ray.scale;
        const hit = this.#cast(search);
        return hit && { id: hit.id, distance: hit.distance, body: search.struck! };
      };
      if (halfX + halfY + halfZ > 0) return sweepBox(ray, [halfX, halfY, halfZ], radius, cast);
      if (radius === 0) return sweepPoint(ray, this.cellSize, cast);
      const sphere = new Sweep(ray, radius);
      return new NarrowGaps(sphere, sphere, radius).firstHit(cast);
    });
  }

  /**
   * Visits once each pair whose surfaces are at most `distance` apart. `visit` may read and change
   * the index: the pairs are those of the start, less any with a body that has been deleted since.
   */
  forEachPair(distance: number, visit: (a: Id, b: Id) => void): void {
    checkDistance("forEachPair", distance);
    checkFunction("forEachPair", visit);
    forEachPair(this.levels, distance, this.living, visit as (a: number, b: number) => void);
  }

  /**
   * The same pairs in the same order, all at once, in arrays that are valid until the next call.
   * More than 16,777,216 are refused with a `RangeError`.
   */
  pairs(distance: number): Pairs<Id> {
    checkDistance("list the pairs", distance);
    return listPairs(this.levels, distance, this.living, this.#pairs) as Pairs<Id>;
  }

  /** The shortest way to part two bodies, or `undefined` if they do not touch or one is not here. */
  contact(a: Id, b: Id): Contact | undefined {
    checkId("find a contact", a);
    checkId("find a contact", b);
    const filing = new Filing();
    if (a === b || !this.locate(a, filing)) return undefined;
    const first = filing.level!.entries.read(filing.entry, new Body());
    if (!this.locate(b, filing)) return undefined;
    return contactOf(first, filing.level!.entries.read(filing.entry, new Body()));
  }

  /** How the bodies are spread, to judge the cell size by, in O(n). */
  stats(): SpatialStats {
    return occupancy(this.levels.all, this.living);
  }

  /**
   * Stores a body that has been checked.
   *
   * @internal
   * @ignore
   */
  protected put(id: Id, body: Body): void {
    this.levels.set(id, body);
  }

  /**
   * @internal
   * @ignore
   */
  protected locate(id: Id, filing: Filing): boolean {
    return this.levels.find(id, filing);
  }

  /**
   * Checks a user's filter.
   *
   * @internal
   * @ignore
   */
  protected admit(filter: BodyFilter<Id>): IdFilter {
    return filterOf(filter);
  }

  #search(given: Id[] | SearchOptions<Id> | undefined, refine: Refinement | undefined): Id[] {
    const { filter: chosen } = optionsOf(given, SEARCH_OPTIONS);
    const out = outOf(given);
    const filter = chosen === undefined ? this.living : this.admit(chosen);
    this.levels.plantTrees();
    search(this.levels, this.#probe, out, refine);
    if (filter !== undefined) sift(out, filter);
    return out;
  }

  /** Runs a search that calls a filter as it goes, during which that may use the index. */
  #seek<T>(given: BodyFilter<Id> | undefined, find: (filter: IdFilter | undefined) => T): T {
    const filter = given === undefined ? undefined : this.admit(given);
    this.levels.plantTrees();
    return filter === undefined ? find(this.living) : this.levels.pinning(() => find(filter));
  }

  #cast(cast: Raycast): BodyHit<Id> | undefined {
    const probe = this.#rayProbe ?? new Probe();
    this.#rayProbe = undefined;
    const hit = cast.find(this.levels.all, probe);
    this.#rayProbe = probe;
    return hit as BodyHit<Id> | undefined;
  }
}
