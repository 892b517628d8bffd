/**
 * An entity registry for games: packed components, handles that never lie, and spatial structures
 * that answer "what is here?".
 *
 * @module
 */

export { FormatError } from "./src/bytes/format_error.ts";

export type { Cell } from "./src/collections/cell.ts";
export { CellMap, type CellMapStats } from "./src/collections/cell_map.ts";
export { CellQueue } from "./src/collections/cell_queue.ts";
export { IndexedHeap } from "./src/collections/indexed_heap.ts";
export type { NumericArrays, NumericType } from "./src/memory/numeric_type.ts";
export type { CellEntry } from "./src/collections/ordered_cells.ts";

export type { Accessor } from "./src/registry/accessor.ts";
export type { Commands } from "./src/registry/change/commands.ts";
export { type Component, component, type Part } from "./src/schema/component.ts";
export { type Entity, type EntityArray, NO_ENTITY } from "./src/schema/entity.ts";
export type { RegistryStats } from "./src/registry/inspection.ts";
export { prefab } from "./src/schema/prefab.ts";
export type { Query, QueryTerms } from "./src/registry/query/query.ts";
export { Registry } from "./src/registry/registry.ts";
export type { Relation, Term } from "./src/schema/relation.ts";
export { ChildOf, relation } from "./src/registry/relations.ts";
export {
  type Codec,
  type Columns,
  type Defaults,
  type FieldType,
  type FieldValue,
  object,
  type ObjectType,
  oneOf,
  type OneOfType,
  type Schema,
  type SomeValues,
  type ValueArray,
  type Values,
  type View,
} from "./src/schema/schema.ts";
export { StaleEntityError } from "./src/storage/stale_entity_error.ts";
export type { Table } from "./src/storage/table.ts";
export { Watcher, type WatcherChanges } from "./src/registry/query/watcher.ts";

export { diffSnapshots, patchSnapshot } from "./src/snapshot/delta.ts";
export type { LoadOptions } from "./src/snapshot/matching.ts";
export { Replica } from "./src/snapshot/replica.ts";
export { checksum } from "./src/snapshot/checksum.ts";
export type { SnapshotOptions } from "./src/snapshot/portion.ts";
export { load, restore, snapshot } from "./src/snapshot/snapshot.ts";

export { type Kernel, kernel } from "./src/kernel/kernel.ts";
export { constant, vec } from "./src/kernel/make_values.ts";
export { entityOf, print, random, randomFor, spawn, when } from "./src/kernel/statements.ts";
export { gridOf } from "./src/kernel/grid_parameter.ts";
export type { KernelArguments, KernelInputs, KernelParameters } from "./src/kernel/signature.ts";
export type {
  Condition,
  F32,
  Grid,
  GridOf,
  Handle,
  Int,
  KernelComponents,
  KernelFields,
  Lookup,
  Near,
  Numeric,
  OneOf,
  Vec,
  VecLike,
  Voxels,
} from "./src/kernel/values.ts";
export { portableMath } from "./src/kernel/portable_math.ts";
export { addScaled, clamp, offset, scale } from "./src/kernel/column_kernels.ts";

export { EntityGrid, type EntityGridOptions } from "./src/grid/entity_grid.ts";
export { type GridKernel, gridKernel } from "./src/kernel/grid_kernel.ts";
export { Schedule, type ScheduleOptions, type SystemOrder } from "./src/game/schedule.ts";
export { Transforms } from "./src/game/transforms.ts";
export type { SpatialStats } from "./src/spatial/occupancy.ts";
export type { Point } from "./src/geometry/point.ts";
export type { Contact } from "./src/spatial/contact.ts";
export type { BodyColumns, BodyFilter, SearchOptions } from "./src/spatial/options.ts";
export type { Pairs } from "./src/spatial/pairs/all_pairs.ts";
export type { BodyHit } from "./src/spatial/search/raycast.ts";
export type { SweepHit } from "./src/spatial/search/sweep.ts";
export { SpatialHash } from "./src/spatial/spatial_hash.ts";
export type { ChunkMesh } from "./src/mesh/chunk_mesh.ts";
export { meshChunk, type MeshOptions } from "./src/mesh/mesh_chunk.ts";
export { type WeldedVertices, weldVertices } from "./src/mesh/weld_vertices.ts";

export { createRing } from "./src/threads/ring_buffer.ts";
export { RingConsumer } from "./src/threads/ring_consumer.ts";
export type { WaitOptions, WaitResult } from "./src/threads/ring_end.ts";
export { RingProducer } from "./src/threads/ring_producer.ts";
export { type Passes, servePasses } from "./src/threads/serve_passes.ts";
export { startThreads, type Threads } from "./src/threads/start_threads.ts";
export { WorkerPool } from "./src/threads/worker_pool.ts";

export { findPath, type PartialPath, type Path, type PathOptions } from "./src/path/find_path.ts";
export { FlowField } from "./src/path/flow_field.ts";
export type { MoveOptions } from "./src/path/moves.ts";
export type { PointColumns } from "./src/voxel/get_many.ts";
export type { VoxelHit } from "./src/voxel/raycast.ts";
export type { Box } from "./src/geometry/box.ts";
export type { SweepResult } from "./src/voxel/sweep.ts";
export type { VoxMaterial } from "./src/voxel/vox/material.ts";
export type { VoxModel } from "./src/voxel/vox/parse.ts";
export { readVox, type VoxFile } from "./src/voxel/vox/read_vox.ts";
export type { VoxPlacement } from "./src/voxel/vox/scene.ts";
export { CHUNK_SIZE, VoxelMap, type VoxelStats } from "./src/voxel/voxel_map.ts";
