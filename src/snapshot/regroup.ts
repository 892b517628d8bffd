import { type Census, picked, type Plan, type SavedRows } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";

const isSparse = ({ sparse }: Definition): boolean => sparse;

/** Moves each component that has become sparse since the save, or has stopped being so, to its place. */
export function regroup(
  saved: readonly SavedRows[],
  savedApart: readonly SavedRows[],
  census: Census,
): Pick<Plan, "tables" | "sparse"> {
  const sparse = savedApart.filter(({ terms }) => terms[0].sparse);
  let tables = saved.map((group): SavedRows => {
    if (!group.terms.some(isSparse)) return group;
    for (const term of group.terms.filter(isSparse)) sparse.push({ ...group, terms: [term] });
    return { ...group, terms: group.terms.filter((term) => !term.sparse) };
  });
  for (const joining of savedApart.filter(({ terms }) => !terms[0].sparse)) {
    const rows = new Int32Array(census.slots + 1).fill(-1);
    joining.handles.forEach((handle, row) => rows[census.find(handle)] = row);
    tables = tables.flatMap((group) =>
      split(group, joining, (handle) => rows[census.find(handle)])
    );
  }
  return { tables, sparse };
}

/** The saved rows that lack another's term, and those that have it, with its values. */
function split(
  group: SavedRows,
  joining: SavedRows,
  rowOf: (handle: number) => number,
): SavedRows[] {
  const lacking: number[] = [];
  const having: number[] = [];
  const theirs: number[] = [];
  group.handles.forEach((handle, row) => {
    const their = rowOf(handle);
    (their < 0 ? lacking : having).push(row);
    if (their >= 0) theirs.push(their);
  });
  const own = picked(group, having);
  const columns = new Map([...own.columns, ...picked(joining, theirs).columns]);
  const joined = { handles: own.handles, terms: [...group.terms, ...joining.terms], columns };
  return [picked(group, lacking), joined].filter(({ handles }) => handles.length > 0);
}
