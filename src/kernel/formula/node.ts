// What a kernel's function is traced into. Every node is 32 bits in each row, which its users read
// as a float, as an integer, or as a condition: all ones or all zeros.

/** The operations that both engines have. Everything else is built from them, to give equal bits. */
// deno-fmt-ignore
export type Operation =
  | "fadd" | "fsub" | "fmul" | "fdiv" | "fmin" | "fmax" | "sqrt" | "floor" | "ceil"
  | "remainder" | "flt" | "fle" | "feq" | "truncate"
  | "iadd" | "isub" | "imul" | "imin" | "imax" | "umin" | "umax" | "iabs"
  | "quotient" | "ilt" | "ult" | "ieq" | "fromSigned" | "fromUnsigned"
  | "and" | "or" | "xor" | "not" | "shl" | "shr" | "ushr" | "select" | "slot";

/** Nodes that read from the run's memory. Their `value` is the bits, or which word, column or array. */
export type Source = "constant" | "parameter" | "column" | "item" | "takesPart";

/**
 * Nodes that read from beyond it: an item of an array that was not copied, the slot of a handle if it is alive, and
 * by slot whether an entity has a term, one of its fields, and its handle. Then a voxel, by cell.
 */
export type Fetch = "fetch" | "locate" | "has" | "get" | "handle" | "voxel";

/** A node that is its first operand if the arrays are copied to the run's memory, and else its second. */
export type Either = "either";

/** Nodes that write a column, list the rows in which their operand holds, or note effects. */
export type Sink = "store" | "report" | "effects";

/**
 * Nodes that stand for an entity's neighbours: those of a grid kernel, whose columns `"other"` reads,
 * or those of a search, each of whose slots is `"found"`.
 */
export type Neighbourly = "neighbours" | "other" | "search" | "found";

/** Nodes that fold over the neighbours of their first operand. */
export type Reduction = "sum" | "least" | "most" | "nearest";

/** What each reduction is over no neighbours. */
export const IDENTITIES: Record<Reduction, number> = {
  sum: 0,
  least: Infinity,
  most: -Infinity,
  nearest: 0,
};

/** The nodes that differ between rows, even if their operands do not. */
// deno-fmt-ignore
export const VARYING: readonly string[] = [
  "column", "takesPart", "store", "report", "neighbours", "other", "search", "found",
];

export function isReduction(op: string): op is Reduction {
  return Object.hasOwn(IDENTITIES, op);
}

let made = 0;

export class Node {
  /** Greater than that of each operand. */
  readonly serial: number = made++;
  /** If it has a value for each neighbour: a grid kernel's, a search's, or `"mixed"` ones. */
  readonly near: "other" | Node | "mixed" | undefined;

  /** A handle takes two nodes, of which the `high` one has the upper word of its float64. */
  constructor(
    readonly op: Operation | Source | Fetch | Either | Sink | Neighbourly | Reduction,
    readonly operands: readonly Node[],
    readonly value: number = 0,
    readonly high: boolean = false,
  ) {
    let near: Node["near"] = op === "other" ? op : op === "found" ? this : undefined;
    for (const operand of isReduction(op) ? [] : operands) {
      if (operand.near !== undefined) {
        near = (near ?? operand.near) === operand.near ? operand.near : "mixed";
      }
    }
    this.near = near;
  }

  /** Whether it is the same node, or reads the same column. */
  readsAs(other: Node): boolean {
    return this === other ||
      this.op === "column" && other.op === "column" && this.value === other.value;
  }
}

export function apply(op: Operation, ...operands: Node[]): Node {
  const [test, yes, no] = operands;
  // A bounce, `select(x.neg(), x)`, only flips a bit.
  if (op === "select" && yes.op === "xor" && yes.operands[0].readsAs(no)) {
    return apply("xor", no, apply("and", test, yes.operands[1]));
  }
  return new Node(op, operands);
}

/** The node of a value, or for a handle those of the low and the high word of its float64. */
export type Words = readonly Node[];

/** One of two values, word by word. */
export function chosen(condition: Node, yes: Words, no: Words): Words {
  return yes.map((word, i) => apply("select", condition, word, no[i]));
}

export function integer(value: number): Node {
  return new Node("constant", [], value | 0);
}

export function float(value: number): Node {
  return integer(new Int32Array(Float32Array.of(value).buffer)[0]);
}

/** The float that some bits are. */
export function floatOf(bits: number): number {
  return new Float32Array(Int32Array.of(bits).buffer)[0];
}

/** The low and the high word of a handle. */
export function wordsOfHandle(handle: number): number[] {
  return Array.from(new Int32Array(Float64Array.of(handle).buffer));
}
