// Puts nodes in their final order. Each goes into the innermost branch of a `when` that has all its uses,
// so a branch that no row takes can be skipped. Only the `select`s that end a branch read from inside it,
// and in such rows those give the old value.

import { costOf, within } from "./analysis.ts";
import { type Branch, Node } from "./node.ts";

/** A cheaper branch is computed for all rows, as a wrong guess of the processor's costs about this much. */
const LEAST_SKIPPED = 32;

/** Orders nodes that each come after their operands. Branches and searches get bodies. */
export function putInOrder(nodes: readonly Node[]): Node[] {
  const nesting = new Nesting(nodes);
  const order = (parent: Node | undefined): Node[] =>
    withSearches(nesting.needsIn(parent)).flatMap((node) => {
      if (node.op !== "branch") return node;
      node.body = order(node);
      return costOf(node.body) < LEAST_SKIPPED ? node.body : node;
    });
  return order(undefined);
}

/** A node in the tree of branches. */
interface Nested {
  readonly node: Node;
  readonly parent: Nested | undefined;
  readonly depth: number;
  /** The nodes beside it that it reads, itself or by a node inside it. */
  readonly needs: Set<Node>;
}

/** Which `"branch"` node each node is in. */
class Nesting {
  readonly #nested = new Map<Node, Nested>();
  readonly #contents = new Map<Node | undefined, Nested[]>([[undefined, []]]);
  readonly #conditions = new Map<Branch | undefined, Node>();
  readonly #branches = new Map<Branch, Nested>();

