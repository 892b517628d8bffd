import {
  checkArray,
  checkFunction,
  checkId,
  checkOptions,
  wrongNumber,
  wrongType,
} from "../errors/refusal.ts";
import { checkBox } from "../geometry/box.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { checkDistance, Ray } from "../geometry/ray.ts";
import { checkRadius } from "./bodies.ts";
import { Levels } from "./levels.ts";
import { nearest } from "./nearest.ts";
import { occupancy, type SpatialStats } from "./occupancy.ts";
import { forEachPair, type IdFilter } from "./pairs.ts";
import { Probe } from "./probe.ts";
import { type BodyHit, raycastBodies } from "./raycast_bodies.ts";
import { searchBox, searchCell, searchSphere } from "./search.ts";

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
  /** The radii, or all 0. */
  readonly radius?: ArrayLike<number> | undefined;
}

/**
 * Points and spheres under numeric ids, in 2D or 3D, found by place. Results are exact, hold no
 * duplicates and, but for `nearest`, have no set order. Touching counts as a hit. A read fills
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
  /** @internal */
  declare protected readonly levels: Levels;
  /** @internal */
  declare protected filter: IdFilter | undefined;
  readonly #probe = new Probe();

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
    this.filter = undefined;
  }

  /** The number of bodies. */
  get size(): number {
    return this.levels.all.reduce((size, level) => size + level.size, 0);
  }

  /** Adds a body, or moves the one with that id, in amortized O(1). */
  set(id: Id, point: Point, radius = 0): void {
    checkId("set a body", id);
    checkPoint("set a body", point, this.cellSize);
    checkRadius("set a body", radius);
    this.levels.set(id, this.#probe.aim(point.x, point.y, point.z ?? 0, radius));
  }

  /** Removes a body in amortized O(1), and returns whether it was there. */
  delete(id: Id): boolean {
    return typeof id === "number" && this.levels.delete(id);
  }

  /** Whether there is a body with the id. */
  has(id: Id): boolean {
    return typeof id === "number" && this.levels.has(id) && (this.filter?.accepts(id) ?? true);
  }

  /** Removes every body, and gives the memory back. */
  clear(): void {
    this.levels.clear();
  }

  /** Replaces every body, in O(n). It is the fast way when most of them have moved. */
  rebuild(columns: BodyColumns): void {
    checkColumns(columns);
    const bodies = this.levels.staging;
    bodies.count = 0;
    bodies.append(columns.ids, columns.x, columns.y, columns.z, columns.radius);
    bodies.checkIds("rebuild");
    this.levels.build("rebuild");
  }

  /** The points in the cell that holds `point`, and the spheres that touch that cell. */
  inCell(point: Point, out: Id[] = []): Id[] {
    checkPoint("search a cell", point, this.cellSize);
    searchCell(this.levels, this.#probe, point, this.filter, checkOut(out));
    return out;
  }

  /** The bodies that touch a box. */
  inBox(min: Point, max: Point, out: Id[] = []): Id[] {
    checkBox("search a box", min, max, this.cellSize);
    searchBox(this.levels, this.#probe, min, max, this.filter, checkOut(out));
    return out;
  }

  /** The bodies whose surface is at most `radius` from `center`. */
  inRadius(center: Point, radius: number, out: Id[] = []): Id[] {
    checkPoint("search a radius", center, this.cellSize);
    checkDistance("search a radius", radius);
    this.#probe.aim(center.x, center.y, center.z ?? 0, radius);
    searchSphere(this.levels, this.#probe, this.filter, checkOut(out));
    return out;
  }

  /** The `k` bodies whose surfaces are nearest to `center`, nearest first, or all if fewer. */
  nearest(center: Point, k: number, out: Id[] = []): Id[] {
    checkPoint("find the nearest", center, this.cellSize);
    if (!(Number.isInteger(k) && k >= 0) && k !== Infinity) {
      throw wrongNumber("find the nearest", "a count of 0 or more", k);
    }
    checkOut(out).length = 0;
    this.#probe.aim(center.x, center.y, center.z ?? 0, 0);
    for (const id of nearest(this.levels.all, this.#probe, k, this.filter)) out.push(id as Id);
    return out;
  }

  /** The first body on a ray. `direction` may have any length, and `maxDistance` may be infinite. */
  raycast(origin: Point, direction: Point, maxDistance: number): BodyHit<Id> | undefined {
    const ray = new Ray(origin, direction, maxDistance, this.cellSize);
    return raycastBodies(this.levels.all, this.#probe, ray, this.filter) as BodyHit<Id> | undefined;
  }

  /**
   * Visits once each pair whose surfaces are at most `distance` apart. `visit` may read and change
   * the index: the pairs are those of the start, less any with a body that has been deleted since.
   */
  forEachPair(distance: number, visit: (a: Id, b: Id) => void): void {
    checkDistance("forEachPair", distance);
    checkFunction("forEachPair", visit);
    forEachPair(this.levels, distance, this.filter, visit as (a: number, b: number) => void);
  }

  /** How the bodies are spread, to judge the cell size by, in O(n). */
  stats(): SpatialStats {
    this.levels.pack();
    return occupancy(this.levels.all);
  }
}

function checkOut(out: number[]): number[] {
  if (!Array.isArray(out)) throw wrongType("search", "an array as out", out);
  return out;
}

function checkColumns(columns: BodyColumns): void {
  for (const name of ["ids", "x", "y", "z", "radius"] as const) {
    const column = columns?.[name];
    if (column === undefined && (name === "z" || name === "radius")) continue;
    checkArray("rebuild", column, `an array as ${name}`);
    if (column.length !== columns.ids.length) {
      throw wrongNumber("rebuild", `${columns.ids.length} items in ${name}`, column.length);
    }
    const odd = Array.isArray(column) ? column.findIndex((item) => typeof item !== "number") : -1;
    if (odd >= 0) throw wrongType("rebuild", `a number as ${name}[${odd}]`, column[odd]);
  }
}
