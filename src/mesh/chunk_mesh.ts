import type { Quads } from "./quads.ts";

/** The faces of a chunk as triangles. Each quad has four vertices of its own, and six indices. */
export interface ChunkMesh {
  /** x, y and z for each vertex, in world units. */
  positions: Float32Array;
  /** x, y and z for each vertex. */
  normals: Float32Array;
  /** For each vertex: the value of its voxel. */
  values: Uint32Array;
  /** For each vertex, if asked for: 0 in the open, then 1/3 and 2/3, and 1 in a shut corner. */
  occlusion: Float32Array;
  /** Three vertices for each triangle, counter-clockwise from outside. */
  indices: Uint32Array;
  /** The vertices in use. Only the arrays of an `out` can have room for more. */
  vertexCount: number;
  /** The indices in use. */
  indexCount: number;
  /** The first so many indices are of opaque voxels, and the rest of see-through ones. */
  opaqueIndexCount: number;
}

/** A mesh with exactly enough room. */
export function createMesh(quads: number, occlusion: boolean): ChunkMesh {
  // One buffer, as allocating five costs more than meshing a simple chunk.
  const buffer = new ArrayBuffer(quads * (occlusion ? 152 : 136));
  return {
    positions: new Float32Array(buffer, 0, 12 * quads),
    normals: new Float32Array(buffer, 48 * quads, 12 * quads),
    values: new Uint32Array(buffer, 96 * quads, 4 * quads),
    indices: new Uint32Array(buffer, 112 * quads, 6 * quads),
    occlusion: new Float32Array(buffer, 136 * quads),
    vertexCount: 0,
    indexCount: 0,
    opaqueIndexCount: 0,
  };
}

/** Replaces the arrays that are too short, with room to spare. */
export function makeRoom(mesh: ChunkMesh, quads: number, occlusion: boolean): void {
  if (mesh.positions.length < 12 * quads) mesh.positions = new Float32Array(24 * quads);
  if (mesh.normals.length < 12 * quads) mesh.normals = new Float32Array(24 * quads);
  if (mesh.values.length < 4 * quads) mesh.values = new Uint32Array(8 * quads);
  if (mesh.indices.length < 6 * quads) mesh.indices = new Uint32Array(12 * quads);
  if (occlusion && mesh.occlusion.length < 4 * quads) mesh.occlusion = new Float32Array(8 * quads);
}

/** Writes quads as vertices, from the least voxel of their chunk. */
export function writeQuads(
  mesh: ChunkMesh,
  { data, count }: Quads,
  chunkX: number,
  chunkY: number,
  chunkZ: number,
  shaded: boolean,
): void {
  const { positions, normals, values, occlusion, indices } = mesh;
  for (let quad = 0; quad < count; quad++) {
    const shape = data[3 * quad + 1];
    const shade = data[3 * quad + 2];
    const first = 4 * quad;
    const axis = shape >> 21;
    const up = shape >> 20 & 1;
    const sign = 2 * up - 1;
    const u = shape & 15;
    const v = shape >> 4 & 15;
    const layer = (shape >> 16 & 15) + up;
    const width = (shape >> 8 & 15) + 1;
    const height = (shape >> 12 & 15) + 1;
    const isX = +(axis === 0);
    const isY = +(axis === 1);
    const isZ = +(axis === 2);
    const x = chunkX + (isX ? layer : u);
    const y = chunkY + (isX ? u : isY ? layer : v);
    const z = chunkZ + (isZ ? layer : v);
    for (let corner = 0, at = 3 * first; corner < 4; corner++, at += 3) {
      const across = (corner & 1) * width;
      const along = (corner >> 1) * height;
      positions[at] = x + (1 - isX) * across;
      positions[at + 1] = y + isX * across + isZ * along;
      positions[at + 2] = z + (1 - isZ) * along;
      normals[at] = Math.imul(isX, sign);
      normals[at + 1] = Math.imul(isY, sign);
      normals[at + 2] = Math.imul(isZ, sign);
      values[first + corner] = data[3 * quad];
      if (shaded) occlusion[first + corner] = (shade >> 2 * corner & 3) / 3;
    }
    // The corners 0, 1, 3, 2 go round counter-clockwise where u × v is the normal.
    const next = up !== isY ? 1 : 2;
    const previous = 3 - next;
    // The cut joins the lighter corners, so that a shadow looks the same whichever way it lies.
    const turned = (shade & 3) + (shade >> 6) > (shade >> 2 & 3) + (shade >> 4 & 3);
    const at = 6 * quad;
    indices[at] = first;
    indices[at + 1] = first + next;
    indices[at + 2] = first + (turned ? previous : 3);
    indices[at + 3] = first + (turned ? next : 0);
    indices[at + 4] = first + 3;
    indices[at + 5] = first + previous;
  }
  mesh.vertexCount = 4 * count;
  mesh.indexCount = 6 * count;
}
