import type { Operation } from "../../formula/node.ts";

/** One node's value in a piece, as floats and as integers. */
export interface Register {
  readonly f: Float32Array;
  readonly i: Int32Array;
}

/** Takes a node for the first `n` rows or pairs, a multiple of 4. */
export type Task = (n: number) => void;

/** Sets the first `n` rows of `to`, a multiple of 4, from those of the operands. */
export type TwinOperation = (
  n: number,
  to: Register,
  a: Register,
  b: Register,
  c: Register,
) => void;

// Each has a loop of its own, as a shared one would make a call for every row. A store to a
// `Float32Array` rounds, and float64 has enough bits that rounding twice is the same as once.
// The commonest take four rows an iteration, which saves them a third.
// deno-fmt-ignore
export const OPERATIONS: Record<Exclude<Operation, "quotient">, TwinOperation> = {
  fadd(n, { f }, { f: a }, { f: b }) {
    for (let r = 0; r < n; r += 4) {
      f[r] = a[r] + b[r];             f[r | 1] = a[r | 1] + b[r | 1];
      f[r | 2] = a[r | 2] + b[r | 2]; f[r | 3] = a[r | 3] + b[r | 3];
    }
  },
  fsub(n, { f }, { f: a }, { f: b }) {
    for (let r = 0; r < n; r += 4) {
      f[r] = a[r] - b[r];             f[r | 1] = a[r | 1] - b[r | 1];
      f[r | 2] = a[r | 2] - b[r | 2]; f[r | 3] = a[r | 3] - b[r | 3];
    }
  },
  fmul(n, { f }, { f: a }, { f: b }) {
    for (let r = 0; r < n; r += 4) {
      f[r] = a[r] * b[r];             f[r | 1] = a[r | 1] * b[r | 1];
      f[r | 2] = a[r | 2] * b[r | 2]; f[r | 3] = a[r | 3] * b[r | 3];
    }
  },
  fdiv(n, { f }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) f[r] = a[r] / b[r]; },
  fmin(n, { f }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) f[r] = Math.min(a[r], b[r]); },
  fmax(n, { f }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) f[r] = Math.max(a[r], b[r]); },
  sqrt(n, { f }, { f: a }) { for (let r = 0; r < n; r++) f[r] = Math.sqrt(a[r]); },
  floor(n, { f }, { f: a }) { for (let r = 0; r < n; r++) f[r] = Math.floor(a[r]); },
  ceil(n, { f }, { f: a }) { for (let r = 0; r < n; r++) f[r] = Math.ceil(a[r]); },
  remainder(n, { f }, { f: x }, { f: m }, { f: quick }) {
    for (let r = 0; r < n; r++) {
      const many = Math.abs(Math.fround(x[r] / m[r])) >= 2 ** 18 || Math.abs(x[r]) >= 2 ** 24;
      f[r] = many && Number.isFinite(x[r]) && Number.isFinite(m[r]) && m[r] !== 0 ? x[r] % m[r] : quick[r];
    }
  },
  flt(n, { i }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] < b[r])) | 0; },
  fle(n, { i }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] <= b[r])) | 0; },
  feq(n, { i }, { f: a }, { f: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] === b[r])) | 0; },
  truncate(n, { i }, { f: a }) {
    for (let r = 0; r < n; r++) i[r] = a[r] >= 0x7fffffff ? 0x7fffffff : a[r] <= -0x80000000 ? -0x80000000 : a[r];
  },
  iadd(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] + b[r]; },
  isub(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] - b[r]; },
  imul(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = Math.imul(a[r], b[r]); },
  imin(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = Math.min(a[r], b[r]); },
  imax(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = Math.max(a[r], b[r]); },
  umin(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = Math.min(a[r] >>> 0, b[r] >>> 0); },
  umax(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = Math.max(a[r] >>> 0, b[r] >>> 0); },
  iabs(n, { i }, { i: a }) { for (let r = 0; r < n; r++) i[r] = Math.abs(a[r]); },
  ilt(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] < b[r])) | 0; },
  ult(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] >>> 0 < b[r] >>> 0)) | 0; },
  ieq(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = (0 - +(a[r] === b[r])) | 0; },
  fromSigned(n, { f }, { i: a }) { for (let r = 0; r < n; r++) f[r] = a[r]; },
  fromUnsigned(n, { f }, { i: a }) { for (let r = 0; r < n; r++) f[r] = a[r] >>> 0; },
  and(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] & b[r]; },
  or(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] | b[r]; },
  xor(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] ^ b[r]; },
  not(n, { i }, { i: a }) { for (let r = 0; r < n; r++) i[r] = ~a[r]; },
  shl(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] << b[r]; },
  shr(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] >> b[r]; },
  ushr(n, { i }, { i: a }, { i: b }) { for (let r = 0; r < n; r++) i[r] = a[r] >>> b[r]; },
  slot(n, { i }, { i: low }, { i: high }) {
    for (let r = 0; r < n; r++) {
      const fractionBits = 1075 - (high[r] >>> 20);
      const top = (high[r] & 0xfffff) | (high[r] === 0 ? 0 : 0x100000);
      if (fractionBits >= 32) i[r] = (top >>> fractionBits) & 0xffffff;
      else i[r] = ((low[r] >>> fractionBits) | ((top << 1) << (31 - fractionBits))) & 0xffffff;
    }
  },
  select(n, { i }, { i: mask }, { i: a }, { i: b }) {
    for (let r = 0; r < n; r++) i[r] = b[r] ^ ((a[r] ^ b[r]) & mask[r]);
  },
};

/** Divides integers and rounds down. `unsigned` has bit 1 if the first is so, and bit 2 if the second is. */
export function quotientOf(unsigned: number): TwinOperation {
  return (n, { i }, { i: a }, { i: b }) => {
    for (let r = 0; r < n; r++) {
      i[r] = Math.floor((unsigned & 1 ? a[r] >>> 0 : a[r]) / (unsigned & 2 ? b[r] >>> 0 : b[r]));
    }
  };
}
