import type { Schema } from "../schema/schema.ts";

/** The view of a component with a pose, of which each field is there only if its schema says so. */
export type PoseView = Record<string, number>;

/** How `Transforms` works in two or in three dimensions. A pose is `size` numbers in an array, from `at` on. */
export interface Space {
  /** The fields, in the order of a pose's first numbers, and the values that they have in a component without them. */
  readonly names: readonly string[];
  readonly identity: readonly number[];
  /** The fields that must be there, and then those that are there together or not at all. */
  readonly groups: readonly (readonly string[])[];
  readonly size: number;
  reader(schema: Schema): (view: PoseView, poses: Float64Array, at: number) => void;
  writer(schema: Schema): (view: PoseView, poses: Float64Array, at: number) => void;
  /** Takes a pose from its parent's space into the world's. */
  compose(poses: Float64Array, at: number, parent: number): void;
}
