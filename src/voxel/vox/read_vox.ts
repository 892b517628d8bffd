import { ByteReader } from "../../bytes/byte_reader.ts";
import { checkOptions, wrongNumber, wrongType } from "../../errors/refusal.ts";
import { VoxelMap } from "../voxel_map.ts";
import type { VoxMaterial } from "./material.ts";
import { defaultPalette, paletteFrom, paletteOrderFrom } from "./palette.ts";
import { parseVox, type VoxModel } from "./parse.ts";
import { sceneOf, type VoxPlacement } from "./scene.ts";

/** The contents of a MagicaVoxel file. */
export interface VoxFile {
  /**
   * Every placement drawn into one map, in the file's own axes, where z is up. Where they overlap,
   * the first wins in a file of version 200, and the last in one of version 150.
   */
  readonly voxels: VoxelMap;
  /** 256 colours by voxel value, as 0xRRGGBBAA. */
  readonly palette: Uint32Array;
  /** The voxel value at each of the 256 places of the editor's palette: by default 1 to 255, then 0. */
  readonly paletteOrder: Uint8Array;
  /** Materials by voxel value, for the values that have one. */
  readonly materials: ReadonlyMap<number, VoxMaterial>;
  /** Every model, placed or not. */
  readonly models: readonly VoxModel[];
  /** What is visible in the frame. Hidden nodes and layers are left out. */
  readonly placements: readonly VoxPlacement[];
  /**
   * The frames up to and including the last key that is not hidden, or the number of models in a
   * file with no scene graph. It is at least 1.
   */
  readonly frameCount: number;
  /** How many voxels `skipOutside` left out of the models. */
  readonly skipped: number;
}

const MAX_VOXELS = 134_217_728;
const MAX_CHUNKS = 1_048_576;

/**
 * Reads a MagicaVoxel file of version 150 or 200, at an animation `frame`, by default the first.
 * Between keys a translation is interpolated and cut toward zero, while a rotation and a model hold.
 * A node that loops repeats from its first key to its last.
 *
 * A bad file throws a `FormatError`, as does one that places more than 2^27 voxels, 2^20 chunks or
 * 2^20 scene nodes, counting shared ones at each use. A voxel outside its model's size makes a file
 * bad, unless `skipOutside` is set. A damaged material or palette order is ignored.
 *
 * @example
 * ```ts
 * import { readVox } from "@denizen/denizen";
 *
 * async function colourAtOrigin(url: string): Promise<number> {
 *   const response = await fetch(url);
 *   const { voxels, palette } = readVox(new Uint8Array(await response.arrayBuffer()));
 *   return palette[voxels.get(0, 0, 0)]; // 0xRRGGBBAA
 * }
 * ```
 */
export function readVox(
  bytes: Uint8Array | ArrayBuffer,
  options: { readonly frame?: number | undefined; readonly skipOutside?: boolean | undefined } = {},
): VoxFile {
  checkOptions("read a .vox file", options, ["frame", "skipOutside"]);
  const { frame = 0, skipOutside = false } = options;
  if (!Number.isInteger(frame) || frame < 0) {
    throw wrongNumber("read a .vox file", "a frame of 0 or more", frame);
  }
  if (typeof skipOutside !== "boolean") {
    throw wrongType("read a .vox file", "true or false as skipOutside", skipOutside);
  }
  const file = new ByteReader("the .vox file", bytes);
  const chunks = parseVox(file, skipOutside);
  const { models, materials, skipped } = chunks;
  const { placements, frameCount } = sceneOf(file, chunks, frame);
  const voxels = new VoxelMap();
  checkLimits(file, models, placements);
  const winnerLast = chunks.version === 200 ? placements.toReversed() : placements;
  for (const placement of winnerLast) draw(voxels, models[placement.model], placement);
  const palette = chunks.rgba === undefined ? defaultPalette() : paletteFrom(chunks.rgba);
  const paletteOrder = paletteOrderFrom(chunks.imap);
  return { voxels, palette, paletteOrder, materials, models, placements, frameCount, skipped };
}

function checkLimits(file: ByteReader, models: VoxModel[], placements: VoxPlacement[]): void {
  const across = (size: number): number => Math.ceil((size + 15) / 16);
  let voxels = 0;
  let chunks = 0;
  for (const { model, translation: { x, y, z } } of placements) {
    const { size, count } = models[model];
    voxels += count;
    chunks += Math.min(count, across(size.x) * across(size.y) * across(size.z));
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) >= 2 ** 31 - 256) {
      file.fail(`it places a model at (${x}, ${y}, ${z}), outside 32-bit cells`);
    }
  }
  if (voxels > MAX_VOXELS) file.fail(`it places ${voxels} voxels, past the limit of ${MAX_VOXELS}`);
  if (chunks > MAX_CHUNKS) {
    file.fail(`it may fill ${chunks} chunks, past the limit of ${MAX_CHUNKS}`);
  }
}

function draw(voxels: VoxelMap, { size, data }: VoxModel, placement: VoxPlacement): void {
  const { rotation: r, translation: t } = placement;
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] === 0) continue;
    // The voxel's centre is what turns, so a flipped axis mirrors it about the pivot exactly.
    const x = data[i] + 0.5 - (size.x >> 1);
    const y = data[i + 1] + 0.5 - (size.y >> 1);
    const z = data[i + 2] + 0.5 - (size.z >> 1);
    voxels.set(
      t.x + r[0] * x + r[1] * y + r[2] * z,
      t.y + r[3] * x + r[4] * y + r[5] * z,
      t.z + r[6] * x + r[7] * y + r[8] * z,
      data[i + 3],
    );
  }
}
