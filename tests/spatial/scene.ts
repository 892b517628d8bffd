// Bodies in a plain map beside an index, and every search done the slow way.
import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import { type Point, SpatialHash } from "../../mod.ts";
import { assertSame } from "../support/paths.ts";
import { sorted } from "../support/property.ts";

export type Vector = { x: number; y: number; z: number };
export type Shape = { min: Vector; max: Vector; radius: number };
export const AXES = ["x", "y", "z"] as const;

export function vector(of: (axis: "x" | "y" | "z") => number): Vector {
  return { x: of("x"), y: of("y"), z: of("z") };
}

export function sphere({ x, y, z = 0 }: Point, radius = 0): Shape {
  return { min: { x, y, z }, max: { x, y, z }, radius };
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

export function squaredGap(a: Shape, b: Shape): number {
  const x = Math.max(a.min.x - b.max.x, b.min.x - a.max.x, 0);
  const y = Math.max(a.min.y - b.max.y, b.min.y - a.max.y, 0);
  const z = Math.max(a.min.z - b.max.z, b.min.z - a.max.z, 0);
  return x * x + y * y + z * z;
}

export function isWithin(a: Shape, b: Shape, distance: number): boolean {
  const reach = distance + (a.radius + b.radius);
  return squaredGap(a, b) <= reach * reach;
}

/** Runs a story with and without WebAssembly, and fails unless it tells the same numbers in order. */
export function onBothPaths(story: () => ArrayLike<number>): void {
  assertSame(withoutWasm(story), story(), "without WebAssembly");
}

export const SPREADS = ["dense", "clustered", "sparse", "outliers"] as const;
/** The radii and the half sides to draw from, in cells. */
export const MIXES = {
  "points": [[0], [0]],
  "small spheres": [[0, 0.125, 0.5], [0]],
  "small boxes": [[0], [0, 0.125, 0.5]],
  "bodies of all kinds": [[0, 0, 0, 0, 0.125, 0.25, 1, 6], [0, 0, 0.125, 0.25, 0.25, 2, 9]],
};

export interface Plan {
  readonly seed: number;
  readonly spread: typeof SPREADS[number];
  readonly mix: keyof typeof MIXES;
  readonly deep: boolean;
  readonly cellSize: number;
  /** How many cells from the origin it is. */
  readonly shift: number;
}

/** Its places are eighths of a cell, so that many bodies touch exactly. */
export class Scene {
  readonly hash: SpatialHash;
  readonly shapes = new Map<number, Shape>();
  /** Every result so far, in the order that it came in. */
  readonly log: number[] = [];
  readonly #random: () => number;

  constructor(readonly plan: Plan) {
    this.hash = new SpatialHash({ cellSize: plan.cellSize });
    this.#random = seeded(plan.seed);
  }

  below(limit: number): number {
    return Math.floor(this.#random() * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  place(): Vector {
    const { spread, deep, cellSize, shift } = this.plan;
    const cells = deep ? { x: 9, y: 6, z: 4 } : { x: 21, y: 11, z: 0 };
    const scale = spread === "sparse" ? 300 : spread === "clustered" ? 0.25 : 1;
    const away = spread === "clustered"
      ? 170 * this.below(4)
      : spread === "outliers" && this.below(60) === 0
      ? this.pick([-3e7, 5e5, 1e8])
      : 0;
    return vector((axis) =>
      cells[axis] && cellSize *
        (this.below(8 * scale * cells[axis]) / 8 + (axis === "y" ? -1 : 1) * (shift + away - 2))
    );
  }

  /** A place at or beside a body. */
  nearby(): Vector {
    const { min } = this.pick([...this.shapes.values()]);
    return vector((axis) => min[axis] + this.pick([0, 0, -0.375, 0.5, 1]) * this.plan.cellSize);
  }

  rebuild(count: number): void {
    const [radii] = MIXES[this.plan.mix];
    const bodies = range(count).map(() => ({
      at: this.place(),
      half: this.#half(),
      radius: this.pick(radii) * this.plan.cellSize,
    }));
    const [x, y, z] = AXES.map((axis) => bodies.map(({ at }) => at[axis]));
    const [halfX, halfY, halfZ] = AXES.map((axis) => bodies.map(({ half }) => half[axis]));
    const ids = range(count).reverse(), radius = bodies.map(({ radius }) => radius);
    this.hash.rebuild({ ids, x, y, z, radius, halfX, halfY, halfZ });
    this.shapes.clear();
    bodies.forEach(({ at, half, radius }, i) => this.#note(ids[i], at, half, radius));
  }

  /** Deletes, nudges, moves and adds bodies. */
  edit(count: number, kinds = ["delete", "nudge", "move"]): void {
    const { hash, shapes, plan } = this;
    for (let n = 0, ids = 1.2 * shapes.size; n < count; n++) {
      const id = this.below(ids), kind = this.pick(kinds), old = shapes.get(id)?.min;
      if (kind === "delete") {
        assertEquals(hash.delete(id), shapes.delete(id));
        continue;
      }
      if (kind === "nudge" && old === undefined) continue;
      const at = kind === "nudge" ? { ...old!, x: old!.x + plan.cellSize / 8 } : this.place();
      const half = this.#half(), isBox = AXES.some((axis) => half[axis] > 0);
      const radius = isBox ? 0 : this.pick(MIXES[plan.mix][0]) * plan.cellSize;
      const { min, max } = this.#note(id, at, half, radius);
      if (isBox) hash.setBox(id, min, max);
      else hash.set(id, at, radius);
    }
    assertEquals(hash.size, shapes.size);
  }

  /** Checks each kind of search some times, with and without filters. */
  checkSearches(rounds: number): void {
    const { hash, plan: { cellSize } } = this;
    const even = new Set([...this.shapes.keys()].filter((id) => id % 2 === 0));
    for (let round = 0; round < rounds; round++) {
      const filter = [undefined, (id: number) => even.has(id), even][round % 3];
      const all = [...this.shapes].filter(([id]) => filter === undefined || even.has(id));
      const check = (name: string, found: number[], test: (shape: Shape) => boolean): void => {
        this.#record(found);
        const expected = all.filter(([, shape]) => test(shape)).map(([id]) => id);
        assertSame(sorted(found), sorted(expected), this.#describe(name));
      };
      const p = this.nearby(), q = this.place(), centre = sphere(p);
      const reach = this.pick([0, 0.625, 1, 2.5, 7, 400, Infinity]) * cellSize;
      check("inRadius", hash.inRadius(p, reach, { filter }), (s) => isWithin(s, centre, reach));

      const [min, max] = [Math.min, Math.max].map((end) => vector((a) => end(p[a], q[a])));
      const box = { min, max, radius: 0 };
      check("inBox", hash.inBox(min, max, { filter }), (s) => isWithin(s, box, 0));

      const cellOf = (p: Vector) => vector((axis) => Math.floor(p[axis] / cellSize));
      const [low, high] = [0, 1].map((n) => vector((axis) => (cellOf(p)[axis] + n) * cellSize));
      check(
        "inCell",
        hash.inCell(p, { filter }),
        (s) =>
          s.radius === 0 && AXES.every((axis) => s.min[axis] === s.max[axis])
            ? AXES.every((axis) => cellOf(s.min)[axis] === cellOf(p)[axis])
            : isWithin(s, { min: low, max: high, radius: 0 }, 0),
      );

      const k = this.pick([1, 3, 20, Infinity]), maxDistance = this.pick([reach, Infinity]);
      const nearest = all.filter(([, s]) => isWithin(s, centre, maxDistance))
        .map(([id, s]) => [id, Math.sqrt(squaredGap(s, centre)) - s.radius])
        .sort((a, b) => a[1] - b[1] || a[0] - b[0]).slice(0, k).map(([id]) => id);
      assertSame(hash.nearest(p, k, { filter, maxDistance }), nearest, this.#describe("nearest"));

      const aimed = vector((axis) => p[axis] - q[axis]),
        radius = this.pick([0, 0.25, 3]) * cellSize;
      const direction = this.pick([aimed, aimed, { x: -2, y: 0, z: 0 }, { x: 1, y: 3, z: 0 }]);
      if (AXES.every((axis) => direction[axis] === 0)) continue;
      const hit = hash.raycast(q, direction, maxDistance, { filter, radius });
      this.#record(hit === undefined ? [] : [hit.id, hit.distance]);
      const ray = new Sweep(q, direction, radius), end = hit?.distance ?? maxDistance;
      const slack = 1e-5 * cellSize * (Number.isFinite(end) ? 1 + end / cellSize / 1e4 : 1);
      const missed = all.find(([, shape]) => end > 0 && ray.leastGap(shape, end) < -slack);
      assertEquals(missed, undefined, this.#describe("raycast passed through a body"));
      if (hit === undefined) continue;
      assert(hit.distance <= maxDistance && (filter === undefined || even.has(hit.id)));
      assert(ray.gap(this.shapes.get(hit.id)!, end) <= slack, this.#describe("raycast hit air"));
    }
  }

  /** Checks `pairs` and `forEachPair` at a distance in cells. */
  checkPairs(cells: number): void {
    const distance = cells * this.plan.cellSize, all = [...this.shapes], visited: number[] = [];
    const { a, b } = this.hash.pairs(distance), listed = Array.from(a, (a, i) => a * 1e5 + b[i]);
    this.hash.forEachPair(distance, (a, b) => visited.push(a * 1e5 + b));
    assertSame(visited, listed, this.#describe("forEachPair"));
    this.#record(listed);
    const expected: number[] = [],
      key = (a: number, b: number) => a < b ? a * 1e5 + b : b * 1e5 + a;
    for (let i = 0; i < all.length; i++) {
      for (let j = 0; j < i; j++) {
        if (isWithin(all[i][1], all[j][1], distance)) expected.push(key(all[i][0], all[j][0]));
      }
    }
    const found = a.map((a, i) => key(a, b[i])).sort();
    assertSame(found, Float64Array.from(expected).sort(), this.#describe(`pairs at ${cells}`));
  }

  #half(): Vector {
    const { mix, deep, cellSize } = this.plan, [radii, halves] = MIXES[mix];
    const isBox = radii.length === 1 || this.below(3) === 0;
    return vector((axis) => isBox && (deep || axis !== "z") ? this.pick(halves) * cellSize : 0);
  }

  #note(id: number, at: Vector, half: Vector, radius: number): Shape {
    const [min, max] = [-1, 1].map((side) => vector((axis) => at[axis] + side * half[axis]));
    return this.shapes.set(id, { min, max, radius }).get(id)!;
  }

  #record(results: number[]): void {
    for (const result of results) this.log.push(result);
  }

  #describe(what: string): string {
    return `${what} in ${JSON.stringify(this.plan)}`;
  }
}

/** A sphere on its way along a ray. */
class Sweep {
  readonly #unit: Vector;

  constructor(readonly origin: Vector, direction: Vector, readonly radius: number) {
    this.#unit = vector((a) => direction[a] / Math.hypot(direction.x, direction.y, direction.z));
  }

  gap(shape: Shape, distance: number): number {
    const at = sphere(vector((axis) => this.origin[axis] + distance * this.#unit[axis]));
    return Math.sqrt(squaredGap(shape, at)) - shape.radius - this.radius;
  }

  /** The gap is convex along the ray, so thirds close in on its least. */
  leastGap(shape: Shape, end: number): number {
    const { min, max } = shape, size = Math.hypot(max.x - min.x, max.y - min.y, max.z - min.z);
    const beside = AXES.reduce((sum, a) => sum + (min[a] - this.origin[a]) * this.#unit[a], 0);
    let [low, high] = [beside - size, beside + size].map((t) => Math.min(Math.max(t, 0), end));
    for (let n = 0; n < 40 && this.gap(shape, low) < high - low; n++) {
      const third = (high - low) / 3;
      if (this.gap(shape, low + third) < this.gap(shape, high - third)) high -= third;
      else low += third;
    }
    return this.gap(shape, low);
  }
}