  constructor(nodes: readonly Node[]) {
    const owners = ownersOf(nodes);
    for (const { branch, operands } of nodes) {
      if (branch !== undefined) this.#conditions.set(branch, operands[0]);
    }
    for (const node of nodes) this.#put(node, owners.get(node));
    for (const [node, reader] of this.#nested) {
      for (const operand of node.operands) noteRead(reader, this.#nested.get(operand));
    }
  }

  /** The nodes of a branch, or those outside all, each with those of them that it has to come after. */
  needsIn(branch: Node | undefined): Map<Node, Node[]> {
    return new Map(this.#contents.get(branch)!.map(({ node, needs }) => [node, [...needs]]));
  }

  #put(node: Node, branch: Branch | undefined): Nested {
    const parent = this.#nodeFor(branch);
    const nested = { node, parent, depth: (parent?.depth ?? 0) + 1, needs: new Set<Node>() };
    this.#contents.get(parent?.node)!.push(nested);
    this.#nested.set(node, nested);
    return nested;
  }

  /** A branch that ends in no `select` gets no node, and its contents go to the one around it. */
  #nodeFor(branch: Branch | undefined): Nested | undefined {
    while (branch !== undefined && !this.#conditions.has(branch)) branch = branch.parent;
    if (branch === undefined) return undefined;
    if (!this.#branches.has(branch)) {
      const node = new Node("branch", [this.#conditions.get(branch)!]);
      this.#contents.set(node, []);
      this.#branches.set(branch, this.#put(node, branch.parent));
    }
    return this.#branches.get(branch);
  }
}

/** Goes outward from both until they are side by side. A uniform operand has no place. */
function noteRead(reader: Nested, operand: Nested | undefined): void {
  if (operand === undefined) return;
  while (reader.parent !== operand.parent) {
    if (reader.depth > operand.depth) reader = reader.parent!;
    else operand = operand.parent!;
  }
  if (reader !== operand) reader.needs.add(operand.node);
}

/** By node: the innermost branch that has all its uses. */
function ownersOf(nodes: readonly Node[]): Map<Node, Branch | undefined> {
  const owners = new Map<Node, Branch | undefined>();
  const use = (node: Node, branch: Branch | undefined): void => {
    owners.set(node, owners.has(node) ? around(owners.get(node), branch) : branch);
  };
  for (const node of [...nodes].reverse()) {
    const { branch, operands } = node;
    const owner = owners.get(node);
    if (branch === undefined) operands.forEach((operand) => use(operand, owner));
    else {
      const [condition, made, old] = operands;
      use(condition, around(owner, branch.parent));
      use(made, branch);
      use(old, owner);
    }
  }
  return owners;
}

/** The innermost branch that holds two others. */
function around(a: Branch | undefined, b: Branch | undefined): Branch | undefined {
  while (a !== b && a !== undefined && b !== undefined) {
    if (a.depth > b.depth) a = a.parent;
    else b = b.parent;
  }
  return a === b ? a : undefined;
}

/** Takes all that can be computed, then the folds that are ready by then, and so on. So the folds of one search share its loop. */
function withSearches(needs: ReadonlyMap<Node, readonly Node[]>): Node[] {
  const readyAt = new Map<Node, number>();
  const stages: { computed: Node[]; folds: Node[] }[] = [];
  const take = (node: Node): void => {
    let stage = 0;
    for (const other of needs.get(node)!) stage = Math.max(stage, readyAt.get(other)!);
    readyAt.set(node, node.isFold ? stage + 1 : stage);
    if (node.near !== undefined || node.isSearch) return;
    stages[stage] ??= { computed: [], folds: [] };
    stages[stage][node.isFold ? "folds" : "computed"].push(node);
  };
  for (const node of needs.keys()) takeInOrder(node, readyAt, (node) => needs.get(node)!, take);
  return stages.flatMap(({ computed, folds }) => {
    const bySearch = new Map<Node, Node[]>();
    for (const fold of folds) {
      const [search] = fold.operands;
      bySearch.set(search, [...bySearch.get(search) ?? [], fold]);
    }
    return [...computed, ...Array.from(bySearch, ([search, own]) => withBody(search, own))];
  });
}

/** A search for some of its folds, with its own copy of each node for a neighbour. A uniform value serves as it is. */
function withBody(search: Node, folds: readonly Node[]): Node {
  const copies = new Map<Node, Node>();
  const copyOf = (node: Node): Node => copies.get(node) ?? node;
  const needs = ({ near, operands }: Node): Node[] =>
    near === undefined ? [] : operands.filter(({ uniform }) => !uniform);
  const copy = (node: Node): void => {
    if (node.near === undefined) copies.set(node, new Node("spread", [node]));
    else copies.set(node, node.copy(node.operands.map(copyOf)));
  };
  const terms = folds.map(({ operands: [, term] }) => term);
  for (const term of terms) if (!term.uniform) takeInOrder(term, copies, needs, copy);
  const filled = search.copy(search.operands);
  filled.body = [...copies.values()];
  filled.folds = folds;
  filled.terms = terms.map(copyOf);
  return filled;
}

/**
 * Takes a node after those that it needs, and each of those likewise, unless it is `done`. It keeps
 * its own stack, as a chain of nodes can be longer than the engine's.
 */
function takeInOrder(
  last: Node,
  done: { has(node: Node): boolean },
  needs: (node: Node) => readonly Node[],
  take: (node: Node) => void,
): void {
  const stack = done.has(last) ? [] : [last];
  while (stack.length > 0) {
    const next = needs(stack.at(-1)!).find((node) => !done.has(node));
    if (next === undefined) take(stack.pop()!);
    else stack.push(next);
  }
}

/**
 * Moves each store up to just after its value and its column's load, and likewise each `select` that ends a
 * branch. That frees the processor's registers.
 */
export function withEarlyStores(nodes: readonly Node[]): Node[] {
  const madeAt = new Map<Node, number>();
  const loadedAt = new Map<number, number>();
  const places: Node[][] = [[]];
  for (const node of nodes) {
    let place = places.length;
    if (node.op === "store" || node.branch !== undefined) {
      const loaded = node.op === "store" ? loadedAt.get(node.value) ?? 0 : 0;
      place = Math.max(loaded, ...node.operands.map((word) => madeAt.get(word) ?? 0));
    } else places.push([]);
    places[place].push(node);
    for (const made of within([node])) {
      madeAt.set(made, place);
      if (made.op === "column") loadedAt.set(made.value, place);
    }
  }
  return places.flat();
}
