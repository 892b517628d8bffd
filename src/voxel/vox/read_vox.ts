import { ByteReader } from "../../bytes/byte_reader.ts";
import { checkOptions, wrongNumber } from "../../errors/refusal.ts";
import { VoxelMap } from "../voxel_map.ts";
import { defaultPalette, paletteFrom } from "./palette.ts";
import { parseVox, type VoxModel } from "./parse.ts";
import { placementsOf, type VoxPlacement } from "./scene.ts";

/** The contents of a MagicaVoxel file. */
export interface VoxFile {
  /** Every placement drawn into one map, in the file's own axes, where z is up. Later ones win. */
  readonly voxels: VoxelMap;
  /** 256 colours by voxel value, as 0xRRGGBBAA. */
  readonly palette: Uint32Array;
  /** Every model, placed or not. */
  readonly models: readonly VoxModel[];
  /** What is visible in the frame. Hidden nodes and layers are left out. */
  readonly placements: readonly VoxPlacement[];
}

const MAX_VOXELS = 134_217_728;
const MAX_CHUNKS = 1_048_576;

/**
 * Reads a MagicaVoxel file of version 150 or 200, at an animation `frame`, by default the first. A
 * key frame holds until the next. A bad file throws a `FormatError`, as does one that places more
 * than 2^27 voxels, 2^20 chunks or 2^20 scene nodes, counting shared ones at each use.
 */
export function readVox(
  bytes: Uint8Array | ArrayBuffer,
  options: { readonly frame?: number | undefined } = {},
): VoxFile {
  checkOptions("read a .vox file", options, ["frame"]);
  const { frame = 0 } = options;
  if (!Number.isInteger(frame) || frame < 0) {
    throw wrongNumber("read a .vox file", "a frame of 0 or more", frame);
  }
  const file = new ByteReader("the .vox file", bytes), chunks = parseVox(file), { models } = chunks;
  const placements = placementsOf(file, chunks, frame), voxels = new VoxelMap();
  checkLimits(file, models, placements);
  for (const placement of placements) draw(voxels, models[placement.model], placement);
  const palette = chunks.rgba === undefined ? defaultPalette() : paletteFrom(chunks.rgba);
  return { voxels, palette, models, placements };
}

function checkLimits(file: ByteReader, models: VoxModel[], placements: VoxPlacement[]): void {
  const across = (size: number): number => Math.ceil((size + 15) / 16);
  let voxels = 0, chunks = 0;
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
    const x = data[i] + 0.5 - (size.x >> 1), y = data[i + 1] + 0.5 - (size.y >> 1);
    const z = data[i + 2] + 0.5 - (size.z >> 1);
    voxels.set(
      t.x + r[0] * x + r[1] * y + r[2] * z,
      t.y + r[3] * x + r[4] * y + r[5] * z,
      t.z + r[6] * x + r[7] * y + r[8] * z,
      data[i + 3],
    );
  }
}
