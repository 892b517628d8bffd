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
    const above = up.next();
    const below = down.next();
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
 * Appends to `order` a root and all that link to it at any depth, each after its own sources, of which
 * the newest link's comes first. It takes only the slots that `enters` admits, and asks again each time
 * that it meets one, so `enters` has to refuse a slot the second time.
 */
export function sourcesFirst(
  tables: readonly LinkTable[],
  root: number,
  enters: (slot: number) => boolean,
  order: number[],
): number[] {
  // A stack in place of recursion. A negated slot comes off it after all of that slot's sources.
  const stack = [root];
  while (stack.length > 0) {
    const slot = stack.pop()!;
    if (slot < 0) order.push(-slot);
    if (slot < 0 || !enters(slot)) continue;
    stack.push(-slot);
    for (const { incoming, sources } of tables) {
      for (let link = incoming.first(slot); link !== 0; link = incoming.after(slot, link)) {
        stack.push(sources[link]);
      }
    }
  }
  return order;
}

/** An `enters` that admits each slot once, and notes it in `seen`. */
export function once(seen: Set<number> = new Set()): (slot: number) => boolean {
  return (slot) => seen.size < seen.add(slot).size;
}

/**
 * The roots and all that link to them at any depth, each once and, unless there is a cycle, after
 * all of its targets. In a tree that is depth first, with children in the order they were linked.
 */
export function parentsFirst(table: LinkTable, roots: readonly number[]): number[] {
  const tables = [table];
  const enters = once();
  const order: number[] = [];
  for (const root of roots.toReversed()) sourcesFirst(tables, root, enters, order);
  return order.reverse();
}

/** Whether the links of a table form a cycle. It peels off the slots that nothing links to any more. */
export function hasCycle(
  { all, outgoing, sources, targets, size }: LinkTable,
  slots: number,
): boolean {
  const waiting = new Int32Array(slots + 1);
  const peeled: number[] = [];
  for (let link = all.first(0); link !== 0; link = all.after(0, link)) waiting[targets[link]]++;
  for (let link = all.first(0); link !== 0; link = all.after(0, link)) {
    if (waiting[sources[link]] === 0) peeled.push(link);
  }
  for (let i = 0; i < peeled.length; i++) {
    const slot = targets[peeled[i]];
    if (--waiting[slot] > 0) continue;
    for (let link = outgoing.first(slot); link !== 0; link = outgoing.after(slot, link)) {
      peeled.push(link);
    }
  }
  return peeled.length < size;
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
