import { packTexts } from "../bytes/items.ts";
import type { Contents, Group } from "../registry/state/state.ts";
import { compareNames, type Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { RelationDefinition } from "../schema/relation.ts";
import {
  bytesOf,
  type Column,
  type Image,
  type SavedTerm,
  type Sheet,
  versionFor,
} from "./image.ts";
import { encodeObjects } from "./object_codec.ts";

/** The fields of a component, or of a relation's links. */
export function fieldsOf(term: Definition): readonly Field[] {
  return term instanceof RelationDefinition ? term.data.fields : term.fields;
}

/** A registry's contents as an image, which views its numeric columns. */
export function capture(
  { free, retired, tables, links, sparse, resources }: Contents,
  partial: boolean,
): Image {
  const saved = describe(
    [...tables, ...links, ...sparse, ...resources].flatMap(({ terms }) => terms),
  );
  const list = (role: Sheet["role"], numbers: Float64Array): Sheet => (
    { role, terms: [], rows: numbers.length, columns: [bytesOf(numbers)] }
  );
  const sheet = (role: Sheet["role"], group: Group): Sheet => {
    const terms = group.terms.toSorted(compareNames);
    // In a table a relation is only a tag. Its fields are with its links.
    const fields = terms.filter((term) => role === "links" || !(term instanceof RelationDefinition))
      .flatMap(savedFields);
    return {
      role,
      terms: terms.map((term) => saved.get(term)!),
      rows: group.keys[0].length,
      columns: [...group.keys.map(bytesOf), ...fields.map((field) => columnOf(group, field))],
    };
  };
  const sheets = [
    list("free", free),
    list("retired", retired),
    ...tables.map((table) => sheet("table", table)),
    ...links.map((group) => sheet("links", group)),
    ...sparse.map((group) => sheet("sparse", group)),
    ...resources.map((group) => sheet("resource", group)),
  ].filter((sheet) => sheet.rows > 0);
  return { version: versionFor(sheets, partial), partial, schema: [...saved.values()], sheets };
}

function describe(terms: readonly Definition[]): Map<Definition, SavedTerm> {
  return new Map(
    [...new Set(terms)].sort(compareNames).map((term, i, all) => {
      if (term.name === all[i - 1]?.name) {
        throw new Error(
          `Cannot snapshot: two definitions in use are named ${term.name}; rename one, or ` +
            "if this is after a hot reload, define it once, in a module that is not reloaded",
        );
      }
      const fields = savedFields(term).map(({ name, kind }) => ({ name, kind }));
      return [term, { name: term.name, isRelation: term instanceof RelationDefinition, fields }];
    }),
  );
}

function savedFields(term: Definition): Field[] {
  return fieldsOf(term).filter(({ objectType, path }) => {
    if (objectType === undefined || objectType.codec !== undefined) return true;
    if (objectType.transient) return false;
    throw new TypeError(
      `Cannot snapshot ${path}: define it as object({ codec }) or object({ transient: true })`,
    );
  });
}

function columnOf(group: Group, field: Field): Column {
  const values = group.column(field);
  if (ArrayBuffer.isView(values)) return bytesOf(values);
  return field.kind === "object" ? encodeObjects(field, values) : packTexts(values.map(String));
}
