// A formula is a kernel's function as nodes in order. Loads, stores, branches and searches are
// nodes too, so whatever can take every kind of node can run every kind of kernel.

import type { ComponentField } from "../../schema/component.ts";
import { HANDLES } from "../../storage/columns.ts";
import { within } from "./analysis.ts";
import { type FieldChange, type Log, logOf } from "./log.ts";
import { apply, type Branch, Node } from "./node.ts";
import { putInOrder, withEarlyStores } from "./ordering.ts";
import { isOnGrid, isOverwritten, type Recording } from "./recording.ts";

/** A column of the recording, and what a formula does to it. */
export interface UsedColumn extends ComponentField {
  readonly index: number;
  readonly read: boolean;
  readonly written: boolean;
}

/** The nodes that a recording needs, each only once. SIMD and the twin both run it. */
export class Formula {
  /** The nodes that are the same in every row, and the others. */
  readonly uniform: readonly Node[];
  readonly varying: readonly Node[];
  /** Both, with all that are inside them. */
  readonly all: readonly Node[];
  /** Those of its own rows. A grid kernel keeps its new values apart, so it has one that it reads and writes twice. */
  declare readonly columns: readonly UsedColumn[];
  /** In the order in which they are applied. */
  declare readonly logs: readonly Log[];
  /** Whether it has a search, before which a routine may stop, to go on once the crowd is there. */
  readonly mayStop: boolean;

  /** It is `direct` if it finds other entities by the address book of their home, and else it asks for them. */
  constructor(readonly recording: Recording, direct: boolean) {
    const isAskedFor = ({ component }: ComponentField): boolean => !direct || component.sparse;
    // At home, handles are shown a copy of the old values. Otherwise the new ones have to wait.
    const waits = recording.columns.map((column) =>
      isAskedFor(column) && isOverwritten(recording, column)
    );
    this.logs = [
      logOf("stores", storesOf(recording, waits)),
      logOf("byAddress", recording.additions.filter(({ column }) => !isAskedFor(column))),
      logOf("bySlot", recording.additions.filter(({ column }) => isAskedFor(column))),
      logOf("claims", recording.claims),
      logOf("births", recording.births),
      logOf("prints", recording.prints),
    ].filter(({ effects }) => effects.length > 0);
    const merged = mergedFrom(rootsOf(recording, waits, this.logs), direct);
    const isRoot = ({ op }: Node): boolean => op === "store" || op === "report" || op === "log";
    const ordered = putInOrder(merged.filter(({ uniform }) => !uniform));
    const inOrder = [...ordered.filter((node) => !isRoot(node)), ...ordered.filter(isRoot)];
    this.mayStop = merged.some(({ op }) => op === "search");
    // A routine that stops does its last rows again, so it must not have written to them.
    this.varying = this.mayStop ? inOrder : withEarlyStores(inOrder);
    this.uniform = merged.filter(({ uniform }) => uniform);
    this.all = [...this.uniform, ...within(this.varying)];
    this.columns = usedColumns(recording, merged);
  }

  has(op: Node["op"]): boolean {
    return this.all.some((node) => node.op === op);
  }
}

function usedColumns(recording: Recording, nodes: readonly Node[]): UsedColumn[] {
  const columns: UsedColumn[] = [];
  recording.columns.forEach(({ component, field }, index) => {
    const read = nodes.some(({ op, value }) => op === "column" && value === index);
    const written = nodes.some(({ op, value }) => op === "store" && value === index);
    const column = { component, field, index, read, written };
    if (read && written && isOnGrid(recording)) {
      columns.push({ ...column, written: false }, { ...column, read: false });
    } else if (read || written) columns.push(column);
  });
  return columns;
}

/** The stores that have to wait, as effects on the row's own slot. */
function storesOf({ columns, stores }: Recording, waits: readonly boolean[]): FieldChange[] {
  // The recorder lists the handles for any kernel that reads through one.
  const handles = columns.findIndex(({ field }) => field === HANDLES.field);
  const slot = apply(
    "slot",
    new Node("column", [], handles),
    new Node("column", [], handles, true),
  );
  return columns.flatMap((column, n) => waits[n] ? { column, words: [slot, ...stores[n]!] } : []);
}

/** The stores, the report and the logs. Only a row that takes part is reported or logged. */
function rootsOf(
  { stores, result }: Recording,
  waits: readonly boolean[],
  logs: readonly Log[],
): Node[] {
  const takesPart = new Node("takesPart", []);
  const roots = stores.flatMap((words, n) => words && !waits[n] ? new Node("store", words, n) : []);
  if (result) roots.push(new Node("report", [result]));
  logs.forEach(({ effects }, n) => {
    const words = effects.flatMap(({ words: [first, ...rest] }) => [
      apply("and", takesPart, first),
      ...rest,
    ]);
    roots.push(new Node("log", words, n));
  });
  return roots;
}

/** A copy of each node that the roots need, in order. Nodes that do the same share one. */
function mergedFrom(roots: readonly Node[], direct: boolean): Node[] {
  const needed = new Set(roots);
  for (const node of needed) for (const operand of node.operands) needed.add(operand);
  const copies = new Map<Node, Node>();
  const byKey = new Map<string, Node>();
  const numbers = new Map<Node | Branch, number>();
  const numberOf = (thing: Node | Branch): number => {
    if (!numbers.has(thing)) numbers.set(thing, numbers.size);
    return numbers.get(thing)!;
  };
  for (const node of [...needed].sort((a, b) => a.serial - b.serial)) {
    const { op, value, high, branch } = node;
    // It only tells the neighbours of one search from another's.
    if (op === "neighbour") continue;
    const operands = node.operands.flatMap((operand) => copies.get(operand) ?? []);
    // Without the address book, an entity's slot is all that there is to its place, or to that of its field.
    if (op === "place" && !direct || op === "target" && operands[0].op !== "place") {
      copies.set(node, operands[0]);
      continue;
    }
    let key = `${op} ${value} ${high} ${branch && numberOf(branch)}`;
    for (const operand of operands) key += ` ${numberOf(operand)}`;
    if (!byKey.has(key)) byKey.set(key, node.copy(operands));
    copies.set(node, byKey.get(key)!);
  }
  return [...byKey.values()];
}
