import { checkBoolean, checkOptions, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import { accessByMap } from "../voxel/voxel_access.ts";
import { checkChunk, type VoxelMap } from "../voxel/voxel_map.ts";
import { type ChunkMesh, createMesh, makeRoom, writeQuads } from "./chunk_mesh.ts";
import { Quads } from "./quads.ts";
import { Surroundings } from "./surroundings.ts";

/** What {@linkcode meshChunk} makes, and where it puts it. */
export interface MeshOptions {
  /** Fills `occlusion`. Faces then merge only where their shade is the same. */
  readonly occlusion?: boolean | undefined;
  /** Values such as glass and water. They hide only faces of their own value, and cast no shade. */
  readonly seeThrough?: ReadonlySet<number> | undefined;
  /** An earlier mesh, to fill and return. An array of it is replaced only if it is too short. */
  readonly out?: ChunkMesh | undefined;
}

const ACTION = "mesh a chunk";
const OPTIONS = ["occlusion", "seeThrough", "out"];
const DEFAULTS: MeshOptions = {};

let workspace: { readonly around: Surroundings; readonly quads: Quads } | undefined;

/**
 * The visible faces of the chunk at a place, greedily merged. There is no face between two opaque
 * voxels, even across chunks.
 *
 * @example
 * ```ts
 * import { meshChunk, VoxelMap } from "@denizen/denizen";
 *
 * const voxels = new VoxelMap();
 * voxels.fill({ x: 0, y: 0, z: 0 }, { x: 9, y: 3, z: 9 }, 1);
 * meshChunk(voxels, 0, 0, 0).indices.length; // 36: six quads
 * ```
 */
export function meshChunk(
  voxels: VoxelMap,
  x: number,
  y: number,
  z: number,
  options: MeshOptions = DEFAULTS,
): ChunkMesh {
  const map = accessByMap.get(voxels)?.chunks;
  if (map === undefined) throw wrongType(ACTION, "a VoxelMap", voxels);
  checkChunk(ACTION, x);
  checkChunk(ACTION, y);
  checkChunk(ACTION, z);
  checkMeshOptions(options);
  const { occlusion = false, seeThrough, out } = options;
  workspace ??= { around: new Surroundings(), quads: new Quads() };
  const { around, quads } = workspace;
  quads.count = 0;
  let opaque = 0;
  if (around.read(map, x | 0, y | 0, z | 0, occlusion, seeThrough)) {
    quads.add(around, true, occlusion);
    opaque = quads.count;
    if (seeThrough !== undefined) quads.add(around, false, occlusion);
  }
  around.release();
  const mesh = out ?? createMesh(quads.count, occlusion);
  makeRoom(mesh, quads.count, occlusion);
  writeQuads(mesh, quads, x << 4, y << 4, z << 4, occlusion);
  mesh.opaqueIndexCount = 6 * opaque;
  return mesh;
}

function checkMeshOptions(options: MeshOptions): void {
  checkOptions(ACTION, options, OPTIONS);
  const { occlusion = false, seeThrough, out } = options;
  checkBoolean(ACTION, "occlusion", occlusion);
  if (seeThrough !== undefined && typeof seeThrough?.has !== "function") {
    throw wrongType(ACTION, "a Set as seeThrough", seeThrough);
  }
  if (out !== undefined && !isMesh(out)) throw wrongType(ACTION, "an earlier mesh as out", out);
}

function isMesh(mesh: ChunkMesh): boolean {
  return isInstance(mesh?.positions, Float32Array) && isInstance(mesh.normals, Float32Array) &&
    isInstance(mesh.occlusion, Float32Array) && isInstance(mesh.values, Uint32Array) &&
    isInstance(mesh.indices, Uint32Array);
}
