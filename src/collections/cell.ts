import { wrongNumber } from "../errors/refusal.ts";

/** Integer coordinates of a cell, a voxel or a chunk. */
export interface Cell {
  /** The first axis. */
  readonly x: number;
  /** The second axis. */
  readonly y: number;
  /** The third axis, 0 in two dimensions. */
  readonly z: number;
}

/** The cell that a coordinate is in, or an error if that is not a 32-bit integer. */
export function toCell(action: string, coordinate: number): number {
  if (typeof coordinate === "number") {
    const cell = Math.floor(coordinate);
    if ((cell | 0) === cell) return cell | 0;
  }
  throw outsideCells(action, coordinate);
}

export function outsideCells(action: string, coordinate: unknown): Error {
  return wrongNumber(action, "a finite coordinate within 32-bit cells", coordinate);
}

/** Thirty-two well mixed bits for three integers. Every structure here hashes through it. */
export function hashCell(x: number, y: number, z: number): number {
  const b = Math.imul(y, 0x85ebca77);
  const c = Math.imul(z, 0xc2b2ae3d);
  // The rotations keep lattices apart: multiples of a large power of two use only the top bits.
  const sum = (Math.imul(x, 0x9e3779b1) + (b << 11 | b >>> 21) + (c << 22 | c >>> 10)) | 0;
  const mixed = Math.imul(sum ^ sum >>> 16, 0x27d4eb2f);
  return mixed ^ mixed >>> 15;
}
