// A compact map, unpacked in an arena so that WebAssembly finds a voxel by two loads:
//
//   [ a head for each chunk of a box: the address of its block | blocks of 4,096 voxels ]
//
// A voxel takes 1, 2 or 4 bytes, by the map's greatest value. Chunks that are one value throughout share
// a block. The box has one more layer on each axis, which is empty and stands for all that is outside.

import { aligned } from "../memory/views.ts";
import { Allotment } from "../wasm/allotment.ts";
import type { Arena, Region } from "../wasm/arena.ts";
import type { Chunk } from "./chunk.ts";
import { type Chunks, SLOTS_PER_CHUNK } from "./chunks.ts";

/** The words that describe an image. The last three have one for each axis; strides are in bytes. */
export const IMAGE = {
  heads: 0,
  shift: 1,
  mask: 2,
  least: 3,
  sizes: 6,
  strides: 9,
  words: 12,
} as const;

const VOLUME = 4096;
/** Unpacking a chunk takes as long as this many reads would save. */
const READS_PER_CHUNK = 600;
const MOST_BYTES = 2 ** 27;

/** The image of a map, which has none until it is first asked for. */
export function imageOf(chunks: Chunks): VoxelImage {
  chunks.image ??= new VoxelImage(chunks);
  return chunks.image as VoxelImage;
}

/** Where the parts of an image would lie, for a map as it is now. */
class ImageLayout {
  readonly least: number[] = [0, 0, 0];
  readonly sizes: number[] = [0, 0, 0];
  /** From voxels to bytes. */
  readonly shift: number;
  readonly headBytes: number;
  /** It is `Infinity` for a map that is too large or too scattered. */
  readonly bytes: number;

  constructor({ all }: Chunks) {
    let volume = 1;
    (["x", "y", "z"] as const).forEach((name, axis) => {
      let least = all[0]?.[name] ?? 0;
      let most = least;
      for (const chunk of all) {
        least = Math.min(least, chunk[name]);
        most = Math.max(most, chunk[name]);
      }
      volume *= most - least + 1;
      // The margin lets a map grow or wander for a while.
      const margin = 1 + ((most - least) >> 3);
      this.least[axis] = least - margin;
      this.sizes[axis] = most - least + 1 + 2 * margin;
    });
    this.shift = all.reduce((shift, chunk) => Math.max(shift, shiftOf(chunk)), 0);
    this.headBytes = aligned(this.sizes.reduce((bytes, size) => bytes * (size + 1), 4));
    const uniform = new Set(all.filter(({ bits }) => bits === 0).map((chunk) => chunk.get(0)));
    const blocks = 1 + uniform.size + all.filter(({ bits }) => bits > 0).length;
    // A read takes four bytes, however narrow the voxel.
    const bytes = this.headBytes + (blocks + (blocks >> 2) + 4) * (VOLUME << this.shift) + 64;
    this.bytes = volume <= SLOTS_PER_CHUNK * all.length + 64 && bytes <= MOST_BYTES
      ? bytes
      : Infinity;
  }
}

/** It stays from one use to the next, and only the chunks that have changed are written again. */
export class VoxelImage {
  /** As in {@linkcode IMAGE}. */
  readonly words: Int32Array = new Int32Array(IMAGE.words);
  /** For a home, which must not keep the map alive. */
  readonly asGuest: WeakRef<VoxelImage> = new WeakRef(this);
  readonly #memory = new Allotment().endWith(this);
  #region: Region | undefined = undefined;
  /** The addresses of blocks: by chunk, by the one value of some chunks, and those not in use. */
  #mixed = new Map<Chunk, number>();
  readonly #uniform = new Map<number, number>();
  readonly #vacant: number[] = [];
  /** The reads that have gone without it. */
  #reads = 0;

  constructor(private readonly chunks: Chunks) {}

  get arena(): Arena | undefined {
    return this.#region?.arena;
  }

  get bytes(): number {
    return this.#region?.bytes ?? 0;
  }

