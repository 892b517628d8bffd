// Relations are defined here and not in `schema`, so that each can bring `Links` along. A registry
// gets that from the first relation it meets, and a game with none leaves it out of its bundle.

import { checkOptions, wrongType } from "../errors/refusal.ts";
import { Definition } from "../schema/component.ts";
import { type Relation, RelationDefinition } from "../schema/relation.ts";
import type { Defaults, Schema } from "../schema/schema.ts";
import { Links } from "./change/links.ts";

/**
 * Defines a relation, by default many-to-many.
 *
 * @example
 * ```ts
 * import { Registry, relation } from "@denizen/denizen";
 *
 * const Owes = relation("Owes", { gold: "u32" });
 * const world = new Registry(), debtor = world.spawn(), bank = world.spawn();
 * world.link(debtor, Owes, bank, { gold: 20 });
 * world.sources(bank, Owes); // [debtor]
 * ```
 */
export function relation<const S extends Schema = Record<never, never>>(
  name: string,
  schema: S = {} as S,
  options: {
    readonly exclusive?: boolean;
    readonly cascade?: boolean;
    readonly defaults?: NoInfer<Defaults<S>>;
  } = {},
): Relation<S> {
  checkOptions("define a relation", options, ["exclusive", "cascade", "defaults"]);
  const { exclusive = false, cascade = false, defaults = {} } = options;
  for (const flag of [exclusive, cascade]) {
    if (typeof flag !== "boolean") throw wrongType(`define ${name}`, "a boolean option", flag);
  }
  const data = new Definition(name, schema, defaults);
  return new RelationDefinition(data, exclusive, cascade, Links) as Relation as Relation<S>;
}

/** The built-in hierarchy: a child has one parent, and dies with it. */
export const ChildOf: Relation<Record<never, never>> = /* @__PURE__ */ relation("ChildOf", {}, {
  exclusive: true,
  cascade: true,
});
