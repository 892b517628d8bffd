import peerRaycast from "fast-voxel-raycast";
import { MeshoptSimplifier } from "meshoptimizer";
import peerSweep from "voxel-aabb-sweep";
import { VoxelMap, weldVertices } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { generate, HEIGHT, terrain } from "../inputs/terrain.ts";
import { type Entrants, sum, totalling } from "../race.ts";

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
      const dense = denseTerrain(side), shift = Math.log2(side) + 6 | 0;
      return totalling(() => {
        let total = 0;
        for (let i = 0; i < at.length; i += 3) {
          total += dense[at[i + 1] | at[i] << 6 | at[i + 2] << shift];
        }
        return total;
      });
    },
  };
}

/** The terrain in one array, indexed by shifts. `side` is a power of two, and the height is 2⁶. */
function denseTerrain(side: number): Uint16Array {
  const dense = new Uint16Array(side * HEIGHT * side);
  generate(side, (x, y, z, value) => dense[y + HEIGHT * (x + side * z)] = value);
  return dense;
}

/** The voxels under a million random points, which are in float32 columns. */
export function columnReads(): Entrants {
  const random = seeded(5), out = new Uint32Array(1_000_000), result = () => sum(out);
  const [x, y, z] = [256, HEIGHT, 256].map((size) =>
    Float32Array.from(out, () => random() * (size - 0.001))
  );
  return {
    denizen() {
      const voxels = terrain(256);
      return { run: () => void voxels.getMany({ x, y, z }, out), result };
    },
    "dense array"() {
      const dense = denseTerrain(256);
      out.fill(0);
      const run = () => {
        for (let i = 0; i < out.length; i++) out[i] = dense[y[i] | x[i] << 6 | z[i] << 14];
      };
      return { run, result };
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

/** 10,000 boxes of a person's size fall and run over a terrain. The result counts the axes that are blocked. */
export function sweeps(): Entrants {
  const random = seeded(7);
  const voxels = terrain(128);
  const get = (x: number, y: number, z: number): number => voxels.get(x, y, z);
  const pointOf = ([x, y, z]: number[]) => ({ x, y, z });
  const moves = Array.from({ length: 10_000 }, () => {
    const x = 4 + 120 * random();
    const z = 4 + 120 * random();
    let ground = HEIGHT;
    while (ground > 0 && get(x, ground - 1, z) === 0) ground--;
    const y = ground + 0.01 + random();
    const motion = [4 * (random() - 0.5), -2 * random(), 4 * (random() - 0.5)];
    return { base: [x, y, z], max: [x + 0.6, y + 1.8, z + 0.6], motion, translate() {} };
  });
  const asPoints = moves.map(({ base, max, motion }) => ({
    box: { min: pointOf(base), max: pointOf(max) },
    motion: pointOf(motion),
  }));
  return {
    denizen: () =>
      totalling(() => {
        let stops = 0;
        for (const { box, motion } of asPoints) {
          const { x, y, z } = voxels.sweep(box, motion).blocked;
          stops += Number(x) + Number(y) + Number(z);
        }
        return stops;
      }),
    "voxel-aabb-sweep": () =>
      totalling(() => {
        let stops = 0;
        const slide = (_: number, axis: number, __: number, left: number[]): void => {
          left[axis] = 0;
          stops++;
        };
        for (const move of moves) peerSweep(get, move, move.motion, slide);
        return stops;
      }),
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
  /** For each vertex, the first that is equal to it: what both libraries' answers come down to. */
  const firsts = (groups: Uint32Array): number => {
    const first = new Map<number, number>();
    return sum(groups.map((group, i) => first.get(group) ?? (first.set(group, i), i)));
  };
  let groups: Uint32Array;
  const result = () => firsts(groups);
  return {
    denizen: () => ({ run: () => void (groups = weldVertices(positions).indices), result }),
    async meshoptimizer() {
      await MeshoptSimplifier.ready;
      const run = () => void (groups = MeshoptSimplifier.generatePositionRemap(positions, 3));
      return { run, result };
    },
  };
}
