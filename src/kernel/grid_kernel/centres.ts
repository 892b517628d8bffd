import { Body } from "../../spatial/body.ts";
import { BodyList } from "../../spatial/build/body_list.ts";
import type { Level } from "../../spatial/level/level.ts";
import type { Levels } from "../../spatial/level/levels.ts";
import { BOXED, DEEP } from "../../spatial/level/shape.ts";
import { MAX_CELLS } from "../../spatial/pairs/self_join.ts";

/**
 * One packed level with the centres of all bodies, as float32, and cells that suit a reach. Mostly
 * the grid's own level is that. Otherwise it is borrowed, and has to be given back.
 */
export function centresOf(levels: Levels, reach: number): Level | undefined {
  const { all } = levels, [only] = all;
  if (all.length === 0) return undefined;
  const serves = all.length === 1 && only.count === only.packed && only.float32 &&
    (only.entries.shape & BOXED) === 0 && reach <= MAX_CELLS * only.cellSize;
  if (serves) return only;
  const size = all.reduce((size, level) => size + level.size, 0);
  const list = new BodyList(DEEP, size), body = new Body();
  for (const { entries, count } of all) {
    for (let entry = 0; entry < count; entry++) {
      if (!entries.isLive(entry)) continue;
      const { x, y, z, toX, toY, toZ } = entries.read(entry, body);
      body.x = middle(x, toX);
      body.y = middle(y, toY);
      body.z = middle(z, toZ);
      list.push(entries.ids[entry], body);
    }
  }
  return levels.borrow([list], Math.min(Math.max(reach, levels.cellSize), 1e300));
}

/** Beyond the range of float32 it stays as it is, to be filed somewhere and to be near nothing. */
function middle(low: number, high: number): number {
  const exact = (low + high) / 2, rounded = Math.fround(exact);
  return Number.isFinite(rounded) ? rounded : exact;
}
