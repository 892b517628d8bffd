import { Allotment } from "../../wasm/allotment.ts";
import { SNUG } from "../../wasm/arenas.ts";
import { Body } from "../body.ts";
import type { BodyList } from "../build/body_list.ts";
import { Extent } from "../build/extent.ts";
import {
  cellSizeOf,
  classOf,
  findCrowded,
  FINEST,
  mayCrowd,
  SizeClasses,
} from "../build/size_classes.ts";
import type { BodySource } from "../build/body_source.ts";
import { type IdFilter, Level } from "./level.ts";
import { Tree } from "./tree.ts";

/** Making a tree costs about as much as looking at every body this many times. */
const TREE_COST = 12;

/** Where a body is filed. */
export class Filing {
  level: Level | undefined = undefined;
  entry = 0;

  at(level: Level, entry: number): true {
    this.level = level;
    this.entry = entry;
    return true;
  }
}

/**
 * Bodies sorted into size classes. The cells of each are at least as wide as its bodies, so that a body
 * of any size is one entry and a search visits few cells of each level.
 */
export class Levels {
  #all: Level[] = [];
  /** A build that waits until something needs the levels. */
  #postponed: (() => void) | undefined = undefined;
  /** The levels that are being read while user code runs, which a change must leave as they are. */
  #pinned: Level[] | undefined;
  readonly memory: Allotment = new Allotment().endWith(this);
  /** A level whose room the next copy can use. */
  #spare: Level | undefined;
  readonly #extent = new Extent();
  #removals = 0;
  /** Goes up with every write. A build that is postponed counts once it is made. */
  writes = 0;
  #classes: SizeClasses | undefined;
  /** The doublings of the cell size at which long boxes get narrow cells. */
  readonly #crowded = new Set<number>();

  constructor(readonly cellSize: number) {
    this.memory.medium = SNUG;
  }

  /** The levels that have bodies, finest first. */
  get all(): Level[] {
    this.#postponed?.();
    return this.#all;
  }

  /** Goes up whenever a body may have left. A postponed build comes first, or a reader would take it for a change. */
  get removals(): number {
    this.#postponed?.();
    return this.#removals;
  }

  /** The number of bodies. */
  get size(): number {
    let size = 0;
    for (let n = 0; n < this.all.length; n++) size += this.all[n].size;
    return size;
  }

  /** Finds a body. `hint` may be its number in the last build's source. Sparing the index halves "a horde of 20,000". */
  find(id: number, filing: Filing, hint = -1): boolean {
    const { all } = this;
    const rank = hint < 0 ? hint : this.#classes?.ranks[hint] ?? hint;
    for (let n = 0; rank >= 0 && n < all.length; n++) {
      const { entries, packed } = all[n];
      const entry = rank < packed ? entries.entryOf[rank] : -1;
      if (entry >= 0 && entries.ids[entry] === id && entries.isLive(entry)) {
        return filing.at(all[n], entry);
      }
    }
    for (let n = 0; n < all.length; n++) {
      const entry = all[n].find(id);
      if (entry >= 0) return filing.at(all[n], entry);
    }
    return false;
  }

  has(id: number): boolean {
    const { all } = this;
    for (let n = 0; n < all.length; n++) if (all[n].find(id) >= 0) return true;
    return false;
  }

