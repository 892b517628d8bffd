import { seeded } from "../../bench/inputs/random.ts";

/** XXH32 with seed 0, written from its specification apart from the library's own. */
export function xxh32(bytes: Uint8Array): number {
  const [P1, P2, P3, P4, P5] = [2654435761, 2246822519, 3266489917, 668265263, 374761393];
  const mul = Math.imul, rotl = (v: number, n: number) => v << n | v >>> 32 - n;
  const word = (i: number) =>
    bytes[i] | bytes[i + 1] << 8 | bytes[i + 2] << 16 | bytes[i + 3] << 24;
  const lanes = [P1 + P2, P2, 0, -P1], stripes = bytes.length & ~15;
  let i = 0;
  for (; i < stripes; i += 4) {
    lanes[i / 4 % 4] = mul(rotl(lanes[i / 4 % 4] + mul(word(i), P2), 13), P1);
  }
  let h = bytes.length + (i ? [1, 7, 12, 18].reduce((s, n, k) => s + rotl(lanes[k], n), 0) : P5);
  for (; i + 4 <= bytes.length; i += 4) h = mul(rotl(h + mul(word(i), P3), 17), P4);
  for (; i < bytes.length; i++) h = mul(rotl(h + mul(bytes[i], P5), 11), P1);
  for (const [shift, prime] of [[15, P2], [13, P3], [16, 1]]) h = mul(h ^ h >>> shift, prime);
  return h >>> 0;
}

/** Makes the length and checksum in a header right for whatever follows it. */
export function resealed(bytes: Uint8Array): Uint8Array {
  if (bytes.length < 16) return bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  view.setUint32(8, bytes.length, true);
  view.setUint32(12, xxh32(bytes.subarray(16)), true);
  return bytes;
}

/** Copies of some bytes, each overwritten, cut or spliced in a few places. */
export function* damaged(original: Uint8Array, count: number): Generator<Uint8Array> {
  const random = seeded(Number(Deno.env.get("SEED") ?? 1));
  const below = (limit: number) => Math.floor(random() * limit);
  for (count *= Number(Deno.env.get("RUNS") ?? 1); count > 0; count--) {
    const bytes = [...original];
    for (let edits = 1 + below(2); edits > 0; edits--) {
      const at = below(bytes.length), kind = below(12);
      if (kind < 4) bytes[at] ^= 1 << below(8);
      else if (kind < 8) bytes[at] = [0, 1, 2, 127, 128, 255, below(256)][below(7)];
      else if (kind === 8) bytes.splice(at, 4, 255, 255, 255, [15, 127, 255][below(3)]);
      else if (kind === 9) bytes.splice(at, 1 + below(8));
      else if (kind === 10) bytes.splice(at, 8, ...bytes.slice(below(bytes.length)).slice(0, 8));
      else bytes.length = at;
    }
    const copy = Uint8Array.from(bytes);
    if (copy.join() !== original.join()) yield copy;
  }
}
