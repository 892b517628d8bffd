// What a kernel's function is traced into. Every node is 32 bits in each row, which its users read
// as a float, as an integer, or as a condition: all ones or all zeros.

/** The operations that both engines have. Everything else is built from them, to give equal bits. */
// deno-fmt-ignore
export type Operation =
  | "fadd" | "fsub" | "fmul" | "fdiv" | "fmin" | "fmax" | "sqrt" | "floor" | "ceil"
  | "flt" | "fle" | "feq" | "truncate"
  | "iadd" | "isub" | "imul" | "imin" | "imax" | "umin" | "umax" | "iabs"
  | "ilt" | "ult" | "ieq" | "fromSigned" | "fromUnsigned"
  | "and" | "or" | "xor" | "not" | "shl" | "shr" | "ushr" | "select";

/**
 * Nodes that read something. Their `value` is the bits, or which parameter, column or array. An
 * `"item"` is read from a copy of its array in the run's memory, and a `"fetch"` from the array itself.
 */
export type Source = "constant" | "parameter" | "column" | "other" | "takesPart" | "item" | "fetch";

/** Nodes that write their operand to a column, or that list the rows in which it holds. */
export type Effect = "store" | "report";

/** Nodes that fold their operand over an entity's neighbours, whose columns `"other"` reads. */
export const REDUCTIONS = ["sum", "least", "most"] as const;
export type Reduction = typeof REDUCTIONS[number];

/** What each reduction is over no neighbours. */
export const IDENTITIES: Record<Reduction, number> = { sum: 0, least: Infinity, most: -Infinity };

export function isReduction(op: string): op is Reduction {
  return REDUCTIONS.includes(op as Reduction);
}

let made = 0;

export class Node {
  /** Greater than that of each operand. */
  readonly serial: number = made++;
  /** Whether it has a value for each neighbour, and not one for the entity. */
  readonly perOther: boolean;

  constructor(
    readonly op: Operation | Source | Effect | Reduction,
    readonly operands: readonly Node[],
    readonly value: number = 0,
  ) {
    this.perOther = op === "other" || !isReduction(op) && operands.some((x) => x.perOther);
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
