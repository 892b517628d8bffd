import { type Definition, normalize } from "../../schema/component.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { HANDLES } from "../../storage/handle_column.ts";
import { Slots } from "../../storage/matches.ts";
import { RowList } from "../../storage/row_list.ts";
import { StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { LiveQuery, queryOf } from "../query/live_query.ts";
import { type Contents, type Group, linkRows, resourcesOf, rowsIn } from "./contents.ts";

/** Which terms and which entities to take. What is absent stands for all. */
export interface Portion {
  readonly only: readonly Definition[] | undefined;
  readonly query: unknown;
}

/** A copy of some of a registry. Its tables have no tags of relations, as some links are left out. */
export function partialContentsOf(internals: Internals, { only, query }: Portion): Contents {
  const { rows, relations } = internals;
  const isWanted = (term: Definition): boolean => only?.includes(term) ?? true;
  const { matches } = query === undefined
    ? LiveQuery.of(internals, [])
    : queryOf("snapshot", query, internals);
  const { items, count } = matches.list(new Slots());
  const copy = (terms: readonly Definition[], slots: ArrayLike<number>): Group =>
    rowsIn(copyRows(rows, terms, slots));

  // Tables that differ only in what is left out become one.
  const groups = new Map<string, { terms: Definition[]; slots: number[] }>();
  const slotsFor = (table: StoredTable): number[] => {
    const terms = table.components.filter((term) => !term.isRelation && isWanted(term));
    const key = terms.map(({ id }) => id).join();
    if (!groups.has(key)) groups.set(key, { terms, slots: [] });
    return groups.get(key)!.slots;
  };
  const slotsOf = new Map<StoredTable, number[]>();
  let last: StoredTable | undefined;
  let slots: number[] = [];
  for (let i = 0; i < count; i++) {
    const table = rows.tableOf(items[i]);
    if (table !== last) {
      slots = slotsOf.get(table) ?? slotsFor(table);
      slotsOf.set(table, slots);
      last = table;
    }
    slots.push(items[i]);
  }
  const isMatch = query === undefined ? undefined : (slot: number): boolean => matches.has(slot);
  const links = (relations.links?.tables ?? []).filter(({ relation }) => isWanted(relation))
    .map((table) => linkRows(table, rows.handles.live, isMatch));
  const sparse = rows.sparseSets.filter(({ component }) => isWanted(component))
    .map((set) =>
      copy([set.component], items.subarray(0, count).filter((slot) => set.rowOf(slot) >= 0))
    );
  const hasRows = ({ values }: Group): boolean => values.length > 0;
  return {
    free: new Float64Array(0),
    retired: new Float64Array(0),
    tables: Array.from(groups.values(), ({ terms, slots }) => copy(terms, slots)),
    links: links.filter(hasRows),
    sparse: sparse.filter(hasRows),
    resources: resourcesOf(internals, (component) => only?.includes(component) ?? false),
  };
}

/** A table of no registry, with some components of the entities in some slots, which all have them. */
function copyRows(
  entities: EntityRows,
  components: readonly Definition[],
  slots: ArrayLike<number>,
): StoredTable {
  const list = RowList.of(entities, slots);
  const copy = new StoredTable(normalize(components));
  copy.reserve(slots.length);
  copy.setLength(slots.length);
  list.readInto(entities, HANDLES, copy.handles);
  for (const component of components) {
    for (const field of component.fields) {
      list.readInto(entities, { component, field }, copy.column(field));
    }
  }
  return copy;
}
