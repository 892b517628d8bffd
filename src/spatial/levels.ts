import { Bodies } from "./bodies.ts";
import { Level } from "./level.ts";
import type { Probe } from "./probe.ts";

/** One cell of this size class spans all of space, so no larger class is needed. */
const LARGEST_CLASS = 32;

/**
 * Bodies sorted into size classes. Class n has cells 2^n times the base size, at least as wide as
 * its bodies, so that a body of any size is one entry and a search visits few cells of each level.
 */
export class Levels {
  declare readonly cellSize: number;
  /** The levels that have bodies, finest first. */
  all: Level[] = [];
  /** Room for bodies between builds. */
  staging: Bodies = new Bodies();
  /** The levels that a walk over pairs is reading, and that a change must leave as they are. */
  pinned: Level[] | undefined = undefined;

  constructor(cellSize: number) {
    this.cellSize = cellSize;
  }

  has(id: number): boolean {
    return this.all.some((level) => level.has(id));
  }

  set(id: number, body: Probe): void {
    this.#unpin();
    const level = this.#levelWith(this.#cellSizeFor(body.radius));
    if (level.set(id, body)) this.#deleteOutside(level, id);
    this.#tidy(level);
  }

  delete(id: number): boolean {
    if (this.all === this.pinned && !this.has(id)) return false;
    this.#unpin();
    return this.#deleteOutside(undefined, id);
  }

  /** Replaces the contents with the staged bodies, unless one of them is refused. */
  build(action: string): void {
    const bodies = this.staging, { ids, x, y, z, radius, count } = bodies;
    const classes = new Map<number, Bodies>();
    if (this.#cellSizeFor(bodies.check(action, this.cellSize)) !== this.cellSize) {
      for (let i = 0; i < count; i++) {
        const cellSize = this.#cellSizeFor(radius[i]);
        if (!classes.has(cellSize)) classes.set(cellSize, new Bodies());
        classes.get(cellSize)!.push(ids[i], x[i], y[i], z[i], radius[i]);
      }
    } else if (count > 0) classes.set(this.cellSize, bodies);
    const reusable = this.all === this.pinned ? [] : this.all;
    this.all = reusable.filter((level) => classes.has(level.cellSize));
    for (const [cellSize, members] of classes) this.#levelWith(cellSize).build(members);
  }

  clear(): void {
    this.all = [];
    this.staging = new Bodies();
  }

  /** Sorts in every body that was added or moved since the last build. */
  pack(): void {
    for (const level of this.all) if (level.disorder > 0) level.build(level.unpack(this.staging));
  }

  /** A packed copy of a level, with cells of any size. */
  copy(level: Level, cellSize: number): Level {
    const copy = new Level(cellSize);
    copy.build(level.unpack(this.staging));
    return copy;
  }

  #unpin(): void {
    if (this.all !== this.pinned) return;
    this.all = this.all.map((level) => this.copy(level, level.cellSize));
  }

  #deleteOutside(spared: Level | undefined, id: number): boolean {
    for (const level of this.all) {
      if (level === spared || !level.delete(id)) continue;
      this.#tidy(level);
      return true;
    }
    return false;
  }

  /** A build costs O(size), and comes after changes in proportion to it: amortized O(1) each. */
  #tidy(level: Level): void {
    if (level.size === 0) this.all.splice(this.all.indexOf(level), 1);
    else if (level.disorder > (level.packed >> 1) + 32) level.build(level.unpack(this.staging));
    else if (level.size < level.packed >> 2) level.build(level.unpack(this.staging));
  }

  #cellSizeFor(radius: number): number {
    let size = this.cellSize;
    for (let n = 0; size < 2 * radius && n < LARGEST_CLASS; n++) size *= 2;
    return size;
  }

  #levelWith(cellSize: number): Level {
    const all = this.all;
    let i = 0;
    while (i < all.length && all[i].cellSize < cellSize) i++;
    if (i === all.length || all[i].cellSize !== cellSize) all.splice(i, 0, new Level(cellSize));
    return all[i];
  }
}
