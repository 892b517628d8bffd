import type { ByteReader } from "../../bytes/byte_reader.ts";
import { FormatError } from "../../bytes/format_error.ts";
import { type Attributes, readAttributes } from "./attributes.ts";

/** How MagicaVoxel renders one voxel value. Names are the file's, less the leading underscore. */
export interface VoxMaterial {
  /** `"diffuse"` by default, or another such as `"metal"`, `"glass"`, `"emit"`, `"blend"` or `"media"`. */
  readonly type: string;
  /** What fills a clear material, such as `"absorb"` or `"scatter"`, if the file says. */
  readonly mediaType: string | undefined;
  /** The numbers that the file gives, unconverted, such as `rough`, `metal`, `ior` and `emit`. */
  readonly properties: { readonly [name: string]: number | undefined };
}

/** Adds the material of a `MATL` chunk. A damaged one is left out, as the voxels do not need it. */
export function addMaterial(materials: Map<number, VoxMaterial>, reader: ByteReader): void {
  try {
    const value = reader.i32();
    // Files also hold a material 0 or 256, which belongs to no voxel.
    if (value >= 1 && value <= 255) materials.set(value, materialFrom(readAttributes(reader)));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
  }
}

function materialFrom(attributes: Attributes): VoxMaterial {
  const bare = (name: string): string => name.replace(/^_/, "");
  const numbers = [...attributes]
    .filter(([, text]) => text.trim() !== "" && Number.isFinite(Number(text)))
    .map(([name, text]) => [bare(name), Number(text)] as const);
  const mediaType = attributes.get("_media_type");
  return {
    type: bare(attributes.get("_type") || "diffuse"),
    mediaType: mediaType && bare(mediaType),
    properties: Object.fromEntries(numbers),
  };
}
