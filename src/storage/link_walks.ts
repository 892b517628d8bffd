import type { Chains } from "./chains.ts";
import type { LinkTable } from "./link_table.ts";

/** Whether a link from `source` to `target` would close a cycle. */
export function closesCycle(table: LinkTable, source: number, target: number): boolean {
  if (source === target) return true;
  if (table.incoming.first(source) === 0 || table.outgoing.first(target) === 0) return false;
  // Up from the target and down from the source in step, so the cost is that of the smaller side.
  const up = reachable(table.outgoing, table.targets, target);
  const down = reachable(table.incoming, table.sources, source);
  for (;;) {
    const above = up.next(), below = down.next();
    if (above.value === source || below.value === target) return true;
    if (above.done || below.done) return false;
  }
}

/** The far end of each link that can be reached from a slot. */
function* reachable(chains: Chains, ends: readonly number[], start: number): Generator<number> {
  const seen = new Set([start]);
  for (const slot of seen) {
    for (let link = chains.first(slot); link !== 0; link = chains.after(slot, link)) {
      seen.add(ends[link]);
      yield ends[link];
    }
  }
}

/**
 * The roots and all that link to them at any depth, each once and, unless there is a cycle, after
 * all of its targets. In a tree that is depth first, with children in the order they were linked.
 */
export function parentsFirst(table: LinkTable, roots: readonly number[]): number[] {
  const seen = new Set<number>(), order: number[] = [], stack = [...roots];
  // A reversed post-order. A negative entry marks the moment that a slot's sources are all done.
  while (stack.length > 0) {
    const slot = stack.pop()!;
    if (slot < 0) order.push(-slot);
    else if (!seen.has(slot)) {
      seen.add(slot);
      stack.push(-slot);
      for (const link of table.incoming.list(slot)) stack.push(table.sources[link]);
    }
  }
  return order.reverse();
}

/** Every slot that has a link, parents first. */
export function wholeHierarchy(table: LinkTable): number[] {
  const parents = [...new Set(table.all.list(0).map((link) => table.targets[link]))];
  const isRoot = (slot: number): boolean => table.outgoing.first(slot) === 0;
  // The walk takes the last first, so it starts from other parents only if they are on a cycle.
  return parentsFirst(table, [
    ...parents.filter((slot) => !isRoot(slot)),
    ...parents.filter(isRoot),
  ]);
}
