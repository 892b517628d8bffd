import type { Internals } from "./internals.ts";
import { LiveQuery } from "./query/live_query.ts";

/** Despawns every entity and resets every resource, under the lock. */
export function clearAll(internals: Internals): void {
  const { lock, bulk, resources } = internals;
  lock.attempt(() => bulk.despawn(LiveQuery.of(internals, []).matches));
  for (const resource of resources.all) resource.reset();
}
