import { createNoise2D } from "simplex-noise";
import { CHUNK_SIZE } from "../../mod.ts";

// Z is up, as in MagicaVoxel. A voxel's value is its colour, with bit 24 set so that black is not 0.
// A column is a stack of chunks, and the unit in which the world is generated and dropped.

export const CHUNK_VOLUME: number = CHUNK_SIZE ** 3;
/** The chunks of a column that have terrain, and those that can be built in. */
export const TERRAIN_CHUNKS = 3;
export const COLUMN_CHUNKS = 12;
/** A generated column: its x and y, then the voxels of each chunk from the bottom up. */
export const RECORD_LENGTH: number = 2 + TERRAIN_CHUNKS * CHUNK_VOLUME;
export const SEA_LEVEL = 10;

/** Where a voxel is among those of its chunk, or of a stack of chunks. */
function indexOf(x: number, y: number, z: number): number {
  return x + CHUNK_SIZE * (y + CHUNK_SIZE * z);
}

export function block(rgb: number): number {
  return rgb | 1 << 24;
}

const [WATER, SHALLOWS, SAND, GRASS, MEADOW, DIRT, STONE, SNOW, WOOD, LEAVES] = [
  0x2f7fd0,
  0x4aa8e0,
  0xe6d49a,
  0x6cbb4f,
  0x8ccb5a,
  0x946640,
  0x8d929c,
  0xf2f6fa,
  0x6e4a2c,
  0x2f8f4e,
].map(block);

/** A number in [0, 1) that depends on two integers alone. */
function scatter(x: number, y: number): number {
  const h = Math.imul(Math.imul(x, 0x9e3779b1) ^ Math.imul(y + 77, 0x85ebca6b) >>> 7, 0xc2b2ae35);
  return (Math.imul(h ^ h >>> 15, 0x27d4eb2f) >>> 0) / 2 ** 32;
}

let draws = 0;
const noise = createNoise2D(() => scatter(draws++, 3));

/** The level of the highest ground voxel, which may be under water. */
export function groundAt(x: number, y: number): number {
  const land = noise(x / 110, y / 110) + 0.45 * noise(x / 42, y / 42 + 9) +
    0.1 * noise(x / 13, y / 13);
  return Math.min(Math.round(13 + 7 * land + 16 * Math.max(land - 0.45, 0)), 40);
}

/** Fills `record` with a column, and returns it. */
export function generateColumn(cx: number, cy: number, record: Int32Array): Int32Array {
  record.fill(0).set([cx, cy]);
  const put = (i: number, j: number, z: number, value: number): void => {
    record[2 + indexOf(i, j, z)] = value;
  };
  for (let j = 0; j < CHUNK_SIZE; j++) {
    for (let i = 0; i < CHUNK_SIZE; i++) {
      const x = cx * CHUNK_SIZE + i, y = cy * CHUNK_SIZE + j, ground = groundAt(x, y);
      for (let z = 0; z <= Math.max(ground, SEA_LEVEL); z++) put(i, j, z, layerAt(z, ground));
      // Trees keep off the edges of a column, so that no column depends on another.
      const inside = Math.min(i, j) >= 2 && Math.max(i, j) < CHUNK_SIZE - 2;
      if (!inside || ground < 13 || ground > 20 || scatter(x, y) > 0.012) continue;
      for (let n = 0; n < 75; n++) {
        const a = n % 5 - 2, b = (n / 5 | 0) % 5 - 2, c = n / 25 | 0;
        if (a * a + b * b + c * c <= 5) put(i + a, j + b, ground + 4 + c, LEAVES);
      }
      for (let z = ground + 1; z < ground + 4; z++) put(i, j, z, WOOD);
    }
  }
  return record;
}

function layerAt(z: number, ground: number): number {
  if (z > ground) return ground < SEA_LEVEL - 2 ? WATER : SHALLOWS;
  if (z > 30) return SNOW;
  if (z < ground - 3 || ground > 22) return STONE;
  if (ground <= SEA_LEVEL + 1) return SAND;
  return z < ground ? DIRT : ground > 16 ? MEADOW : GRASS;
}