  set(id: number, body: Body): void {
    this.#beginWrite();
    const level = this.#levelOf(classOf(body, this.cellSize, this.#crowded));
    if (level.set(id, body)) this.#deleteOutside(level, id);
    if (this.#tidy(level) && mayCrowd(level.sizeClass)) this.#thinOut(level);
  }

  /** Deletes a body. If there is none with the id, that is no write. */
  delete(id: number): boolean {
    if (this.all === this.#pinned && !this.has(id)) return false;
    this.#unpin();
    if (!this.#deleteOutside(undefined, id)) return false;
    this.writes++;
    this.#removals++;
    return true;
  }

  /** Deletes every body that a filter refuses, in O(n). */
  keep(filter: IdFilter): void {
    this.#removals++;
    this.#beginWrite();
    for (const level of [...this.all]) {
      const { entries, count } = level;
      for (let entry = 0; entry < count; entry++) {
        if (entries.isLive(entry) && !filter.accepts(entries.ids[entry])) level.delete(entry);
      }
      this.#tidy(level);
    }
  }

  /** Leaves it to the first use to call `build`, which must call this one's. Levels that are being read cannot wait. */
  postpone(build: () => void): void {
    this.#removals++;
    this.#postponed = build;
    if (this.#pinned !== undefined) build();
  }

  /** Replaces the contents, unless a body is refused. */
  build(action: string, source: BodySource): void {
    const whole = this.#extent.measure(source);
    try {
      whole.check(action, this.cellSize);
      this.#postponed = undefined;
      this.#removals++;
      this.writes++;
      const mixed = 2 * whole.radius + whole.side > this.cellSize;
      if (this.#crowded.size > 0) this.#crowded.clear();
      if (mixed) {
        this.#classes ??= new SizeClasses(this.cellSize, this.#crowded);
        findCrowded(whole, this.cellSize, this.#crowded);
      } else this.#classes = undefined;
      this.#replaceLevels(whole);
    } finally {
      whole.release();
    }
  }

  clear(): void {
    this.build("clear", []);
    this.#spare?.release();
    this.#spare = undefined;
  }

  /** Sorts in every body that was added or moved since the last build. */
  pack(): void {
    if (this.all.every((level) => level.count === level.packed)) return;
    this.#beginWrite();
    for (const level of [...this.all]) if (level.count !== level.packed) this.#repack(level);
  }

  /** A level itself if it is packed, or else a copy that is. Keeping that makes "pairs of 20,000, long after one set" four times as fast. */
  packedCopyOf(level: Level): Level {
    if (level.count === level.packed) return level;
    level.copy ??= this.#newLevel(level.sizeClass);
    if (level.copyIsStale) this.#fill(level.copy, level.unpack());
    level.copyIsStale = false;
    return level.copy;
  }

  /** Runs `read`, whose user code may change the index, over the levels as they are now. */
  pinning<T>(read: () => T): T {
    const outer = this.#pinned;
    const levels = this.all;
    this.#pinned = levels;
    for (let n = 0; n < levels.length; n++) levels[n].beginReading();
    try {
      return read();
    } finally {
      for (let n = 0; n < levels.length; n++) levels[n].endReading();
      this.#pinned = outer;
    }
  }

  /** A packed level of some bodies, with cells of some sizes by axis, to be handed to {@linkcode giveBack}. */
  borrow(bodies: BodyList, cellSizes: ArrayLike<number>): Level {
    const level = this.#spare ?? new Level(FINEST, this.memory);
    this.#spare = undefined;
    this.#fill(level.setCells(cellSizes), bodies);
    return level;
  }

  giveBack(level: Level): void {
    this.#spare?.release();
    this.#spare = level;
  }

  /** Gives a tree to each level on which searches have wasted as much as making one costs. */
  plantTrees(): void {
    const { all } = this;
    for (let n = 0; n < all.length; n++) {
      const level = all[n];
      if (level.wasted <= TREE_COST * level.count + 1000 || all === this.#pinned) continue;
      level.wasted = 0;
      level.tree = new Tree(level.entries, level.count, level.cellSize);
    }
  }

  #replaceLevels(whole: Extent): void {
    const classes = this.#classes?.split(whole) ??
      new Map(whole.count > 0 ? [[FINEST, whole]] : []);
    const isKept = (level: Level): boolean =>
      this.all !== this.#pinned && classes.has(level.sizeClass);
    for (const level of this.all) if (!isKept(level)) level.release();
    this.#all = this.all.filter(isKept);
    for (const [sizeClass, extent] of classes) this.#levelOf(sizeClass).build(extent);
  }

  #fill(level: Level, bodies: BodyList): void {
    level.build(this.#extent.measure([bodies]));
    this.#extent.release();
  }

  /** Comes before each write but a build. */
  #beginWrite(): void {
    this.writes++;
    this.#unpin();
  }

  /** Leaves the levels that a search has pinned as they are, and goes on with copies. */
  #unpin(): void {
    if (this.all !== this.#pinned) return;
    this.#all = this.all.map((level) => {
      const copy = this.#newLevel(level.sizeClass);
      this.#fill(copy, level.unpack());
      level.release();
      return copy;
    });
  }

  #deleteOutside(spared: Level | undefined, id: number): boolean {
    for (const level of this.all) {
      const entry = level === spared ? -1 : level.find(id);
      if (entry < 0) continue;
      level.delete(entry);
      this.#tidy(level);
      return true;
    }
    return false;
  }

  /** A build costs O(size), and comes after changes in proportion to it: amortized O(1) each. */
  #tidy(level: Level): boolean {
    const { size, packed, disorder } = level;
    const isDue = size === 0 || size < packed >> 2 || disorder > (packed >> 1) + 32;
    if (isDue) this.#repack(level);
    return isDue;
  }

  /** Moves the long boxes of a level into narrow cells, if they have come to crowd it. */
  #thinOut(level: Level): void {
    const known = this.#crowded.size;
    findCrowded(this.#extent.measure([level.unpack()]), this.cellSize, this.#crowded);
    this.#extent.release();
    if (this.#crowded.size === known) return;
    const { entries, count } = level;
    const bodies = Array.from({ length: count }, (_, entry) => entries.read(entry, new Body()));
    const ids = entries.ids.slice(0, count);
    bodies.forEach((body, entry) => this.set(ids[entry], body));
  }

  #repack(level: Level): void {
    if (level.size > 0) return this.#fill(level, level.unpack());
    this.all.splice(this.all.indexOf(level), 1);
    level.release();
  }

  #levelOf(sizeClass: number): Level {
    const { all } = this;
    let i = 0;
    while (i < all.length && all[i].sizeClass < sizeClass) i++;
    if (i === all.length || all[i].sizeClass !== sizeClass) {
      all.splice(i, 0, this.#newLevel(sizeClass));
    }
    return all[i];
  }

  #newLevel(sizeClass: number): Level {
    const sizes = [0, 1, 2].map((axis) => cellSizeOf(sizeClass, axis, this.cellSize));
    return new Level(sizeClass, this.memory).setCells(sizes);
  }
}
