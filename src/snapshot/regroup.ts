import { type Batch, type Census, picked, type Plan } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";

const isSparse = ({ sparse }: Definition): boolean => sparse;

/** Moves each component that has become sparse since the save, or has stopped being so, to its place. */
export function regroup(
  saved: readonly Batch[],
  savedApart: readonly Batch[],
  census: Census,
): Pick<Plan, "tables" | "sparse"> {
  const sparse = savedApart.filter(({ terms }) => terms[0].sparse);
  let tables = saved.map((batch): Batch => {
    if (!batch.terms.some(isSparse)) return batch;
    for (const term of batch.terms.filter(isSparse)) sparse.push({ ...batch, terms: [term] });
    return { ...batch, terms: batch.terms.filter((term) => !term.sparse) };
  });
  for (const joining of savedApart.filter(({ terms }) => !terms[0].sparse)) {
    const rows = new Int32Array(census.slots + 1).fill(-1);
    joining.handles.forEach((handle, row) => rows[census.find(handle)] = row);
    tables = tables.flatMap((batch) =>
      split(batch, joining, (handle) => rows[census.find(handle)])
    );
  }
  return { tables, sparse };
}

/** The rows of a batch that lack another's term, and those that have it, with its values. */
function split(batch: Batch, joining: Batch, rowOf: (handle: number) => number): Batch[] {
  const lacking: number[] = [];
  const having: number[] = [];
  const theirs: number[] = [];
  batch.handles.forEach((handle, row) => {
    const their = rowOf(handle);
    (their < 0 ? lacking : having).push(row);
    if (their >= 0) theirs.push(their);
  });
  const own = picked(batch, having);
  const columns = new Map([...own.columns, ...picked(joining, theirs).columns]);
  const joined = { handles: own.handles, terms: [...batch.terms, ...joining.terms], columns };
  return [picked(batch, lacking), joined].filter(({ handles }) => handles.length > 0);
}
