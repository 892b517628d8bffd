import { hashCell } from "../collections/cell.ts";
import { CellIndex } from "../collections/cell_index.ts";
import { checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import { resized } from "../memory/resized.ts";

/** A mesh without repeated vertices. */
export interface WeldedVertices<T = Float32Array | Float64Array> {
  /** The vertices that were kept, as xyz triples in order of first appearance. */
  readonly positions: T;
  /** For each vertex given: the number of the kept one that stands for it. */
  readonly indices: Uint32Array;
}

/**
 * Merges equal xyz triples, in O(n). −0 equals 0. With `epsilon`, a vertex merges into the first
 * kept one that is at most that far away. A `Float32Array` gives one; all else gives float64.
 *
 * @example
 * ```ts
 * import { weldVertices } from "@denizen/denizen";
 *
 * weldVertices([1, 2, 3, 4, 5, 6, 1, 2, 3]).indices; // 0, 1, 0
 * ```
 */
export function weldVertices<T extends ArrayLike<number>>(
  positions: T,
  options: { readonly epsilon?: number | undefined } = {},
): WeldedVertices<T extends Float32Array ? Float32Array : Float64Array> {
  checkOptions("weld", options, ["epsilon"]);
  const { epsilon = 0 } = options;
  if (!Number.isFinite(epsilon) || epsilon < 0) {
    throw wrongNumber("weld", "a finite epsilon of 0 or more", epsilon);
  }
  if (!Array.isArray(positions) && !ArrayBuffer.isView(positions)) {
    throw wrongType("weld", "an array of numbers", positions);
  }
  if (positions.length % 3 !== 0) {
    throw wrongNumber("weld", "a length that is a multiple of 3", positions.length);
  }
  const indices = new Uint32Array(positions.length / 3);
  const single = isInstance(positions, Float32Array);
  if (single && epsilon === 0) {
    return { positions: weldBits(positions, indices), indices } as WeldedVertices<never>;
  }
  // Kept vertices are packed into the front of this copy.
  const points = single ? positions.slice() : new Float64Array(positions as ArrayLike<number>);
  checkFinite(Array.isArray(positions) ? positions : points as Float64Array);
  const kept = weldNear(points as Float64Array, indices, epsilon);
  return { positions: points.slice(0, 3 * kept), indices } as WeldedVertices<never>;
}

function checkFinite(values: ArrayLike<number>): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) {
      throw wrongNumber("weld", `a finite number at index ${i}`, values[i]);
    }
  }
}

/**
 * Equal float32 have equal bits, which hash like a cell. The table holds only the numbers of kept
 * vertices, a quarter of what a `CellIndex` would, because memory is what a large weld waits for.
 */
function weldBits(positions: Float32Array, indices: Uint32Array): Float32Array {
  const bits = new Int32Array(positions.buffer, positions.byteOffset, positions.length);
  const progress = Int32Array.of(0, 0);
  let kept = new Int32Array(0);
  // Room for a mesh, in which a vertex comes about six times, and then for anything.
  for (const slots of [indices.length >> 1, 2 * indices.length]) {
    const table = new Int32Array(2 ** (32 - Math.clz32(slots | 2)));
    const mask = table.length - 1;
    kept = resized(kept, 3 * Math.min(table.length / 2, indices.length));
    for (let n = 0; n < progress[1]; n++) {
      let slot = hashCell(kept[3 * n], kept[3 * n + 1], kept[3 * n + 2]) & mask;
      while (table[slot] !== 0) slot = slot + 1 & mask;
      table[slot] = n + 1;
    }
    // In stretches, so that V8 compiles the loop as a function of its own and not midway.
    while (progress[0] < indices.length && 2 * progress[1] < table.length) {
      weldSome(bits, indices, kept, table, progress);
    }
    if (progress[0] === indices.length) break;
  }
  const welded = new Float32Array(kept.buffer.slice(0, 12 * progress[1]));
  for (let i = 0; i < welded.length; i++) if (!Number.isFinite(welded[i])) checkFinite(positions);
  return welded;
}

