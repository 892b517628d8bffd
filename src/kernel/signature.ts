import type { NumericArrays, NumericType } from "../memory/numeric_type.ts";
import type { Component } from "../schema/component.ts";
import type { Condition, F32, Int, Lookup } from "./values.ts";

/** The components that a kernel works on, under the names that its function uses. */
export type KernelComponents = { readonly [name: string]: Component };

/** The parameters of a kernel, and their types. */
export type KernelParameters = {
  readonly [name: string]: "f32" | "i32" | "bool" | `${"f32" | `${"i" | "u"}${8 | 16 | 32}`}[]`;
};

/** What a kernel's function sees of an entity: each `f32`, integer and `bool` field. */
export type KernelFields<C extends KernelComponents> = {
  readonly [N in keyof C]: {
    -readonly [
      K in keyof C[N]["schema"] as C[N]["schema"][K] extends "f64" | "entity" | "string" | object
        ? never
        : K
    ]: C[N]["schema"][K] extends "f32" ? F32 : C[N]["schema"][K] extends "bool" ? Condition : Int;
  };
};

/** What a kernel's function sees of its parameters. */
export type KernelInputs<P extends KernelParameters> = {
  readonly [N in keyof P]: P[N] extends "f32" ? F32
    : P[N] extends "i32" ? Int
    : P[N] extends "bool" ? Condition
    : P[N] extends "f32[]" ? Lookup<F32>
    : Lookup<Int>;
};

/** The values of a kernel's parameters for one run. */
export type KernelArguments<P extends KernelParameters> = {
  readonly [N in keyof P]: P[N] extends `${infer Item extends NumericType}[]` ? NumericArrays[Item]
    : P[N] extends "bool" ? boolean
    : number;
};
