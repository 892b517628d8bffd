// A copy of a compact map in one series of words, which WebAssembly can read:
//
//   [ where it starts | the directory's least chunk and its sizes | a head for each slot | the chunks ]
//
// A head is the four numbers of `Chunk.copyTo`.

import type { Chunks } from "./chunks.ts";
import type { Directory } from "./directory.ts";

/** The first word of each part. */
export const IMAGE = { start: 0, least: 1, sizes: 4, heads: 8 } as const;

/** The bytes of a map's image, or -1 if so many reads would not repay making one. */
export function imageBytes(chunks: Chunks, reads: number): number {
  const slots = chunks.directoryFor(reads)?.slots;
  if (slots === undefined || 32 * slots.length > reads) return -1;
  let bytes = 4 * IMAGE.heads;
  for (let i = 0; i < slots.length; i++) bytes += 16 + slots[i].bytes;
  return bytes < 16 * reads ? bytes : -1;
}

/** Writes an image from an index on, and returns the index of its end. */
export function writeImage(directory: Directory, words: Uint32Array, start: number): number {
  const { slots } = directory;
  words[start + IMAGE.start] = start;
  words[start + IMAGE.least] = directory.x;
  words[start + IMAGE.least + 1] = directory.y;
  words[start + IMAGE.least + 2] = directory.z;
  words[start + IMAGE.sizes] = directory.width;
  words[start + IMAGE.sizes + 1] = directory.height;
  words[start + IMAGE.sizes + 2] = directory.depth;
  const heads = start + IMAGE.heads;
  let at = heads + 4 * slots.length;
  for (let i = 0; i < slots.length; i++) at = slots[i].copyTo(words, heads + 4 * i, at);
  return at;
}
