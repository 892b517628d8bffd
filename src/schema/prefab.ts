import { Bundle, bundleOf, type Definition, idOfSet, normalize, type Part } from "./component.ts";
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

/** One bundle with the effect of `parts` in order. */
export function merge(action: string, parts: readonly unknown[]): Bundle {
  if (parts.length === 1) return bundleOf(action, parts[0]);
  const listed: Definition[] = [], values = new Map<Field, unknown>();
  for (const part of parts) {
    const bundle = bundleOf(action, part);
    listed.push(...bundle.components);
    bundle.given.forEach((field, i) => values.set(field, bundle.values[i]));
  }
  const components = normalize(listed);
  return new Bundle(idOfSet(components), components, [...values.keys()], [...values.values()]);
}
