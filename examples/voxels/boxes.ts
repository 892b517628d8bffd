import { type ChunkMesh, meshChunk, VoxelMap } from "../../mod.ts";

const lone = new VoxelMap();
lone.set(0, 0, 0, 1);
const CUBE = meshChunk(lone, 0, 0, 0);
/** The vertices of the three sides that face the eye, and their triangles among themselves. */
const CORNERS = [...CUBE.values.keys()].filter((n) =>
  CUBE.normals.subarray(3 * n, 3 * n + 3).includes(1)
);
const INDICES = Array.from(CUBE.indices, (n) => CORNERS.indexOf(n)).filter((n) => n >= 0);

/**
 * Boxes that move, as copies of one voxel's mesh. Instancing would save the copying, but a software
 * renderer pays for each instance as for a draw call.
 */
export class Boxes {
  faces: ChunkMesh = withRoomFor(0);

  /** Drops every box, and makes room for so many. */
  reset(count: number): void {
    if (this.faces.values.length < count * CORNERS.length) this.faces = withRoomFor(count);
    this.faces.vertexCount = this.faces.indexCount = 0;
  }

  /** Adds the box that has its least corner at x, y and z. */
  add(x: number, y: number, z: number, rgb: number, wide: number, tall: number): void {
    const { faces } = this, { positions, values } = faces, unit = CUBE.positions;
    for (const corner of CORNERS) {
      const n = faces.vertexCount++;
      positions[3 * n] = x + wide * unit[3 * corner];
      positions[3 * n + 1] = y + wide * unit[3 * corner + 1];
      positions[3 * n + 2] = z + tall * unit[3 * corner + 2];
      values[n] = rgb;
    }
    faces.indexCount += INDICES.length;
  }
}

/** A mesh with everything filled in that is the same wherever the boxes are. */
function withRoomFor(count: number): ChunkMesh {
  const length = count * CORNERS.length, cornerAt = (n: number) => CORNERS[n % CORNERS.length];
  return {
    positions: new Float32Array(3 * length),
    normals: new Float32Array(3 * length).map((_, i) =>
      CUBE.normals[3 * cornerAt(i / 3 | 0) + i % 3]
    ),
    values: new Uint32Array(length),
    // A box is darker at its foot.
    occlusion: new Float32Array(length).map((_, n) =>
      0.4 * (1 - CUBE.positions[3 * cornerAt(n) + 2])
    ),
    indices: new Uint32Array(count * INDICES.length).map((_, i) =>
      CORNERS.length * (i / INDICES.length | 0) + INDICES[i % INDICES.length]
    ),
    vertexCount: 0,
    indexCount: 0,
    opaqueIndexCount: 0,
  };
}
