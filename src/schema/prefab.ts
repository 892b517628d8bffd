import { CheckedPart, type Given, idOfSet, normalize, type Part, partOf } from "./component.ts";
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
  const checked = parts.map((part) => partOf(action, part));
  const components = normalize(checked.flatMap((part) => part.components));
  const { given, values } = joined(checked);
  const sparseParts = components.filter(({ sparse }) => sparse).map((component) => {
    const own = checked.flatMap((part) => part.sparseParts).filter((part) =>
      part.component === component
    );
    return { component, ...joined(own) };
  });
  return new CheckedPart(idOfSet(components), components, given, values, sparseParts);
}

function joined(all: readonly Given[]): Given {
  const byField = new Map<Field, unknown>();
  for (const { given, values } of all) given.forEach((field, i) => byField.set(field, values[i]));
  return { given: [...byField.keys()], values: [...byField.values()] };
}
