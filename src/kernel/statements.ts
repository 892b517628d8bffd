// What a kernel's function can call besides the methods of its values.

import { show } from "../errors/refusal.ts";
import type { Part } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import { merge } from "../schema/prefab.ts";
import { componentsOf } from "./components.ts";
import { Prints } from "./engine/prints.ts";
import { apply, integer } from "./formula/node.ts";
import { evenFloat, seedFor } from "./formula/random.ts";
import { Call } from "./trace/call.ts";
import { handleBehind, standInFields } from "./trace/fields.ts";
import { currentScope } from "./trace/kernel_scope.ts";
import { Newborn } from "./trace/newborn.ts";
import { operandsOf } from "./trace/operand.ts";
import { ofEntity } from "./trace/recorder.ts";
import { computed } from "./trace/stand_in.ts";
import { refuseAsync } from "./trace/trace_kernel.ts";
import { axesOf, isVectorLike } from "./trace/vector.ts";
import type {
  Condition,
  F32,
  Handle,
  Int,
  KernelComponents,
  KernelFields,
  OneOf,
  VecLike,
} from "./values.ts";

/**
 * A kernel's `if` and `else`. Assignments, `addTo`, `claim`, `spawn` and `print` inside count only for the entities in
 * that branch, and searches are made only for those. A value made inside cannot be used outside.
 *
 * @example
 * ```ts
 * import { component, constant, kernel, when } from "@denizen/denizen";
 *
 * const Gun = component("Gun", { wait: "f32", shots: "i32" });
 * const fire = kernel({ gun: Gun }, { dt: "f32" }, ({ gun }, { dt }) => {
 *   when(gun.wait.le(0), () => {
 *     gun.shots = gun.shots.add(1);
 *     gun.wait = constant(0.5);
 *   }, () => {
 *     gun.wait = gun.wait.sub(dt);
 *   });
 * });
 * ```
 */
export function when(
  condition: Condition | boolean,
  then: () => void,
  otherwise?: () => void,
): void {
  const call = new Call("branch with when", when);
  const scope = currentScope(call);
  const [[operand]] = operandsOf(call, [condition], scope);
  const test = operand.as("bool", call);
  // Inside a search's function, any write is refused with better advice.
  if (!scope.recorder.reading) ofEntity(call, test);
  const sides = otherwise === undefined ? [then] : [then, otherwise];
  sides.forEach((side, i) => {
    if (typeof side !== "function") throw call.refusal(`expected a function, got ${show(side)}`);
    const holds = i === 0 ? test : apply("not", test);
    refuseAsync(call, scope.inBranch(holds, side));
  });
}

/**
 * The handle of the entity whose fields these are: the kernel's own, or a neighbour's.
 *
 * @example
 * ```ts
 * import { component, entityOf, kernel } from "@denizen/denizen";
 *
 * const Unit = component("Unit", { leader: "entity" });
 * const leaders = kernel({ unit: Unit }, {}, ({ unit }) => unit.leader.eq(entityOf(unit)));
 * ```
 */
export function entityOf(fields: object): Handle {
  const call = new Call("find an entity", entityOf);
  const handle = handleBehind(call, fields);
  if (handle !== undefined) return handle as unknown as Handle;
  throw call.refusal(`expected a component of the kernel, as in entityOf(p), got ${show(fields)}`);
}

/**
 * An even float from 0 up to 1. It is fixed by the seed, the entity's handle and which call of
 * `random` in the kernel this is. Pass the number of the step.
 *
 * @example
 * ```ts
 * import { component, kernel, random } from "@denizen/denizen";
 *
 * const Heading = component("Heading", { angle: "f32" });
 * const wander = kernel({ h: Heading }, { step: "u32" }, ({ h }, { step }) => {
 *   h.angle = h.angle.add(random(step).sub(0.5));
 * });
 * ```
 */
export function random(seed: Int | number): F32 {
  const call = new Call("make a random number", random);
  const scope = currentScope(call);
  const { recorder } = scope;
  const [[operand]] = operandsOf(call, [seed], scope);
  const value = evenFloat(operand.as("u32", call), recorder.randoms++, recorder.handle());
  return computed(call, "f32", [value], scope) as unknown as F32;
}

/**
 * The same as {@linkcode random}, but it also depends on a handle. So each neighbour gets a number of its own.
 *
 * @example
 * ```ts
 * import { component, entityOf, gridKernel, randomFor } from "@denizen/denizen";
 *
 * const Dancer = component("Dancer", { partner: "entity" });
 * const choose = gridKernel({ dancer: Dancer }, { step: "u32" }, ({ dancer }, { step }, near) => {
 *   dancer.partner = near.minBy((other) => randomFor(entityOf(other), step));
 * });
 * ```
 */
export function randomFor(handle: Handle | Entity, seed: Int | number): F32 {
  const call = new Call("make a random number", randomFor);
  const scope = currentScope(call);
  const { recorder } = scope;
  const [[other, operand]] = operandsOf(call, [handle, seed], scope);
  const mixed = seedFor(operand.as("u32", call), other.words("entity", call));
  const value = evenFloat(mixed, recorder.randoms++, recorder.handle());
  return computed(call, "f32", [value], scope) as unknown as F32;
}

/**
 * Makes an entity, and gives its fields to assign. They start as the parts and the defaults have them. Births
 * are commands: they come after the run's other effects, or at the end of a pass that surrounds it, row by row.
 *
 * @example
 * ```ts
 * import { component, kernel, spawn, vec, when } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const Gun = component("Gun", { firing: "bool" });
 * const Shot = component("Shot", { damage: "f32" });
 * const fire = kernel({ p: Position, gun: Gun }, {}, ({ p, gun }) => {
 *   when(gun.firing, () => {
 *     const shot = spawn({ p: Position }, Shot.with({ damage: 5 }));
 *     vec(p).storeIn(shot.p);
 *   });
 * });
 * ```
 */
export function spawn<const C extends KernelComponents>(
  components: C,
  ...parts: Part[]
): KernelFields<C> {
  const call = new Call("spawn in a kernel", spawn);
  const scope = currentScope(call);
  const byName = call.checking(() => componentsOf(call.action, components));
  const named = [...byName.values()];
  const twice = named.find((component, i) => named.indexOf(component) < i);
  if (twice !== undefined) throw call.refusal(`${twice.name} has two names; give it only one`);
  const newborn = new Newborn(scope, [
    call.checking(() => merge(call.action, [...named, ...parts])),
  ]);
  scope.recorder.spawn(call, newborn);
  return standInFields(byName, newborn) as KernelFields<C>;
}

/**
 * Logs some values after the run, with the entity, for the first 20 entities that reach this call.
 *
 * @example
 * ```ts
 * import { component, kernel, print, when } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const check = kernel({ p: Position }, {}, ({ p }) => {
 *   when(p.x.ne(p.x), () => print("x is NaN", p));
 * });
 * ```
 */
export function print(
  label: string,
  ...values: (F32 | Int | Condition | Handle | OneOf<string> | VecLike | number | boolean)[]
): void {
  const call = new Call("print", print);
  const scope = currentScope(call);
  if (typeof label !== "string") {
    throw call.refusal(`expected a string as label, got ${show(label)}`);
  }
  const words = [integer(-1), ...scope.recorder.handle()];
  const types = values.map((value) => {
    const [operands] = operandsOf(call, isVectorLike(value) ? axesOf(call, value) : [value], scope);
    return operands.map((operand) => {
      const type = operand.ownType;
      words.push(...operand.words(type, call));
      return type;
    });
  });
  scope.recorder.print(call, { label, types, words, makeKeeper: (log) => new Prints(log) });
}
