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

/**
 * Nodes that read the run's own memory. Their `value` is the bits, or which word or column.
 * A grid kernel also has its `"distance"`, and by axis the `"centre"` at which its grid knows the entity.
 */
type Load = "constant" | "parameter" | "column" | "takesPart" | "distance" | "centre";

/**
 * Nodes that read beyond it: an item of an array, a voxel, a ray through voxels, and the slot of a handle if that is alive. From a
 * slot comes the entity's place, and from that whether it has a term, a field, or the target of an addition.
 * A sparse component has no place, and goes by the slot.
 */
type Reach = "item" | "voxel" | "raycast" | "locate" | "place" | "has" | "get" | "target";

/** Nodes that write a column, list the rows in which their operand holds, or add to a log. */
type Sink = "store" | "report" | "log";

/**
 * A `"search"` goes through the neighbours of a point, and a `"walk"` through those of a grid kernel's own entity.
 * A `"neighbour"` stands for any one of them. Of that one, `"other"` reads a column, `"offset"` is the way to it on an
 * axis, and `"square"` the square of its distance. A `"spread"` gives a row's value to each neighbour of that row.
 * The operands of a `"search"` are in {@linkcode SEARCH_OPERANDS}, and a `"walk"` has the first of them.
 */
type Neighbourly = "walk" | "search" | "neighbour" | "other" | "offset" | "square" | "spread";

/** Where they start: whether a row searches, its x, y and z, the distance, its handle, and by axis the world's size or 0. */
export const SEARCH_OPERANDS = { wanted: 0, point: 1, distance: 4, handle: 5, size: 7 } as const;

/**
 * Nodes that fold their second operand over the neighbours of their first. `"nearest"` gives the low word of
 * the handle with the least term, and an `"upper"` of that node gives the high one.
 */
export type Fold = "sum" | "least" | "most" | "nearest";

/** The `value` of a `"nearest"`: whether its term is the square of the distance, or any other key. */
export const BY_DISTANCE = 0;
export const BY_KEY = 1;

/** By fold: the term that changes nothing. */
export const IDENTITIES: Record<Fold, number> = {
  sum: 0,
  least: Infinity,
  most: -Infinity,
  nearest: NaN,
};

/** The nodes that differ between rows, even if their operands do not. */
// deno-fmt-ignore
const VARYING: readonly string[] = [
  "column", "takesPart", "centre", "store", "report", "branch", "walk", "search", "other", "offset", "square", "spread",
];

function isFold(op: string): op is Fold {
  return Object.hasOwn(IDENTITIES, op);
}

/** One side of a `when`. */
export class Branch {
  readonly depth: number;
  /** Whether its function is still running. */
  open = true;

  /** `condition` holds in the rows that are in it, and so in its `parent` too. */
  constructor(readonly condition: Node, readonly parent: Branch | undefined) {
    this.depth = 1 + (parent?.depth ?? 0);
  }
}

let made = 0;

/** One operation. A kernel's function makes them, and a formula puts copies of them in order. */
export class Node {
  /** Greater than that of each operand. */
  readonly serial: number = made++;
  /** Whether it is the same in every row, and so is worked out once. */
  readonly uniform: boolean;
  /**
   * If it has a value for each neighbour: the `"neighbour"` node of their search, or `"mixed"` for several. A
   * formula holds no such node, and asks only whether this is defined.
   */
  near: Node | "mixed" | undefined;
  /** Of the `select` that ends a `when` for one value: that branch. */
  branch: Branch | undefined = undefined;
  /** Of a `"branch"`: the nodes to take if its operand holds in any row. Of a search or a walk: those for each neighbour. */
  body: readonly Node[] = [];
  /** Of a search or a walk in a formula: the folds that it works out, each of a term in its body. */
  folds: readonly Node[] = [];
  terms: readonly Node[] = [];

  /** A handle takes two nodes, of which the `high` one has the upper word of its float64. */
  constructor(
    readonly op: Operation | Load | Reach | Sink | Neighbourly | Fold | "upper" | "branch",
    readonly operands: readonly Node[],
    readonly value: number = 0,
    readonly high: boolean = false,
  ) {
    this.uniform = !VARYING.includes(op) && !isFold(op) && operands.every((x) => x.uniform);
    if (op === "neighbour") this.near = this;
    else this.near = isFold(op) || op === "branch" ? undefined : nearOf(operands);
  }

  get isFold(): boolean {
    return isFold(this.op);
  }

  /** Whether it goes through neighbours. */
  get isSearch(): boolean {
    return this.op === "search" || this.op === "walk";
  }

  /** The same operation on other operands. */
  copy(operands: readonly Node[]): Node {
    const copy = new Node(this.op, operands, this.value, this.high);
    copy.near = this.near;
    copy.branch = this.branch;
    return copy;
  }

  /** Whether it is the same node, or reads the same column. */
  readsAs(other: Node): boolean {
    return this === other ||
      this.op === "column" && other.op === "column" && this.value === other.value;
  }
}

function nearOf(operands: readonly Node[]): Node["near"] {
  let shared: Node["near"];
  for (const { near } of operands) {
    if (near === undefined || near === shared) continue;
    shared = shared === undefined ? near : "mixed";
  }
  return shared;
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

/** What a value is after a branch: as `inside` left it for the rows that took the branch, and else as `before`. */
export function afterBranch(branch: Branch, inside: Words, before: Words): Words {
  const words = chosen(branch.condition, inside, before);
  for (const word of words) if (word.op === "select") word.branch = branch;
  return words;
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
