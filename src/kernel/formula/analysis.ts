// What can be told of nodes once a formula has put them in order.

import { BY_DISTANCE, type Node, SEARCH_OPERANDS } from "./node.ts";

/** Some nodes, and all that are inside them. */
export function within(nodes: readonly Node[]): Node[] {
  const all: Node[] = [];
  const add = (node: Node): void => {
    node.body.forEach(add);
    all.push(node, ...node.folds);
  };
  nodes.forEach(add);
  return all;
}

/** Whether a search wants only the nearest of some kinds, and so can stop once it has found them. */
export function seeksNearest({ folds }: Node): boolean {
  return folds.every(({ op, value }) => op === "nearest" && value === BY_DISTANCE);
}

/** The axes on which a search's world may wrap. */
export function wrappedAxes({ operands }: Node): number[] {
  const sizes = operands.slice(SEARCH_OPERANDS.size);
  return sizes.flatMap(({ op, value }, axis) => op === "constant" && value === 0 ? [] : axis);
}

// deno-fmt-ignore
const COSTS: Partial<Record<Node["op"], number>> = {
  item: 8, voxel: 10, raycast: 400, slot: 4, locate: 10, place: 12, get: 8, target: 2, quotient: 8, remainder: 8,
  fdiv: 3, sqrt: 3, search: 100, walk: 100, spread: 0,
};

/** About how many simple instructions some nodes take for a vector of rows. */
export function costOf(nodes: readonly Node[]): number {
  let cost = 0;
  for (const { op, body, isSearch } of nodes) {
    cost += (COSTS[op] ?? 1) + (isSearch ? 5 : 1) * costOf(body);
  }
  return cost;
}
