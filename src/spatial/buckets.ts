import { hashCell } from "../collections/cell.ts";

/** Each 64 cells along x are a strip. Its buckets are adjacent, so a row of cells is one run. */
const STRIP = 64;
/** Cells get a bucket each while their bounding box has at most this many for each body. */
const DIRECT_CELLS = 6;

/**
 * Which bucket a cell has. Where bodies fill their bounding box well, the box is simply numbered,
 * so no two cells share a bucket and neighbours stay close in memory. Otherwise strips are hashed.
 */
export class Buckets {
  /** The cells that are served: the least x, y and z, then the greatest. */
  readonly bounds: Int32Array = new Int32Array(6);
  count = 0;
  /** Picks the bits of a strip's hash. It is 0 when the box is numbered. */
  mask = 0;
  #perRow = 0;
  #perLayer = 0;
  #offset = 0;

  /** Lays buckets out for a number of bodies within `bounds`. */
  fit(bodies: number): void {
    const [x0, y0, z0, x1, y1, z1] = this.bounds;
    const perRow = x1 - x0 + 1, perLayer = perRow * (y1 - y0 + 1), cells = perLayer * (z1 - z0 + 1);
    if (cells > DIRECT_CELLS * bodies + STRIP) return this.hash(bodies);
    this.count = cells | 0;
    this.mask = 0;
    this.#perRow = perRow | 0;
    this.#perLayer = perLayer | 0;
    this.#offset = this.#unshifted(x0, y0, z0);
  }

  /** Lays out hashed buckets, which serve every cell, at least two for each body. */
  hash(bodies: number): void {
    this.mask = -1 >>> (Math.clz32(bodies | 1) - 1) | 0;
    this.count = this.mask + STRIP;
  }

  of(x: number, y: number, z: number): number {
    return this.mask === 0
      ? (this.#unshifted(x, y, z) - this.#offset) | 0
      : (hashCell(x >> 6, y, z) & this.mask) + (x & 63) | 0;
  }

  #unshifted(x: number, y: number, z: number): number {
    return (x + Math.imul(y, this.#perRow) + Math.imul(z, this.#perLayer)) | 0;
  }
}
