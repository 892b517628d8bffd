import type { Threads } from "../../mod.ts";
import { element, show } from "./page.ts";

const averages = new Map<string, number>();

/** Runs `work`, and shows a moving average of how long it takes. */
export function timed(id: string, work: () => void): void {
  const start = performance.now();
  work();
  const took = performance.now() - start, average = 0.8 * (averages.get(id) ?? took) + 0.2 * took;
  averages.set(id, average);
  show(id, `${average.toFixed(1)} ms`);
}

/** Fills `#thread-count`, and `#thread-reason` if there is only one for some reason. */
export function showThreads(threads: Threads | undefined): void {
  show("thread-count", threads?.size ?? 1);
  show("thread-reason", threads?.reason ?? "");
  element("thread-reason").hidden = threads?.reason === undefined;
}
