import { hashCell } from "../../collections/cell.ts";
import { gapBetween } from "../body.ts";
import type { Level } from "../level/level.ts";
import type { Seeker } from "../level/tree.ts";
import type { Probe } from "./probe.ts";
import { aim, costOfCells, listRuns } from "./runs.ts";
import { isHit, scanCells, scanRuns } from "./scan.ts";

/** A search that costs up to this many tests is not worth a tree. */
const CHEAP = 400;

/**
 * Fills a probe's hits from a level, in ascending order. Every search for the bodies near a shape comes
 * through here. It never costs much more than a look at every body.
 */
export function collect(level: Level, probe: Probe): void {
  probe.count = 0;
  if (!aim(level, probe)) return;
  // Listing no runs takes a third off "index 100,000 points, a radius query each".
  if (!scanCells(level, probe)) collectByRuns(level, probe);
}

/** The same for any level, whose cells may be hashed and whose entries may not all be packed. */
function collectByRuns(level: Level, probe: Probe): void {
  const { entries, packed, count, tree } = level;
  const cost = costOfCells(level, probe);
  // Numbered cells need no tree, but many entries that were added far apart may.
  const amongPacked = level.layout.hashed ? Math.min(cost, packed) : 0;
  const amongAdded = count === packed ? 0 : Math.min(costOfChains(probe), count - packed);
  const avoidable = amongPacked + amongAdded;
  if (avoidable > CHEAP && tree !== undefined) {
    tree.seek(new Gatherer(level, probe));
    sortHits(probe, 0);
    if (count > tree.count) collectAdded(level, probe, tree.count);
    return;
  }
  if (cost < packed) scanRuns(entries, probe, listRuns(level, probe));
  else scanRange(level, probe, 0, packed);
  if (count > packed) collectAdded(level, probe, packed);
  // What was found had to be looked at anyway.
  if (avoidable > CHEAP) level.wasted += Math.max(avoidable / 4 - 4 * probe.count, 0);
}

function costOfChains({ cells }: Probe): number {
  return 4 * (cells[3] - cells[0] + 1) * (cells[4] - cells[1] + 1) * (cells[5] - cells[2] + 1);
}

function scanRange({ entries }: Level, probe: Probe, start: number, end: number): void {
  probe.runCount = 0;
  probe.addRun(start, end);
  scanRuns(entries, probe, end - start);
}

/** The same for the entries from `first` on, which were added since the level was built. */
function collectAdded(level: Level, probe: Probe, first: number): void {
  const { entries, heads, count } = level;
  const { cells, count: found } = probe;
  if (costOfChains(probe) > count - first) {
    if (count - first > CHEAP && level.tree !== undefined) level.wasted += (count - first) / 4;
    return scanRange(level, probe, first, count);
  }
  for (let z = cells[2]; z <= cells[5]; z++) {
    for (let y = cells[1]; y <= cells[4]; y++) {
      for (let x = cells[0]; x <= cells[3]; x++) {
        // A chain goes from the newest entry to the oldest.
        const head = heads[hashCell(x, y, z) & (heads.length - 1)];
        for (let entry = head - 1; entry >= first; entry = entries.keys[entry] - 1) {
          if (isHit(entries, probe, entry) && level.isIn(entry, x, y, z)) probe.addHit(entry);
        }
      }
    }
  }
  sortHits(probe, found);
}

/** Sorts the hits from `start` on. A few are sorted sooner than a view of them is made. */
function sortHits({ hits, count }: Probe, start: number): void {
  if (count - start > 24) return void hits.subarray(start, count).sort();
  for (let i = start + 1; i < count; i++) {
    const entry = hits[i];
    let to = i;
    for (; to > start && hits[to - 1] > entry; to--) hits[to] = hits[to - 1];
    hits[to] = entry;
  }
}

/** Offers a seeker every entry that may matter to it, however far they are. */
export function seekAll(level: Level, seeker: Seeker): void {
  const first = level.tree?.count ?? 0;
  level.tree?.seek(seeker);
  for (let entry = first; entry < level.count; entry++) seeker.offer(entry);
  if (level.count - first > 32) level.wasted += level.count - first;
}

/** No surface of a body that is filed within a box is nearer to a probe's box than this. */
export function leastDistance(
  { maxSides, maxRadius }: Level,
  probe: Probe,
  boxes: Float64Array,
  at: number,
): number {
  // A little more than the side, and a little less than the distance, to outweigh rounding.
  const dx = gapBetween(boxes[at], boxes[at + 3] + maxSides[0] * 1.0001, probe.x, probe.toX);
  const dy = gapBetween(boxes[at + 1], boxes[at + 4] + maxSides[1] * 1.0001, probe.y, probe.toY);
  const dz = gapBetween(boxes[at + 2], boxes[at + 5] + maxSides[2] * 1.0001, probe.z, probe.toZ);
  return Math.sqrt(dx * dx + dy * dy + dz * dz) * 0.999999999 - maxRadius;
}

class Gatherer implements Seeker {
  readonly limit: number;

  constructor(private readonly level: Level, private readonly probe: Probe) {
    this.limit = probe.gap + probe.radius;
  }

  bound(boxes: Float64Array, at: number): number {
    return leastDistance(this.level, this.probe, boxes, at);
  }

  offer(entry: number): void {
    const { level, probe } = this;
    if (isHit(level.entries, probe, entry)) probe.addHit(entry);
  }
}
