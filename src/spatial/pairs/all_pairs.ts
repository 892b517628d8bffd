import type { IdFilter, Level, Living } from "../level/level.ts";
import type { Levels } from "../level/levels.ts";
import { collect } from "../search/collect.ts";
import { Probe } from "../search/probe.ts";
import { BATCH } from "../simd/work.ts";
import { PairList } from "./pair_list.ts";
import { cellsReached, MAX_CELLS, SelfJoin } from "./self_join.ts";

/** The most pairs that `pairs` returns. They take 268 MB. */
const MAX_PAIRS = 16_777_216;
/** Beyond this many, pairs are counted before room is made for them, so that a refusal is quick. */
const MANY = 1_000_000;

/** All pairs at once, as two arrays of one length. */
export interface Pairs<Id extends number = number> {
  /** The first of each pair. */
  readonly a: Float64Array & ArrayLike<Id>;
  /** The second. */
  readonly b: Float64Array & ArrayLike<Id>;
}

/** Fills a list with each pair whose surfaces are at most `distance` apart. */
export function listPairs(
  levels: Levels,
  distance: number,
  living: Living | undefined,
  pairs: PairList,
): Pairs {
  const filter = living?.areAll() ? undefined : living;
  let dropped = 0;
  let sifted = 0;
  const sift = (): void => {
    if (filter !== undefined) pairs.keep(sifted, filter);
    sifted = pairs.count;
  };
  pairs.count = 0;
  findPairs(levels, distance, filter, pairs, () => {
    sift();
    const full = pairs.count > MANY && pairs.count + 2 * BATCH > pairs.a.length;
    if (dropped + pairs.count > MAX_PAIRS) {
      throw new RangeError(
        `Cannot list the pairs: there are more than ${MAX_PAIRS}; use a shorter distance, or forEachPair`,
      );
    }
    if (!full && dropped === 0) return;
    dropped += pairs.count;
    pairs.count = 0;
    sifted = 0;
  });
  if (dropped > 0) {
    pairs.reserve(dropped);
    findPairs(levels, distance, filter, pairs, sift);
  }
  const { a, b, count } = pairs;
  // The next call need not keep the room that one crowded frame took.
  if (a.length > 8 * count + 4 * BATCH) pairs.release();
  return { a: a.subarray(0, count), b: b.subarray(0, count) };
}

/**
 * Visits the same pairs. It reads the levels as they were at the start, whatever `visit` does, and
 * skips a body that has been deleted since.
 */
export function forEachPair(
  levels: Levels,
  distance: number,
  living: Living | undefined,
  visit: (a: number, b: number) => void,
): void {
  const pairs = new PairList();
  const { removals } = levels;
  findPairs(levels, distance, living?.areAll() ? undefined : living, pairs, () => {
    visitBatch(pairs, levels, removals, living, visit);
    pairs.count = 0;
  });
}

function visitBatch(
  { a, b, count }: PairList,
  levels: Levels,
  removals: number,
  living: IdFilter | undefined,
  visit: (a: number, b: number) => void,
): void {
  for (let i = 0; i < count; i++) {
    if (levels.removals !== removals && !(levels.has(a[i]) && levels.has(b[i]))) continue;
    if (living === undefined || living.accepts(a[i]) && living.accepts(b[i])) visit(a[i], b[i]);
  }
}

/**
 * Adds pairs to a list, and calls `take` after each batch. The pairs may
 * have bodies that `living` refuses, unless most of a level's are such.
 */
function findPairs(
  levels: Levels,
  distance: number,
  living: IdFilter | undefined,
  pairs: PairList,
  take: () => void,
): void {
  const borrowed: Level[] = [];
  const all: Level[] = [];
  for (const level of levels.all) {
    const size = level.countIf(living);
    if (size === 0) continue;
    const copy = copyForPairs(levels, level, distance, living, size);
    if (copy !== undefined) borrowed.push(copy);
    all.push(copy ?? levels.packedCopyOf(level));
  }
  try {
    levels.pinning(() => joinLevels(all, distance, pairs, take));
  } finally {
    for (const level of borrowed) levels.giveBack(level);
  }
}

/** A borrowed copy of a level whose cells are too fine or whose bodies are mostly dead. `size` counts its living. */
function copyForPairs(
  levels: Levels,
  level: Level,
  distance: number,
  living: IdFilter | undefined,
  size: number,
): Level | undefined {
  const isTooFine = cellsReached(level, distance) > MAX_CELLS;
  const isMostlyDead = 2 * size < level.size;
  if (!isTooFine && !isMostlyDead) return undefined;
  const cellSizes = level.cellSizes.map((own, axis) =>
    Math.min(Math.max(own, level.reach(axis, distance)), 1e300)
  );
  return levels.borrow(level.unpack(living), cellSizes);
}

/** Joins each of some packed levels with itself, and with each coarser one. */
function joinLevels(
  all: readonly Level[],
  distance: number,
  pairs: PairList,
  take: () => void,
): void {
  all.forEach((level, i) => {
    const join = new SelfJoin(level, distance);
    while (join.next(pairs)) take();
    for (const coarser of all.slice(i + 1)) {
      const finerAsks = costOf(level, coarser, distance) < costOf(coarser, level, distance);
      if (finerAsks) crossJoin(level, coarser, distance, pairs, take);
      else crossJoin(coarser, level, distance, pairs, take);
    }
  });
}

/** Roughly the work of searching `searched` once for each body of `asking`. */
function costOf(asking: Level, searched: Level, distance: number): number {
  const across = (axis: number): number =>
    (distance + asking.reach(axis, distance)) / searched.cellSizes[axis] + 2;
  const flat = searched.bounds[2] === searched.bounds[5];
  return asking.size * Math.min(flat ? across(1) : across(1) * across(2), searched.size);
}

function crossJoin(
  asking: Level,
  searched: Level,
  distance: number,
  pairs: PairList,
  take: () => void,
): void {
  const { entries, count } = asking;
  const probe = new Probe();
  probe.gap = distance;
  for (let entry = 0; entry < count; entry++) {
    if (!entries.isLive(entry)) continue;
    collect(searched, entries.read(entry, probe));
    pairs.addHits(entries.ids[entry], searched.entries.ids, probe.hits, probe.count);
    if (pairs.count >= BATCH) take();
  }
  take();
}
