import type { Views } from "../../../memory/views.ts";
import type { Operation } from "../../formula/node.ts";

/** Sets `n` items, a multiple of 4, from those of the operands. The rest are indexes into 32-bit views. */
export type BlockOperation = (
  views: Views,
  n: number,
  to: number,
  a: number,
  b: number,
  c: number,
) => void;

// Each has a loop of its own, as a shared one would make a call for every row. A store to a
// `Float32Array` rounds, and float64 has enough bits that rounding twice is the same as once.
// The commonest take four rows a turn, which saves them a third.
// deno-fmt-ignore
export const OPERATIONS: Record<Operation, BlockOperation> = {
  fadd({ f32 }, n, to, a, b) {
    for (let r = 0; r < n; r += 4) {
      const t = (to + r) | 0, x = (a + r) | 0, y = (b + r) | 0;
      f32[t] = f32[x] + f32[y];             f32[t | 1] = f32[x | 1] + f32[y | 1];
      f32[t | 2] = f32[x | 2] + f32[y | 2]; f32[t | 3] = f32[x | 3] + f32[y | 3];
    }
  },
  fsub({ f32 }, n, to, a, b) {
    for (let r = 0; r < n; r += 4) {
      const t = (to + r) | 0, x = (a + r) | 0, y = (b + r) | 0;
      f32[t] = f32[x] - f32[y];             f32[t | 1] = f32[x | 1] - f32[y | 1];
      f32[t | 2] = f32[x | 2] - f32[y | 2]; f32[t | 3] = f32[x | 3] - f32[y | 3];
    }
  },
  fmul({ f32 }, n, to, a, b) {
    for (let r = 0; r < n; r += 4) {
      const t = (to + r) | 0, x = (a + r) | 0, y = (b + r) | 0;
      f32[t] = f32[x] * f32[y];             f32[t | 1] = f32[x | 1] * f32[y | 1];
      f32[t | 2] = f32[x | 2] * f32[y | 2]; f32[t | 3] = f32[x | 3] * f32[y | 3];
    }
  },
  fdiv({ f32 }, n, to, a, b) { for (let r = 0; r < n; r++) f32[to + r] = f32[a + r] / f32[b + r]; },
  fmin({ f32 }, n, to, a, b) { for (let r = 0; r < n; r++) f32[to + r] = Math.min(f32[a + r], f32[b + r]); },
  fmax({ f32 }, n, to, a, b) { for (let r = 0; r < n; r++) f32[to + r] = Math.max(f32[a + r], f32[b + r]); },
  sqrt({ f32 }, n, to, a) { for (let r = 0; r < n; r++) f32[to + r] = Math.sqrt(f32[a + r]); },
  floor({ f32 }, n, to, a) { for (let r = 0; r < n; r++) f32[to + r] = Math.floor(f32[a + r]); },
  ceil({ f32 }, n, to, a) { for (let r = 0; r < n; r++) f32[to + r] = Math.ceil(f32[a + r]); },
  flt({ f32, i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(f32[a + r] < f32[b + r]) | 0; },
  fle({ f32, i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(f32[a + r] <= f32[b + r]) | 0; },
  feq({ f32, i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(f32[a + r] === f32[b + r]) | 0; },
  truncate({ f32, i32 }, n, to, a) {
    for (let r = 0; r < n; r++) i32[to + r] = f32[a + r] >= 0x7fffffff ? 0x7fffffff : f32[a + r] <= -0x80000000 ? -0x80000000 : f32[a + r];
  },
  iadd({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] + i32[b + r]; },
  isub({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] - i32[b + r]; },
  imul({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = Math.imul(i32[a + r], i32[b + r]); },
  imin({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = Math.min(i32[a + r], i32[b + r]); },
  imax({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = Math.max(i32[a + r], i32[b + r]); },
  umin({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = Math.min(i32[a + r] >>> 0, i32[b + r] >>> 0); },
  umax({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = Math.max(i32[a + r] >>> 0, i32[b + r] >>> 0); },
  iabs({ i32 }, n, to, a) { for (let r = 0; r < n; r++) i32[to + r] = Math.abs(i32[a + r]); },
  ilt({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(i32[a + r] < i32[b + r]) | 0; },
  ult({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(i32[a + r] >>> 0 < i32[b + r] >>> 0) | 0; },
  ieq({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = -+(i32[a + r] === i32[b + r]) | 0; },
  fromSigned({ f32, i32 }, n, to, a) { for (let r = 0; r < n; r++) f32[to + r] = i32[a + r]; },
  fromUnsigned({ f32, i32 }, n, to, a) { for (let r = 0; r < n; r++) f32[to + r] = i32[a + r] >>> 0; },
  and({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] & i32[b + r]; },
  or({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] | i32[b + r]; },
  xor({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] ^ i32[b + r]; },
  not({ i32 }, n, to, a) { for (let r = 0; r < n; r++) i32[to + r] = ~i32[a + r]; },
  shl({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] << i32[b + r]; },
  shr({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] >> i32[b + r]; },
  ushr({ i32 }, n, to, a, b) { for (let r = 0; r < n; r++) i32[to + r] = i32[a + r] >>> i32[b + r]; },
  select({ i32 }, n, to, mask, a, b) {
    for (let r = 0; r < n; r++) i32[to + r] = i32[b + r] ^ ((i32[a + r] ^ i32[b + r]) & i32[mask + r]);
  },
};
