import type { EntityGrid } from "../grid/neighbours.ts";
import type { NumericArrays, NumericType } from "../memory/numeric_type.ts";
import type { Entity } from "../schema/entity.ts";
import type { VoxelMap } from "../voxel/voxel_map.ts";
import type { Condition, F32, Grid, GridOf, Handle, Int, Lookup, Voxels } from "./values.ts";

/** The parameters of a kernel, and their types. */
export type KernelParameters = {
  readonly [name: string]:
    | "f32"
    | "i32"
    | "u32"
    | "bool"
    | "entity"
    | "voxels"
    | GridOf
    | `${"f32" | `${"i" | "u"}${8 | 16 | 32}`}[]`;
};

/** What a kernel's function sees of its parameters. */
export type KernelInputs<P extends KernelParameters> = {
  readonly [N in keyof P]: P[N] extends "f32" ? F32
    : P[N] extends "i32" | "u32" ? Int
    : P[N] extends "bool" ? Condition
    : P[N] extends "entity" ? Handle
    : P[N] extends "voxels" ? Voxels
    : P[N] extends GridOf<infer C> ? Grid<C>
    : P[N] extends "f32[]" ? Lookup<F32>
    : Lookup<Int>;
};

/** The values of a kernel's parameters for one run. */
export type KernelArguments<P extends KernelParameters> = {
  readonly [N in keyof P]: P[N] extends `${infer Item extends NumericType}[]` ? NumericArrays[Item]
    : P[N] extends "bool" ? boolean
    : P[N] extends "entity" ? Entity
    : P[N] extends "voxels" ? VoxelMap
    : P[N] extends GridOf ? EntityGrid
    : number;
};
