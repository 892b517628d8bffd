import { hashCell } from "../../collections/cell.ts";
import { gapBetween } from "../body.ts";
import type { Level } from "../level/level.ts";
import type { Seeker } from "../level/tree.ts";
import type { Probe } from "./probe.ts";
import { aim, costOfCells, findRuns } from "./runs.ts";
import { isHit, scan } from "./scan.ts";

/** A search that costs up to this many tests is not worth a tree. */
const CHEAP = 400;

/** Fills a probe's hits from a level. It never costs much more than a look at every body. */
export function collect(level: Level, probe: Probe): void {
  probe.count = 0;
  if (!aim(level, probe)) return;
  const { entries, packed, tree } = level, cost = costOfCells(level, probe);
  // Numbered cells need no tree. SIMD may search them without coming here, so to count their cost
  // would plant trees, and with that change the order of results, on one path only.
  const wantsTree = cost > CHEAP && level.layout.hashed;
  if (wantsTree && tree !== undefined) {
    tree.seek(new Gatherer(level, probe));
    probe.hits.subarray(0, probe.count).sort();
  } else if (cost < packed) scan(entries, probe, findRuns(level, probe));
  else {
    probe.runCount = 0;
    probe.addRun(0, packed);
    scan(entries, probe, packed);
  }
  // What was found had to be looked at anyway.
  if (wantsTree && tree === undefined) {
    level.wasted += Math.max(Math.min(cost, packed) / 4 - 4 * probe.count, 0);
  }
  if (level.count !== packed) collectAdded(level, probe);
}

/** The same for the entries that were added since the level was built. */
function collectAdded(level: Level, probe: Probe): void {
  const { entries, heads, packed, count } = level, { cells } = probe;
  if (
    4 * (cells[3] - cells[0] + 1) * (cells[4] - cells[1] + 1) * (cells[5] - cells[2] + 1) >
      count - packed
  ) {
    probe.runCount = 0;
    probe.addRun(packed, count);
    if (count - packed > CHEAP) level.wasted += (count - packed) / 4;
    return scan(entries, probe, count - packed);
  }
  for (let z = cells[2]; z <= cells[5]; z++) {
    for (let y = cells[1]; y <= cells[4]; y++) {
      for (let x = cells[0]; x <= cells[3]; x++) {
        const head = heads[hashCell(x, y, z) & (heads.length - 1)];
        for (let entry = head - 1; entry >= 0; entry = entries.keys[entry] - 1) {
          if (isHit(entries, probe, entry) && level.isIn(entry, x, y, z)) {
            probe.reserve(1)[probe.count++] = entry;
          }
        }
      }
    }
  }
}

/** Offers a seeker every entry that may matter to it, however far they are. */
export function seekAll(level: Level, seeker: Seeker): void {
  const first = level.tree === undefined ? 0 : level.packed;
  level.tree?.seek(seeker);
  for (let entry = first; entry < level.count; entry++) seeker.offer(entry);
  if (level.count - first > 32) level.wasted += level.count - first;
}

/** No surface of a body that is filed within a box is nearer to a probe's box than this. */
export function leastDistance(
  { maxSide, maxRadius }: Level,
  probe: Probe,
  boxes: Float64Array,
  at: number,
): number {
  // A little more than the side, and a little less than the distance, to outweigh rounding.
  const side = maxSide * 1.0001;
  const dx = gapBetween(boxes[at], boxes[at + 3] + side, probe.x, probe.toX);
  const dy = gapBetween(boxes[at + 1], boxes[at + 4] + side, probe.y, probe.toY);
  const dz = gapBetween(boxes[at + 2], boxes[at + 5] + side, probe.z, probe.toZ);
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
    if (isHit(level.entries, probe, entry)) probe.reserve(1)[probe.count++] = entry;
  }
}
