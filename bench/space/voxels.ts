import peerRaycast from "fast-voxel-raycast";
import { VoxelMap, weldVertices } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { generate, HEIGHT, terrain } from "../inputs/terrain.ts";
import { type Entrants, totalling } from "../race.ts";

/** A million reads at random places of a terrain that is `side` voxels square. */
export function randomReads(side: number): Entrants {
  const random = seeded(5);
  const at = new Int32Array(3_000_000).map((_, i) => random() * (i % 3 === 1 ? HEIGHT : side));
  return {
    denizen() {
      const voxels = terrain(side);
      return totalling(() => {
        let total = 0;
        for (let i = 0; i < at.length; i += 3) total += voxels.get(at[i], at[i + 1], at[i + 2]);
        return total;
      });
    },
    "Map of chunks"() {
      const chunks = new Map<string, Uint16Array>();
      generate(side, (x, y, z, value) => {
        const key = `${x >> 4},${y >> 4},${z >> 4}`;
        if (!chunks.has(key)) chunks.set(key, new Uint16Array(4096));
        chunks.get(key)![x & 15 | (y & 15) << 4 | (z & 15) << 8] = value;
      });
      return totalling(() => {
        let total = 0;
        for (let i = 0; i < at.length; i += 3) {
          const x = at[i],
            y = at[i + 1],
            z = at[i + 2],
            chunk = chunks.get(`${x >> 4},${y >> 4},${z >> 4}`);
          if (chunk !== undefined) total += chunk[x & 15 | (y & 15) << 4 | (z & 15) << 8];
        }
        return total;
      });
    },
    "dense array"() {
      const dense = new Uint16Array(side * HEIGHT * side);
      generate(side, (x, y, z, value) => dense[x + side * (y + HEIGHT * z)] = value);
      return totalling(() => {
        let total = 0;
        for (let i = 0; i < at.length; i += 3) {
          total += dense[at[i] + side * (at[i + 1] + HEIGHT * at[i + 2])];
        }
        return total;
      });
    },
  };
}

/** 10,000 rays, at most 256 long, in a cube with one block of 6 a side for each 64 a side. */
export function rays(side: number): Entrants {
  const random = seeded(6), voxels = new VoxelMap();
  const vector = (size: number): number[] => [0, 1, 2].map(() => size * (random() - 0.5));
  for (let i = 0; i < (side / 64) ** 3; i++) {
    const [x, y, z] = vector(side);
    voxels.fill({ x, y, z }, { x: x + 5, y: y + 5, z: z + 5 }, 1 + i);
  }
  const all = Array.from({ length: 10_000 }, () => [vector(side / 2), vector(1)]);
  const asPoints = all.map((ray) => ray.map(([x, y, z]) => ({ x, y, z })));
  const get = (x: number, y: number, z: number): number => voxels.get(x, y, z);
  return {
    denizen: () =>
      totalling(() =>
        asPoints.reduce((sum, ray) => sum + (voxels.raycast(ray[0], ray[1], 256)?.value ?? 0), 0)
      ),
    "fast-voxel-raycast": () =>
      totalling(() => all.reduce((sum, ray) => sum + peerRaycast(get, ray[0], ray[1], 256), 0)),
  };
}

/** Weld the triangles of a bumpy sheet, in which each vertex comes six times. */
export function weld(vertices: number): Entrants {
  const across = Math.ceil(Math.sqrt(vertices / 6)), positions = new Float32Array(3 * vertices);
  for (let i = 0; i < vertices; i++) {
    const quad = i / 6 | 0, corner = [0, 1, 2, 2, 1, 3][i % 6];
    const x = quad % across + (corner & 1), z = (quad / across | 0) + (corner >> 1);
    positions.set([x / across, Math.sin(x) * Math.cos(z), z / across], 3 * i);
  }
  return {
    denizen: () =>
      totalling(() => {
        const welded = weldVertices(positions);
        return welded.positions.length + welded.indices[vertices >> 1];
      }),
    "Map of strings": () =>
      totalling(() => {
        const seen = new Map<string, number>(),
          kept: number[] = [],
          indices = new Uint32Array(vertices);
        for (let i = 0; i < vertices; i++) {
          const x = positions[3 * i], y = positions[3 * i + 1], z = positions[3 * i + 2];
          const key = `${x},${y},${z}`;
          let index = seen.get(key);
          if (index === undefined) seen.set(key, index = kept.push(x, y, z) / 3 - 1);
          indices[i] = index;
        }
        return new Float32Array(kept).length + indices[vertices >> 1];
      }),
  };
}
