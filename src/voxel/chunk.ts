import { CellIndex } from "../collections/cell_index.ts";

/** Voxels in a chunk, which is 16 on each side. */
const VOLUME = 4096;

/** Where a voxel is within its chunk: x varies fastest, then y, then z. */
export function indexInChunk(x: number, y: number, z: number): number {
  return (x & 15) | (y & 15) << 4 | (z & 15) << 8;
}

let scratch: Uint32Array | undefined;
/** The last uniform data made. It is never written to, so the chunks of one fill share it. */
let lastUniform: Uint32Array | undefined;
const EMPTY_DATA = /* @__PURE__ */ Uint32Array.of(0, VOLUME);

/**
 * A cube of voxels, held as indexes of 0, 1, 2, 4, 8 or 16 bits into a palette of its values.
 *
 * ```text
 * data  [ palette: `entries` values | how many voxels use each | the packed indexes, from `base` ]
 * ```
 *
 * With 0 bits the chunk is uniform, and every read finds entry 0 with no special case.
 */
export class Chunk {
  /** Its place, counted in chunks. */
  declare readonly x: number;
  declare readonly y: number;
  declare readonly z: number;
  bits = 0;
  /** Voxels that are not 0. */
  solid = 0;
  #mask = 0;
  #base = 0;
  #entries = 1;
  /** Palette entries in use. */
  #distinct = 1;
  #data = uniformData(0);

  /** An empty chunk. */
  constructor(x: number, y: number, z: number) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  get bytes(): number {
    return this.#data.byteLength;
  }

  get(index: number): number {
    const data = this.#data;
    const bit = Math.imul(index, this.bits);
    return data[data[this.#base + (bit >> 5)] >> bit & this.#mask];
  }

  /** A bit for each voxel that is not 0, of the 16 along x that start at `index`. */
  solidRow(index: number): number {
    if (this.solid === VOLUME) return 0xffff;
    const data = this.#data;
    const { bits } = this;
    const mask = this.#mask;
    let row = 0;
    for (let x = 0, bit = index * bits; x < 16;) {
      // A word at a time. In terrain, most words are one entry repeated.
      let word = data[this.#base + (bit >> 5)] >> bit;
      const count = bits < 2 ? 16 : 32 / bits | 0;
      if (bits > 1 && word === (word >>> bits | word << -bits)) {
        if (data[word & mask] !== 0) row |= (1 << count) - 1 << x;
      } else {
        for (let i = 0; i < count; i++, word >>= bits) row |= +(data[word & mask] !== 0) << x + i;
      }
      x += count;
      bit += 32;
    }
    return row;
  }

  /** Writes one voxel, and returns whether that changed it. */
  set(index: number, value: number): boolean {
    const old = this.get(index);
    if (old === value) return false;
    if (this.bits === 0) this.#format(1, [old], [VOLUME]);
    const data = this.#data;
    const entries = this.#entries;
    const bit = index * this.bits;
    const word = this.#base + (bit >> 5);
    const from = data[word] >> bit & this.#mask;
    data[entries + from]--;
    if (data[entries + from] === 0) this.#distinct--;
    const to = this.#entryFor(value);
    if (to < 0) {
      const values = this.read();
      values[index] = value;
      this.write(values);
      return true;
    }
    data[to] = value;
    if (data[entries + to] === 0) this.#distinct++;
    data[entries + to]++;
    data[word] ^= (from ^ to) << bit;
    this.solid += Number(old === 0) - Number(value === 0);
    if (this.#distinct === 1) this.fill(value);
    // It narrows only at half of what the narrower form holds, so that one voxel cannot thrash it.
    else if (2 * this.#distinct <= 1 << (this.bits >> 1)) this.write(this.read());
    return true;
  }

  /** Makes the chunk uniform, and returns whether that changed it. */
  fill(value: number): boolean {
    if (this.bits === 0 && this.#data[0] === value) return false;
    this.bits = 0;
    this.#mask = 0;
    this.#base = 0;
    this.#entries = 1;
    this.#distinct = 1;
    this.#data = uniformData(value);
    this.solid = value === 0 ? 0 : VOLUME;
    return true;
  }

  /** Every voxel, in `out` or else in an array that the next read of any chunk overwrites. */
  read(out: Uint32Array = scratchVoxels()): Uint32Array {
    if (this.bits === 0) return out.fill(this.#data[0]);
    for (let i = 0; i < VOLUME; i++) out[i] = this.get(i);
    return out;
  }

  /** Replaces every voxel, in the narrowest form that holds them. It overwrites `values`. */
  write(values: Uint32Array): void {
    const palette: number[] = [];
    const counts: number[] = [];
    const entryOf = new CellIndex();
    let previous = -1;
    let entry = 0;
    for (let i = 0; i < VOLUME; i++) {
      if (values[i] !== previous) {
        previous = values[i];
        entry = entryOf.getOrInsert(previous | 0, 0, 0, palette.length);
        if (entry === palette.length) {
          palette.push(previous);
          counts.push(0);
        }
      }
      values[i] = entry;
      counts[entry]++;
    }
    if (palette.length === 1) return void this.fill(palette[0]);
    const bits = [1, 2, 4, 8, 16].find((bits) => palette.length <= 1 << bits)!;
    this.#format(bits, palette, counts);
    const data = this.#data;
    const base = this.#base;
    for (let i = 0, bit = 0; i < VOLUME; i++, bit += bits) {
      data[base + (bit >> 5)] |= values[i] << bit;
    }
  }

  /** Visits each value in the chunk, 0 too, with how many voxels have it. */
  forEachValue(visit: (value: number, count: number) => void): void {
    const data = this.#data;
    const entries = this.#entries;
    for (let i = 0; i < entries; i++) if (data[entries + i] > 0) visit(data[i], data[entries + i]);
  }

  /** The entry that has the value, or else an unused one, or else -1. */
  #entryFor(value: number): number {
    const data = this.#data;
    const entries = this.#entries;
    for (let i = 0; i < entries; i++) if (data[i] === value) return i;
    for (let i = 0; i < entries; i++) if (data[entries + i] === 0) return i;
    return -1;
  }

  /** Takes new data with a palette, and every index 0. */
  #format(bits: number, palette: number[], counts: number[]): void {
    this.bits = bits;
    this.#mask = (1 << bits) - 1;
    this.#entries = Math.min(1 << bits, VOLUME);
    this.#base = 2 * this.#entries;
    this.#distinct = palette.length;
    this.#data = new Uint32Array(this.#base + (VOLUME * bits >> 5));
    this.#data.set(palette);
    this.#data.set(counts, this.#entries);
    this.solid = palette.includes(0) ? VOLUME - counts[palette.indexOf(0)] : VOLUME;
  }
}

function scratchVoxels(): Uint32Array {
  scratch ??= new Uint32Array(VOLUME);
  return scratch;
}

function uniformData(value: number): Uint32Array {
  if (value === 0) return EMPTY_DATA;
  if (lastUniform?.[0] !== value) lastUniform = Uint32Array.of(value, VOLUME);
  return lastUniform;
}
