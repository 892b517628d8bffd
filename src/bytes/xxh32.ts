const PRIME_1 = 0x9e3779b1;
const PRIME_2 = 0x85ebca77;
const PRIME_3 = 0xc2b2ae3d;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

/** XXH32 with seed 0, chosen over CRC-32 because its four lanes run several times as fast. */
export function xxh32(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length;
  let at = 0;
  let sum = PRIME_5;
  if (length >= 16) {
    let a = (PRIME_1 + PRIME_2) | 0;
    let b = PRIME_2 | 0;
    let c = 0;
    let d = -PRIME_1 | 0;
    for (; at + 16 <= length; at += 16) {
      a = absorb(a, view.getInt32(at, true));
      b = absorb(b, view.getInt32(at + 4, true));
      c = absorb(c, view.getInt32(at + 8, true));
      d = absorb(d, view.getInt32(at + 12, true));
    }
    sum = rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18);
  }
  sum += length;
  for (; at + 4 <= length; at += 4) {
    sum = Math.imul(rotate(sum + Math.imul(view.getInt32(at, true), PRIME_3), 17), PRIME_4);
  }
  for (; at < length; at++) {
    sum = Math.imul(rotate(sum + Math.imul(bytes[at], PRIME_5), 11), PRIME_1);
  }
  sum = Math.imul(sum ^ sum >>> 15, PRIME_2);
  sum = Math.imul(sum ^ sum >>> 13, PRIME_3);
  return (sum ^ sum >>> 16) >>> 0;
}

function absorb(lane: number, word: number): number {
  return Math.imul(rotate((lane + Math.imul(word, PRIME_2)) | 0, 13), PRIME_1);
}

function rotate(word: number, bits: number): number {
  return word << bits | word >>> (32 - bits);
}
