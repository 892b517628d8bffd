import {
  type Census,
  linkTableOf,
  type Plan,
  type SavedLinks,
  type SavedRows,
  type Survivors,
} from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { RelationDefinition } from "../schema/relation.ts";
import { columnsOf, handlesOf, type Sheet, type Sheets } from "./sheets.ts";
import { checkIntegrity } from "./integrity.ts";
import type { Matching } from "./matching.ts";
import { regroup } from "./regroup.ts";
import { allFieldsOf } from "./saved_fields.ts";

/** Checks the sheets, and decodes them into today's terms. */
export function makePlan(save: Sheets, matching: Matching, survivors: Survivors): Plan {
  const census = checkIntegrity(save);
  const links: SavedLinks[] = [];
  const groups = {
    table: [] as SavedRows[],
    sparse: [] as SavedRows[],
    resource: [] as SavedRows[],
  };
  for (const sheet of save.sheets) {
    const { role } = sheet;
    const terms: Definition[] = [];
    for (const saved of sheet.terms) if (matching.has(saved)) terms.push(matching.get(saved)!.term);
    if (role === "free" || role === "retired" || role !== "table" && terms.length === 0) continue;
    const handles = handlesOf(sheet);
    if (role === "links") {
      const columns = decode(sheet, terms, matching, survivors);
      links.push({
        relation: terms[0] as RelationDefinition,
        sources: handles,
        targets: handlesOf(sheet, 1),
        columns,
      });
      continue;
    }
    // A resource makes the objects that a save lacks by itself.
    const making = role === "resource" ? [] : terms.filter((term) => !term.isRelation);
    groups[role].push({ terms, handles, columns: decode(sheet, making, matching, survivors) });
  }
  // A partial snapshot leaves the tags of relations to be worked out from their links.
  const tags = (save.partial ? links : []).map(({ relation, sources }): SavedRows => ({
    terms: [relation],
    handles: distinct(sources, census),
    columns: new Map(),
  }));
  return {
    ...census,
    ...regroup(groups.table, [...groups.sparse, ...tags], census),
    links: links.map((group) => linkTableOf(group, census)),
    resources: groups.resource,
    named: save.partial ? Array.from(matching.values(), ({ term }) => term) : undefined,
  };
}

function distinct(handles: Float64Array, { slots, find }: Census): Float64Array {
  const seen = new Uint8Array(slots + 1);
  return handles.filter((handle) => {
    const slot = find(handle);
    const isFirst = seen[slot] === 0;
    seen[slot] = 1;
    return isFirst;
  });
}

function decode(
  sheet: Sheet,
  terms: readonly Definition[],
  matching: Matching,
  survivors: Survivors,
): SavedRows["columns"] {
  const columns = new Map<Field, ArrayLike<unknown>>();
  columnsOf(sheet).forEach(({ term, field: saved }, i) => {
    const conversion = term && matching.get(term)?.fields.get(saved.name);
    if (conversion !== undefined) columns.set(conversion.field, conversion.apply(sheet.columns[i]));
  });
  for (const term of terms) {
    for (const field of allFieldsOf(term)) {
      const { objectType, create } = field;
      if (objectType === undefined || columns.has(field)) continue;
      const targets = handlesOf(sheet, sheet.role === "links" ? 1 : 0);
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
