import aoMesher from "ao-mesher";
import ndarray from "ndarray";
import greedy from "voxel/meshers/greedy.js";
import { meshChunk } from "../../mod.ts";
import { generate, terrain } from "../inputs/terrain.ts";
import type { Entrants, Runner } from "../race.ts";

const SIDE = 64;

/** The area of some triangles that lie along the axes, given where each vertex's xyz starts. */
function area(xyz: ArrayLike<number>, corners: number, startOf: (i: number) => number): number {
  let total = 0;
  for (let i = 0; i < corners; i += 3) {
    const sides = [0, 1, 2].map((axis) => {
      const along = [0, 1, 2].map((corner) => xyz[startOf(i + corner) + axis]);
      return Math.max(...along) - Math.min(...along) || 1;
    });
    total += sides[0] * sides[1] * sides[2] / 2;
  }
  return total;
}

/** Makes new arrays for each chunk, as the peers do for the whole. */
function denizen(occlusion: boolean): Runner {
  const voxels = terrain(SIDE), options = { occlusion };
  const all = () =>
    Array.from({ length: 64 }, (_, i) => meshChunk(voxels, i & 3, i >> 2 & 3, i >> 4, options));
  let meshes = all();
  return {
    run: () => void (meshes = all()),
    result: () =>
      meshes.reduce((sum, m) => sum + area(m.positions, m.indexCount, (i) => 3 * m.indices[i]), 0),
  };
}

/** Mesh 64³ of rolling terrain. The areas are compared. */
export function meshing(): Entrants {
  return {
    denizen: () => denizen(false),
    voxel() {
      const volume = new Int32Array(SIDE ** 3);
      generate(SIDE, (x, y, z, value) => volume[x + SIDE * (y + SIDE * z)] = value);
      let mesh: { vertices: number[][]; faces: number[][] };
      return {
        run: () => void (mesh = greedy.mesher(volume, [SIDE, SIDE, SIDE])),
        result() {
          const corners = mesh.faces.flatMap((face) => face.slice(0, 3));
          return 2 * area(mesh.vertices.flat(), corners.length, (i) => 3 * corners[i]);
        },
      };
    },
  };
}

/** The same with ambient occlusion. */
export function shadedMeshing(): Entrants {
  return {
    denizen: () => denizen(true),
    "ao-mesher"() {
      // It wants a margin of empty voxels, and bit 15 set in each opaque one.
      const padded = SIDE + 4,
        volume = ndarray(new Int32Array(padded ** 3), [padded, padded, padded]);
      generate(SIDE, (x, y, z, value) => volume.set(x + 2, y + 2, z + 2, value && value | 1 << 15));
      let bytes: Uint8Array;
      return {
        run: () => void (bytes = aoMesher(volume)),
        result: () => area(bytes, bytes.length / 8, (i) => 8 * i),
      };
    },
  };
}
