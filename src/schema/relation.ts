import { checkOptions, wrongType } from "../errors/refusal.ts";
import { type Component, Definition } from "./component.ts";
import type { Defaults, Schema } from "./schema.ts";

/** A kind of link from a source entity to a target. One definition serves any number of registries. */
export interface Relation<S extends Schema = Schema> {
  /** The name in errors, `inspect` and snapshots. */
  readonly name: string;
  /** The fields that each link has. */
  readonly schema: S;
  /** Whether a source has one target at most, so that a new link replaces the old. */
  readonly exclusive: boolean;
  /** Whether sources die with their target. Such a relation refuses cycles. */
  readonly cascade: boolean;
}

/** What queries, `has` and hooks take. An entity has a relation when it has a target by it. */
export type Term = Component | Relation;

/** The inside of a {@linkcode Relation}. As a definition, it is the tag on each source. */
export class RelationDefinition extends Definition implements Relation {
  readonly exclusive: boolean;
  readonly cascade: boolean;
  /** The fields of a link, which are in no table. */
  readonly data: Definition;
  override readonly schema: Schema;

  constructor(data: Definition, exclusive: boolean, cascade: boolean) {
    super(data.name, {}, {});
    this.data = data;
    this.schema = data.schema;
    this.exclusive = exclusive;
    this.cascade = cascade;
  }

  // Only `link` and `unlink` may put the tag on or take it off.
  override get partMark(): undefined {
    return undefined;
  }

  override get definitionMark(): undefined {
    return undefined;
  }
}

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
  return new RelationDefinition(data, exclusive, cascade) as Relation as Relation<S>;
}

/** The built-in hierarchy: a child has one parent, and dies with it. */
export const ChildOf: Relation<Record<never, never>> = /* @__PURE__ */ relation("ChildOf", {}, {
  exclusive: true,
  cascade: true,
});

export function relationOf(action: string, relation: unknown): RelationDefinition {
  if (relation instanceof RelationDefinition) return relation;
  throw wrongType(action, "a relation", relation);
}

export function termOf(action: string, term: unknown): Definition {
  if (term instanceof Definition) return term;
  throw wrongType(action, "a component or a relation", term);
}
