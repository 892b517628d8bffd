import type { LiveQuery } from "../registry/query/live_query.ts";
import type { Entity } from "../schema/entity.ts";
import { Filing } from "../spatial/level/levels.ts";
import { collect } from "../spatial/search/collect.ts";
import { Probe } from "../spatial/search/probe.ts";
import type { IndexedEntities } from "./indexed_entities.ts";

/** Searches once for each entity of the smaller query, among the bodies as they were at the start. */
export function forEachPairBetween(
  indexed: IndexedEntities,
  first: LiveQuery,
  second: LiveQuery,
  distance: number,
  visit: (a: Entity, b: Entity) => void,
): void {
  const { levels } = indexed, swapped = second.size < first.size;
  const [asking, sought] = swapped ? [second, first] : [first, second];
  const askers: Filing[] = [], start = levels.all, probe = new Probe();
  for (const entity of asking) {
    const filing = new Filing();
    if (indexed.locate(entity, filing)) askers.push(filing);
  }
  probe.gap = distance;
  levels.pinning(() => {
    for (const { level, entry } of askers) {
      const a = level!.entries.ids[entry] as Entity;
      level!.entries.read(entry, probe);
      for (const searched of start) {
        collect(searched, probe);
        for (let i = 0; i < probe.count; i++) {
          const b = searched.entries.ids[probe.hits[i]] as Entity;
          if (a === b || !sought.has(b) || !asking.has(a)) continue;
          if (levels.all !== start && !(levels.has(a) && levels.has(b))) continue;
          if (swapped) visit(b, a);
          else visit(a, b);
        }
      }
    }
  });
}
