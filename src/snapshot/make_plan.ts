import type { Batch, LinkBatch, Plan, Survivors } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { RelationDefinition } from "../schema/relation.ts";
import { fieldsOf } from "./capture.ts";
import { columnsOf, handlesOf, type Image, type Sheet, valuesOf } from "./image.ts";
import { checkIntegrity } from "./integrity.ts";
import type { Matching } from "./matching.ts";
import { decodeObject } from "./object_codec.ts";

/** Checks an image, and decodes it into today's terms. */
export function makePlan(image: Image, matching: Matching, survivors: Survivors): Plan {
  const census = checkIntegrity(image), links: LinkBatch[] = [];
  const batches = image.sheets.map((sheet) => {
    const terms = sheet.terms.flatMap((saved) => matching.get(saved)?.term ?? []);
    if (sheet.role === "table") {
      const components = terms.filter((term) => !(term instanceof RelationDefinition));
      return {
        terms,
        handles: handlesOf(sheet),
        columns: decode(sheet, components, matching, survivors),
      };
    }
    if (terms[0] instanceof RelationDefinition) {
      links.push({
        relation: terms[0],
        sources: handlesOf(sheet),
        targets: handlesOf(sheet, 1),
        columns: decode(sheet, terms, matching, survivors),
      });
    }
    return undefined;
  });
  return { ...census, batches, links };
}

function decode(
  sheet: Sheet,
  terms: readonly Definition[],
  matching: Matching,
  survivors: Survivors,
): Batch["columns"] {
  const columns = new Map<Field, ArrayLike<unknown>>();
  columnsOf(sheet).forEach(({ term, name, kind }, i) => {
    const field = term && matching.get(term)?.fields.get(name),
      values = valuesOf(sheet.columns[i], kind);
    if (field === undefined) return;
    columns.set(
      field,
      kind === "object" ? (values as string[]).map((text) => decodeObject(field, text)) : values,
    );
  });
  const targets = handlesOf(sheet, sheet.role === "links" ? 1 : 0);
  for (const term of terms) {
    for (const field of fieldsOf(term)) {
      const { objectType, create } = field;
      if (objectType === undefined || columns.has(field)) continue;
      columns.set(
        field,
        Array.from(handlesOf(sheet), (handle, row) => {
          const kept = objectType.transient
            ? survivors(field, term, handle, targets[row])
            : undefined;
          return kept === undefined ? create?.() : kept.value;
        }),
      );
    }
  }
  return columns;
}
