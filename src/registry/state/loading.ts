import type { Internals } from "../internals.ts";

/** Runs `work` under the lock, while `world.loading` tells hooks that a save is being opened. */
export function whileLoading<T>(internals: Internals, work: () => T): T {
  return internals.lock.hold(() => {
    internals.loading = true;
    try {
      return work();
    } finally {
      internals.loading = false;
    }
  });
}
