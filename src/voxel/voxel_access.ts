import type { Chunks } from "./chunks.ts";
import { imageOf, type VoxelImage } from "./image.ts";
import { termsOf, voxelsAt } from "./image_code.ts";
import { castRay } from "./ray_code.ts";
import { raycastVoxels } from "./raycast.ts";

/** The access to each `VoxelMap`. Only a map makes one, so a game that has no map ships none of its code. */
export const accessByMap: WeakMap<object, VoxelAccess> = /* @__PURE__ */ new WeakMap();

/** The way into a map from other folders, with the code that reads it. */
export class VoxelAccess {
  /** These write WebAssembly that reads an image. */
  readonly termsOf = termsOf;
  readonly voxelsAt = voxelsAt;
  readonly castRay = castRay;

  constructor(readonly chunks: Chunks) {}

  get image(): VoxelImage {
    return imageOf(this.chunks);
  }

  /** How far along a ray the first voxel is, or `Infinity`. It is the twin of `castRay`. */
  distanceAlong(ray: Parameters<typeof raycastVoxels>[1]): number {
    return raycastVoxels(this.chunks, ray)?.distance ?? Infinity;
  }
}
