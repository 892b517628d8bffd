import type { LiveQuery } from "../registry/query/live_query.ts";
import type { Entity } from "../schema/entity.ts";
import type { Level } from "../spatial/level/level.ts";
import { Filing } from "../spatial/level/levels.ts";
import { collect } from "../spatial/search/collect.ts";
import { Probe } from "../spatial/search/probe.ts";
import type { IndexedEntities } from "./indexed_entities.ts";

/** The last call's list, which takes a tenth off "50 bullets against 3,000 enemies". */
let spare: number[] | undefined;
const MOST_SPARE = 1 << 14;

/**
 * Searches once for each entity of the smaller query, among the bodies as they were at the start.
 *
 * A visitor that writes to levels which are still being read has them copied. So the pairs are listed
 * before any is visited, unless they outnumber the bodies, beside which the copy costs little.
 */
export function forEachPairBetween(
  indexed: IndexedEntities,
  first: LiveQuery,
  second: LiveQuery,
  distance: number,
  visit: (a: Entity, b: Entity) => void,
): void {
  const { levels } = indexed;
  const swapped = second.size < first.size;
  const [asking, sought] = swapped ? [second, first] : [first, second];
  const askers: Filing[] = [];
  for (const entity of asking) {
    const filing = new Filing();
    if (indexed.locate(entity, filing)) askers.push(filing);
  }
  const { all, removals, size } = levels;
  const probe = new Probe();
  const scratch = new Filing();
  /** In twos: an asker, and a body that it has found. */
  const pairs = spare ?? [];
  spare = undefined;
  let listed = 0;
  let next = 0;
  const listSome = (most: number): void => {
    for (listed = 0; next < askers.length && listed < most; next++) {
      listed = listNear(askers[next], all, probe, pairs, listed);
    }
  };
  const visitListed = (): void => {
    for (let i = 0; i < listed; i += 2) {
      const a = pairs[i] as Entity;
      const b = pairs[i + 1] as Entity;
      if (!sought.has(b) || !asking.has(a)) continue;
      const mayBeGone = levels.removals !== removals;
      if (mayBeGone && !(indexed.locate(a, scratch) && indexed.locate(b, scratch))) continue;
      if (swapped) visit(b, a);
      else visit(a, b);
    }
  };
  probe.gap = distance;
  listSome(2 * size);
  if (next === askers.length) visitListed();
  else {
    levels.pinning(() => {
      while (listed > 0) {
        visitListed();
        listSome(1024);
      }
    });
  }
  if (pairs.length <= MOST_SPARE) spare = pairs;
}

/** Writes to `pairs`, from `at` on, a body with each other that is near it, and returns where they end. */
function listNear(
  { level, entry }: Filing,
  all: readonly Level[],
  probe: Probe,
  pairs: number[],
  at: number,
): number {
  const own = level!.entries.ids[entry];
  level!.entries.read(entry, probe);
  for (let n = 0; n < all.length; n++) {
    const { ids } = all[n].entries;
    collect(all[n], probe);
    for (let i = 0; i < probe.count; i++) {
      if (ids[probe.hits[i]] === own) continue;
      pairs[at++] = own;
      pairs[at++] = ids[probe.hits[i]];
    }
  }
  return at;
}
