import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { RelationDefinition } from "../schema/relation.ts";

/** The fields of a component, or of a relation's links. */
export function allFieldsOf(term: Definition): readonly Field[] {
  return term instanceof RelationDefinition ? term.data.fields : term.fields;
}

/** Those that are not transient, or an error if one has no way to be saved. */
export function savedFields(term: Definition, action = "snapshot"): Field[] {
  const unsavable = allFieldsOf(term).find(lacksCodec);
  if (unsavable !== undefined) {
    throw new TypeError(
      `Cannot ${action} ${unsavable.path}: define it as object({ codec }) or object({ transient: true })`,
    );
  }
  return allFieldsOf(term).filter(({ objectType }) => !objectType?.transient);
}

export function canBeSaved(term: Definition): boolean {
  return !allFieldsOf(term).some(lacksCodec);
}

function lacksCodec({ objectType }: Field): boolean {
  return objectType !== undefined && objectType.codec === undefined && !objectType.transient;
}
