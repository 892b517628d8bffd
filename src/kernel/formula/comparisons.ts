import { apply, integer, type Node } from "./node.ts";

export type Sign = "i32" | "u32";

/** How to compare two floats, and two integers by their true values, also where only one is unsigned. */
export interface Comparer {
  floats(x: Node, y: Node): Node;
  integers(x: Node, xSign: Sign, y: Node, ySign: Sign): Node;
  /** Handles are only equal or not. Each is a low and a high word. */
  readonly handles?: ((...words: Node[]) => Node) | undefined;
}

export const LESS: Comparer = {
  floats: (x, y) => apply("flt", x, y),
  integers(x, xSign, y, ySign) {
    if (xSign === "i32" && ySign === "i32") return apply("ilt", x, y);
    const below = apply("ult", x, y);
    if (xSign === ySign) return below;
    if (xSign === "i32") return apply("or", below, isNegative(x));
    return apply("and", below, apply("not", isNegative(y)));
  },
};

export const AT_MOST: Comparer = {
  floats: (x, y) => apply("fle", x, y),
  integers: (x, xSign, y, ySign) => apply("not", LESS.integers(y, ySign, x, xSign)),
};

export const EQUAL: Comparer = {
  floats: (x, y) => apply("feq", x, y),
  handles: (a, b, c, d) => apply("and", apply("ieq", a, c), apply("ieq", b, d)),
  integers(x, xSign, y, ySign) {
    const sameBits = apply("ieq", x, y);
    return xSign === ySign ? sameBits : apply("and", sameBits, apply("not", isNegative(x)));
  },
};

export function swapped({ floats, integers }: Comparer): Comparer {
  return {
    floats: (x, y) => floats(y, x),
    integers: (x, xSign, y, ySign) => integers(y, ySign, x, xSign),
  };
}

export function negated({ floats, integers, handles }: Comparer): Comparer {
  return {
    handles: handles && ((...words) => apply("not", handles(...words))),
    floats: (x, y) => apply("not", floats(x, y)),
    integers: (x, xSign, y, ySign) => apply("not", integers(x, xSign, y, ySign)),
  };
}

function isNegative(x: Node): Node {
  return apply("ilt", x, integer(0));
}
