import { resized } from "../memory/resized.ts";
import { rowAt, type Surroundings } from "./surroundings.ts";

// A facing is twice an axis, plus 1 if it looks up that axis. Its faces lie in 16 layers, at (u, v) in
// each: (y, z) for the x axis, (x, z) for y, and (x, y) for z.

/** The merged faces of a chunk. */
export class Quads {
  count = 0;
  /**
   * In threes: the value; then four bits each for u, v, width - 1, height - 1, layer and facing; then
   * two bits of occlusion for each of the corners (0, 0), (1, 0), (0, 1) and (1, 1).
   */
  data: Int32Array = new Int32Array(3 * 1024);
  /** By `16 * layer + v`: a bit for each u that has a face. Merging leaves it empty. */
  readonly #rows = new Int32Array(256);
  /** By `256 * layer + 16 * v + u`. */
  readonly #values = new Int32Array(4096);
  readonly #shades = new Uint8Array(4096);

  /** Adds the quads of the opaque voxels, or of the see-through ones. */
  add(around: Surroundings, opaque: boolean, occlusion: boolean): void {
    for (let facing = 0; facing < 6; facing++) {
      let layers = this.#findFaces(around, facing, opaque, occlusion);
      for (; layers !== 0; layers &= layers - 1) this.#merge(facing, lowestBit(layers));
    }
  }

  /** Returns a bit for each layer that has any. */
  #findFaces(around: Surroundings, facing: number, ofOpaque: boolean, occlusion: boolean): number {
    const { solid, opaque } = around;
    const chunk = around.chunks[13]!;
    const axis = facing >> 1;
    const sign = (facing & 1) * 2 - 1;
    const dx = axis === 0 ? sign : 0;
    const dy = axis === 1 ? sign : 0;
    const dz = axis === 2 ? sign : 0;
    let layers = 0;
    for (let n = 0; n < 256; n++) {
      const y = n & 15;
      const z = n >> 4;
      const at = rowAt(y, z);
      const front = at + dy + 18 * dz;
      const own = ofOpaque ? opaque[at] : solid[at] ^ opaque[at];
      let faces = own >> 1 & ~(opaque[front] >> 1 + dx) & 0xffff;
      for (; faces !== 0; faces &= faces - 1) {
        const x = lowestBit(faces);
        const value = chunk.get(n << 4 | x);
        if (!ofOpaque && value === around.valueAt(x + dx, y + dy, z + dz)) continue;
        const face = axis === 0 ? x << 8 | n : axis === 1 ? y << 8 | z << 4 | x : n << 4 | x;
        layers |= 1 << (face >> 8);
        this.#rows[face >> 4] |= 1 << (face & 15);
        this.#values[face] = value;
        this.#shades[face] = occlusion ? shadeOf(opaque, front, x + dx, axis) : 0;
      }
    }
    return layers;
  }

  /** Grows each quad along u, and then along v, over faces that look the same. */
  #merge(facing: number, layer: number): void {
    const rows = this.#rows;
    const values = this.#values;
    const shades = this.#shades;
    const end = 16 * layer + 16;
    for (let row = 16 * layer; row < end; row++) {
      while (rows[row] !== 0) {
        const u = lowestBit(rows[row]);
        const first = row << 4 | u;
        const value = values[first];
        const shade = shades[first];
        const width = this.#alike(first, lowestBit(~(rows[row] >> u)), value, shade);
        const span = (1 << width) - 1 << u;
        let height = 0;
        do rows[row + height++] ^= span; while (
          row + height < end && (rows[row + height] & span) === span &&
          this.#alike(first + 16 * height, width, value, shade) === width
        );
        if (3 * this.count === this.data.length) this.data = resized(this.data, 6 * this.count);
        const at = 3 * this.count++;
        this.data[at] = value;
        this.data[at + 1] = first & 255 | width - 1 << 8 | height - 1 << 12 | layer << 16 |
          facing << 20;
        this.data[at + 2] = shade;
      }
    }
  }

  /** How many faces from `first` on, up to `most`, have this look. */
  #alike(first: number, most: number, value: number, shade: number): number {
    let n = 0;
    while (n < most && this.#values[first + n] === value && this.#shades[first + n] === shade) n++;
    return n;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** The occlusion of a face's corners, from the 3 × 3 voxels around (x, row) in front of it. */
function shadeOf(opaque: Int32Array, row: number, x: number, axis: number): number {
  let ring = 0;
  if (axis === 0) {
    for (let at = row + 18; at >= row - 18; at -= 18) {
      ring = ring << 3 | opaque[at - 1] >> x + 1 & 1 | (opaque[at] >> x + 1 & 1) << 1 |
        (opaque[at + 1] >> x + 1 & 1) << 2;
    }
  } else {
    const v = axis === 1 ? 18 : 1;
    ring = opaque[row - v] >> x & 7 | (opaque[row] >> x & 7) << 3 | (opaque[row + v] >> x & 7) << 6;
  }
  return ring === 0 ? 0 : corner(ring >> 3, ring >> 1, ring) |
    corner(ring >> 5, ring >> 1, ring >> 2) << 2 | corner(ring >> 3, ring >> 7, ring >> 6) << 4 |
    corner(ring >> 5, ring >> 7, ring >> 8) << 6;
}

/** From 0 to 3, by the lowest bits. Two sides shut a corner in, whatever is between them. */
function corner(side: number, other: number, between: number): number {
  return (side & 1) + (other & 1) + ((between | side & other) & 1);
}