  /**
   * Counts some reads that are about to be made. It returns the bytes that the image needs, or -1 if the
   * reads so far would not have repaid bringing it up to date in an arena.
   */
  bytesFor(reads: number, arena: Arena | undefined): number {
    const { all, edited } = this.chunks;
    const isThere = edited !== undefined && this.arena === arena;
    this.#reads = Math.min(this.#reads + reads, 2 ** 30 - 1);
    if (this.#reads < READS_PER_CHUNK * (isThere ? edited.size : all.length + 1)) return -1;
    this.#reads = 0;
    if (isThere && (edited.size === 0 || this.#hasRoomFor(edited))) return this.bytes;
    const { bytes } = new ImageLayout(this.chunks);
    if (bytes === Infinity) this.leave();
    return bytes < Infinity ? bytes : -1;
  }

  /** Gives its room back. */
  leave(): void {
    if (this.#region === undefined) return;
    this.#memory.free(this.#region);
    this.#region = undefined;
    this.#mixed.clear();
    this.chunks.edited = undefined;
  }

  /** Brings it up to date in an arena, and returns whether there was room. */
  update(arena: Arena): boolean {
    const { edited } = this.chunks;
    if (edited === undefined || this.arena !== arena) return this.#layOut(arena);
    if (edited.size === 0) return true;
    if (!this.#hasRoomFor(edited)) return this.#layOut(arena);
    for (const chunk of edited) this.#write(chunk);
    edited.clear();
    return true;
  }

  /** Starts afresh. A block that is still right is copied, which is far quicker than unpacking it. */
  #layOut(arena: Arena): boolean {
    const { chunks, words } = this;
    const layout = new ImageLayout(chunks);
    const old = this.#region;
    const kept = layout.shift === words[IMAGE.shift] && chunks.edited ? this.#mixed : undefined;
    const region = this.#memory.allocateIn(arena, layout.bytes);
    const { edited } = chunks;
    this.#region = region;
    this.#mixed = new Map();
    chunks.edited = region && new Set();
    if (region !== undefined) {
      this.#describe(layout, region);
      const { u8, i32 } = arena.memory.views;
      i32.fill(this.#uniformBlock(0), region.start >> 2, (region.start + layout.headBytes) >> 2);
      for (const chunk of chunks.all) {
        const from = edited?.has(chunk) ? undefined : kept?.get(chunk);
        if (from === undefined) this.#write(chunk);
        else {
          const block = this.#ownBlock(chunk);
          u8.set(new Uint8Array(old!.buffer, from, VOLUME << layout.shift), block);
          i32[this.#headOf(chunk)] = block;
        }
      }
    }
    if (old !== undefined) this.#memory.free(old);
    return region !== undefined;
  }

  #describe({ least, sizes, shift, headBytes, bytes }: ImageLayout, { start }: Region): void {
    const { words } = this;
    words[IMAGE.heads] = start;
    words[IMAGE.shift] = shift;
    words[IMAGE.mask] = -1 >>> (32 - (8 << shift));
    words.set(least, IMAGE.least);
    words.set(sizes, IMAGE.sizes);
    words.set([4, 4 * (sizes[0] + 1), 4 * (sizes[0] + 1) * (sizes[1] + 1)], IMAGE.strides);
    this.#uniform.clear();
    this.#vacant.length = 0;
    for (let at = bytes - 64 - (VOLUME << shift); at >= headBytes; at -= VOLUME << shift) {
      this.#vacant.push(start + at);
    }
  }

  /** Whether some chunks are all inside the box, have no value that is too great, and find blocks. */
  #hasRoomFor(chunks: ReadonlySet<Chunk>): boolean {
    let blocks = 0;
    for (const chunk of chunks) {
      if (this.#headOf(chunk) < 0 || shiftOf(chunk) > this.words[IMAGE.shift]) return false;
      const hasBlock = chunk.bits > 0 ? this.#mixed.has(chunk) : this.#uniform.has(chunk.get(0));
      if (!hasBlock) blocks++;
    }
    return blocks <= this.#vacant.length;
  }

  #write(chunk: Chunk): void {
    const head = this.#headOf(chunk);
    const { i32 } = this.arena!.memory.views;
    if (chunk.bits > 0) {
      i32[head] = this.#mixed.get(chunk) ?? this.#ownBlock(chunk);
      this.#voxelsAt(i32[head]).set(chunk.read());
      return;
    }
    if (this.#mixed.has(chunk)) this.#vacant.push(this.#mixed.get(chunk)!);
    this.#mixed.delete(chunk);
    i32[head] = this.#uniformBlock(chunk.get(0));
  }

  /** The word of a chunk's head, or -1. */
  #headOf({ x, y, z }: Chunk): number {
    const { words } = this;
    let address = words[IMAGE.heads];
    for (const [axis, at] of [x, y, z].entries()) {
      const place = at - words[IMAGE.least + axis];
      if (place < 0 || place >= words[IMAGE.sizes + axis]) return -1;
      address += place * words[IMAGE.strides + axis];
    }
    return address >> 2;
  }

  #ownBlock(chunk: Chunk): number {
    const block = this.#vacant.pop()!;
    this.#mixed.set(chunk, block);
    return block;
  }

  #uniformBlock(value: number): number {
    if (!this.#uniform.has(value)) {
      this.#uniform.set(value, this.#vacant.pop()!);
      this.#voxelsAt(this.#uniform.get(value)!).fill(value);
    }
    return this.#uniform.get(value)!;
  }

  #voxelsAt(block: number): Uint8Array | Uint16Array | Uint32Array {
    const { u8, u16, u32 } = this.arena!.memory.views;
    const shift = this.words[IMAGE.shift];
    return [u8, u16, u32][shift].subarray(block >> shift, (block >> shift) + VOLUME);
  }
}

function shiftOf(chunk: Chunk): number {
  let most = 0;
  chunk.forEachValue((value) => {
    most = Math.max(most, value);
  });
  return most > 0xffff ? 2 : most > 0xff ? 1 : 0;
}
