import { Interval, type Ray } from "../../geometry/ray.ts";
import { Body } from "../body.ts";
import type { IdFilter, Level } from "../level/level.ts";
import type { Seeker } from "../level/tree.ts";
import { collect, seekAll } from "./collect.ts";
import type { Probe } from "./probe.ts";
import { distanceAlong } from "./ray_distance.ts";

/** One step of a march costs about as much as testing this many bodies. */
const STEP_COST = 16;

/** The first body on a ray. */
export interface BodyHit<Id extends number = number> {
  /** The body. */
  readonly id: Id;
  /** How far along the ray it is first touched, or 0 if it is at the start. */
  readonly distance: number;
}

/** Finds the first body that a sphere touches along a ray, or that stops a `sweep`. Of two at once, the lesser id wins. */
export class Raycast implements Seeker {
  limit: number;
  /** For a sweep: the body that has been found. */
  struck: Body | undefined;
  #id: number | undefined;
  #level!: Level;
  readonly #interval = new Interval();
  readonly #body = new Body();

  constructor(
    private readonly ray: Ray,
    private readonly radius: number,
    private readonly filter: IdFilter | undefined,
    private readonly sweep?: { distanceTo(body: Body): number },
  ) {
    this.limit = ray.maxDistance;
  }

  find(levels: readonly Level[], probe: Probe): BodyHit | undefined {
    for (const level of levels) {
      this.#level = level;
      if (level.tree !== undefined || !this.#march(level, probe)) seekAll(level, this);
    }
    return this.#id === undefined ? undefined : { id: this.#id, distance: this.limit };
  }

  bound(boxes: ArrayLike<number>, at: number): number {
    const { x, y, z, dx, dy, dz, length } = this.ray;
    const { maxRadius, maxSides, cellSize } = this.#level;
    const before = (this.radius + maxRadius) * 1.0001 + cellSize / 1024;
    const interval = this.#interval.reset(0, Infinity)
      .clip(x, dx / length, boxes[at] - before, boxes[at + 3] + maxSides[0] + before)
      .clip(y, dy / length, boxes[at + 1] - before, boxes[at + 4] + maxSides[1] + before)
      .clip(z, dz / length, boxes[at + 2] - before, boxes[at + 5] + maxSides[2] + before);
    return interval.isEmpty ? NaN : interval.enter;
  }

  offer(entry: number): void {
    const { entries } = this.#level;
    const id = entries.ids[entry];
    if (!entries.isLive(entry)) return;
    const body = entries.read(entry, this.#body);
    const distance = this.sweep?.distanceTo(body) ?? distanceAlong(this.ray, this.radius, body);
    if (!(distance <= this.limit)) return;
    const losesTie = distance === this.limit && this.#id !== undefined && id >= this.#id;
    if (losesTie) return;
    if (this.filter !== undefined && !this.filter.accepts(id)) return;
    this.#id = id;
    if (this.sweep !== undefined) this.struck = entries.read(entry, new Body());
    this.limit = distance;
  }

  /** Tests the bodies near each step along the ray. It gives up at the cost of testing them all. */
  #march(level: Level, probe: Probe): boolean {
    const { ray, radius } = this;
    const { bounds: cells, layout: { scales } } = level;
    const start = this.bound(
      [0, 1, 2, 3, 4, 5].map((i) => (cells[i] + (i < 3 ? 0 : 1)) / scales[i % 3]),
      0,
    );
    const { exit } = this.#interval;
    const half = Math.max(level.cellSize, radius / 2);
    probe.gap = 0;
    probe.radius = 1.001 * (half + radius);
    for (let at = start, steps = 1; at <= Math.min(exit, this.limit); at += 2 * half, steps++) {
      if (steps * STEP_COST > level.count) return false;
      if (steps > 32) level.wasted += STEP_COST;
      const time = (at + half) / ray.length;
      probe.x = ray.x + ray.dx * time;
      probe.y = ray.y + ray.dy * time;
      probe.z = ray.z + ray.dz * time;
      probe.toX = probe.x;
      probe.toY = probe.y;
      probe.toZ = probe.z;
      collect(level, probe);
      for (let i = 0; i < probe.count; i++) this.offer(probe.hits[i]);
    }
    return true;
  }
}
