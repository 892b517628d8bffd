// The stand-ins for a kernel's parameters.

import { apply, float, Node } from "../formula/node.ts";
import type { Parameter } from "../parameters.ts";
import { Call } from "./call.ts";
import type { KernelScope } from "./kernel_scope.ts";
import { operandsOf, type OperandType } from "./operand.ts";
import { computed, standIn } from "./stand_in.ts";
import { axesOf } from "./vector.ts";

export function inputsOf(parameters: readonly Parameter[], scope: KernelScope): object {
  const all = Object.create(null);
  for (const parameter of parameters) {
    const get = (): object =>
      inputOf(new Call(`use ${parameter.name} in a kernel`, get), parameter, scope);
    Object.defineProperty(all, parameter.name, { get, enumerable: true });
  }
  return Object.freeze(all);
}

function inputOf(call: Call, parameter: Parameter, scope: KernelScope): object {
  const { name, type, items, grid, word, index } = parameter;
  if (grid !== undefined) return grid.makeInput(name, index, scope);
  if (type === "voxels") return voxelsOf(parameter, scope);
  if (items !== undefined) return lookupOf(parameter, scope);
  const words = (type === "entity" ? [word, word + 1] : [word]).map((n) =>
    new Node("parameter", [], n)
  );
  return standIn(call, type as OperandType, words, scope);
}

function lookupOf({ name, items, word, index }: Parameter, scope: KernelScope): object {
  const at = (position: unknown): object => {
    const call = new Call(`read an item of ${name}`, at);
    const [[operand]] = operandsOf(call, [position], scope);
    const type = items === "f32" || items === "u32" ? items : "i32";
    return computed(call, type, [new Node("item", [operand.as("i32", call)], index)], scope);
  };
  const length = (): object =>
    standIn(
      new Call(`use the length of ${name}`, length),
      "i32",
      [new Node("parameter", [], word)],
      scope,
    );
  return Object.freeze(Object.defineProperty({ at }, "length", { get: length }));
}

function voxelsOf({ name, index }: Parameter, scope: KernelScope): object {
  const at = (point: unknown): object => {
    const call = new Call(`read a voxel of ${name}`, at);
    const [x, y, z = 0] = axesOf(call, point);
    const [operands] = operandsOf(call, [x, y, z], scope);
    const axes = operands.map((axis) => axis.as("f32", call));
    return computed(call, "u32", [new Node("voxel", axes, index)], scope);
  };
  const raycast = (origin: unknown, direction: unknown, distance: unknown): object => {
    const call = new Call(`cast a ray through ${name}`, raycast);
    const [[x, y, z = 0], [dx, dy, dz = 0]] = [axesOf(call, origin), axesOf(call, direction)];
    const [operands] = operandsOf(call, [x, y, z, dx, dy, dz, distance], scope);
    const ray = operands.map((operand) => operand.as("f32", call));
    // A row that is not in the branch gets a ray that ends at once.
    if (scope.branch) ray[6] = apply("select", scope.branch.condition, ray[6], float(-1));
    return computed(call, "f32", [new Node("raycast", ray, index)], scope);
  };
  return Object.freeze({ at, raycast });
}
