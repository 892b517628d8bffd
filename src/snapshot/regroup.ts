import { type Batch, picked, type Plan } from "../registry/state/state.ts";

/** Moves each component that has become sparse since the save, or has stopped being so, to its place. */
export function regroup(
  saved: readonly Batch[],
  savedApart: readonly Batch[],
): Pick<Plan, "tables" | "sparse"> {
  const sparse = [
    ...savedApart.filter(({ terms }) => terms[0].sparse),
    ...saved.flatMap((batch) =>
      batch.terms.filter(({ sparse }) => sparse).map((term) => ({ ...batch, terms: [term] }))
    ),
  ];
  let tables = saved.map((batch): Batch => ({
    ...batch,
    terms: batch.terms.filter(({ sparse }) => !sparse),
  }));
  for (const joining of savedApart.filter(({ terms }) => !terms[0].sparse)) {
    const rowOf = new Map(Array.from(joining.handles, (handle, row) => [handle, row]));
    tables = tables.flatMap((batch) => {
      const rows = Array.from(batch.handles.keys()),
        theirs = (row: number): number => rowOf.get(batch.handles[row]) ?? -1;
      const having = rows.filter((row) => theirs(row) >= 0), own = picked(batch, having);
      const columns = new Map([...own.columns, ...picked(joining, having.map(theirs)).columns]);
      return [picked(batch, rows.filter((row) => theirs(row) < 0)), {
        ...own,
        terms: [...batch.terms, ...joining.terms],
        columns,
      }];
    }).filter(({ handles }) => handles.length > 0);
  }
  return { tables, sparse };
}