/** `progress` is the next vertex, and how many are kept. The table ends at most half full. */
function weldSome(
  bits: Int32Array,
  indices: Uint32Array,
  kept: Int32Array,
  table: Int32Array,
  progress: Int32Array,
): void {
  const mask = table.length - 1;
  let i = progress[0];
  let count = progress[1];
  const end = Math.min(indices.length, i + 4096, i + (table.length >> 1) - count);
  for (let at = 3 * i; i < end; i++, at += 3) {
    const x = unsigned(bits[at]);
    const y = unsigned(bits[at + 1]);
    const z = unsigned(bits[at + 2]);
    for (let slot = hashCell(x, y, z) & mask;; slot = slot + 1 & mask) {
      const found = table[slot] - 1 | 0;
      const from = Math.imul(found, 3);
      if (found < 0) {
        kept[3 * count] = x;
        kept[3 * count + 1] = y;
        kept[3 * count + 2] = z;
        indices[i] = count;
        table[slot] = ++count;
        break;
      }
      if ((kept[from] ^ x | kept[from + 1 | 0] ^ y | kept[from + 2 | 0] ^ z) === 0) {
        indices[i] = found;
        break;
      }
    }
  }
  progress[0] = i;
  progress[1] = count;
}

/** The bits of a float32, with -0 as 0. */
function unsigned(bits: number): number {
  return bits << 1 === 0 ? 0 : bits;
}

/** Files kept vertices by cell, and compares each vertex with those in the cells that it reaches. */
function weldNear(
  points: Float32Array | Float64Array,
  indices: Uint32Array,
  epsilon: number,
): number {
  const heads = new CellIndex();
  const next = new Int32Array(indices.length);
  const grid = new VertexGrid(epsilon);
  let kept = 0;
  for (let i = 0; i < indices.length; i++) {
    const x = points[3 * i];
    const y = points[3 * i + 1];
    const z = points[3 * i + 2];
    const x0 = grid.key(x, -1);
    const y0 = grid.key(y, -1);
    const z0 = grid.key(z, -1);
    const x1 = grid.key(x, 1);
    const y1 = grid.key(y, 1);
    const z1 = grid.key(z, 1);
    // One bit for each axis on which the vertex reaches into a second cell.
    const split = +(x0 !== x1) | +(y0 !== y1) << 1 | +(z0 !== z1) << 2;
    let match = kept;
    for (let corner = split;; corner = (corner - 1) & split) {
      let other = heads.get(corner & 1 ? x1 : x0, corner & 2 ? y1 : y0, corner & 4 ? z1 : z0);
      for (; other >= 0; other = next[other]) {
        const dx = points[3 * other] - x;
        const dy = points[3 * other + 1] - y;
        const dz = points[3 * other + 2] - z;
        const near = epsilon === 0
          ? dx === 0 && dy === 0 && dz === 0
          : dx * dx + dy * dy + dz * dz <= epsilon * epsilon;
        if (near && other < match) match = other;
      }
      if (corner === 0) break;
    }
    indices[i] = match;
    if (match < kept) continue;
    const cx = grid.key(x, 0);
    const cy = grid.key(y, 0);
    const cz = grid.key(z, 0);
    next[kept] = heads.get(cx, cy, cz);
    heads.set(cx, cy, cz, kept);
    points[3 * kept] = x;
    points[3 * kept + 1] = y;
    points[3 * kept++ + 2] = z;
  }
  return kept;
}

/** Cells 8 epsilons wide, so that most vertices reach only one or two. */
class VertexGrid {
  readonly #float = new Float64Array(1);
  readonly #words = new Int32Array(this.#float.buffer);
  declare readonly epsilon: number;

  constructor(epsilon: number) {
    this.epsilon = epsilon;
  }

  /** Stands for the cell at `side` epsilons from a coordinate, however far out that is. */
  key(coordinate: number, side: number): number {
    const { epsilon } = this;
    const reached = coordinate + side * epsilon * 1.001;
    // The half keeps round numbers, where meshes put their vertices, off the borders.
    const cell = Math.floor(reached / (8 * epsilon) + 0.5);
    // An epsilon of 0, or too small to divide by, leaves each coordinate in a cell of its own.
    this.#float[0] = Number.isFinite(cell) ? cell : coordinate + 0;
    return Math.imul(this.#words[0], 0x9e3779b1) ^ this.#words[1];
  }
}
