import {
  CheckedPart,
  type Definition,
  idOfSet,
  normalize,
  type Part,
  partOf,
} from "./component.ts";
import type { Field } from "./field.ts";

/**
 * Joins parts into one, to spawn or add many times. Where two parts give a value for the same
 * field, the later wins.
 *
 * @example
 * ```ts
 * import { component, prefab, Registry } from "@denizen/denizen";
 *
 * const Velocity = component("Velocity", { x: "f32", y: "f32" });
 * const Bullet = prefab(component("Harmful"), Velocity.with({ x: 40 }));
 * new Registry().spawn(Bullet, Velocity.with({ y: 2 })); // moves at (40, 2)
 * ```
 */
export function prefab(...parts: Part[]): Part {
  return merge("make a prefab", parts);
}

/** One part with the effect of `parts` in order. */
export function merge(action: string, parts: readonly unknown[]): CheckedPart {
  if (parts.length === 1) return partOf(action, parts[0]);
  const listed: Definition[] = [], values = new Map<Field, unknown>();
  for (const part of parts) {
    const checked = partOf(action, part);
    listed.push(...checked.components);
    checked.given.forEach((field, i) => values.set(field, checked.values[i]));
  }
  const components = normalize(listed);
  return new CheckedPart(idOfSet(components), components, [...values.keys()], [...values.values()]);
}
