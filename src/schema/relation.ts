import { wrongType } from "../errors/refusal.ts";
import { type Component, Definition, isTerm } from "./component.ts";
import type { Schema } from "./schema.ts";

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

  /** `Links` is the class that keeps a registry's links. */
  constructor(data: Definition, exclusive: boolean, cascade: boolean, readonly Links: unknown) {
    super(data.name, {}, {});
    this.data = data;
    this.schema = data.schema;
    this.exclusive = exclusive;
    this.cascade = cascade;
  }

  override get isRelation(): boolean {
    return true;
  }

  // Only `link` and `unlink` may put the tag on or take it off.
  override get partMark(): undefined {
    return undefined;
  }

  override get definitionMark(): undefined {
    return undefined;
  }
}

export function relationOf(action: string, relation: unknown): RelationDefinition {
  if (isTerm(relation) && relation.isRelation) return relation as RelationDefinition;
  throw wrongType(action, "a relation", relation);
}

export function termOf(action: string, term: unknown): Definition {
  if (isTerm(term)) return term;
  throw wrongType(action, "a component or a relation", term);
}
