import { wrongType } from "../errors/refusal.ts";
import { integerRange, isNumericType } from "../memory/numeric_type.ts";
import { ChildOf } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import { type Field, type FieldKind, widthOf } from "../schema/field.ts";
import { RelationDefinition, termOf } from "../schema/relation.ts";
import { fieldsOf } from "./capture.ts";
import type { SavedTerm } from "./image.ts";

/** Where saved data goes in today's definitions. What is absent here is dropped. */
export type Matching = ReadonlyMap<
  SavedTerm,
  { readonly term: Definition; readonly fields: Map<string, Field> }
>;

/** Matches by name, and unless `drop` allows it throws an error that names all that is left over. */
export function match(
  action: string,
  schema: readonly SavedTerm[],
  definitions: unknown,
  drop: boolean,
): Matching {
  const byName = indexByName(action, definitions), homeless: string[] = [];
  const matching = new Map<SavedTerm, { term: Definition; fields: Map<string, Field> }>();
  for (const saved of schema) {
    const term = byName.get(saved.name), fields = new Map<string, Field>();
    if (term === undefined || term instanceof RelationDefinition !== saved.isRelation) {
      homeless.push(`the ${saved.isRelation ? "relation" : "component"} ${saved.name}`);
      continue;
    }
    matching.set(saved, { term, fields });
    for (const { name, kind } of saved.fields) {
      const field = fieldsOf(term).find((field) => field.name === name);
      if (field === undefined) homeless.push(`${saved.name}.${name}`);
      else if (!holds(field, kind)) {
        homeless.push(`${field.path} (saved as ${kind}, now ${typeOf(field)})`);
      } else fields.set(name, field);
    }
  }
  if (homeless.length === 0 || drop) return matching;
  throw new Error(
    `Cannot ${action}: the definitions have no place for ${homeless.join(", ")}; ` +
      "define it as it was saved, or pass { dropUnknown: true } to lose it",
  );
}

function indexByName(action: string, definitions: unknown): Map<string, Definition> {
  if (!Array.isArray(definitions)) {
    throw wrongType(action, "an array of components and relations", definitions);
  }
  const byName = new Map<string, Definition>();
  for (const term of new Set(definitions.map((definition) => termOf(action, definition)))) {
    if (byName.has(term.name)) {
      throw new Error(`Cannot ${action}: two definitions are named ${term.name}`);
    }
    byName.set(term.name, term);
  }
  return byName.has(ChildOf.name) ? byName : byName.set(ChildOf.name, termOf(action, ChildOf));
}

/** Whether a field holds every value of a saved kind, so that opening never depends on the data. */
function holds({ kind, objectType }: Field, saved: FieldKind): boolean {
  if (kind === saved) return objectType === undefined || objectType.codec !== undefined;
  if (!isNumericType(kind) || !isNumericType(saved)) return false;
  const from = integerRange(saved), to = integerRange(kind);
  if (to === undefined) return widthOf(saved) < widthOf(kind);
  return from !== undefined && from[0] >= to[0] && from[1] <= to[1];
}

function typeOf({ kind, objectType }: Field): string {
  return objectType !== undefined && objectType.codec === undefined
    ? "an object with no codec"
    : kind;
}
