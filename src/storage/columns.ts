// All that kernels see of storage: which rows take part, where their columns are, and how to copy
// the rows that cannot be computed in place.

export type { EntityRows } from "./entity_rows.ts";
export type { Matches } from "./matches.ts";
export { type Indexes, RowList } from "./row_list.ts";
export { wordsFor } from "./row_mask.ts";
export { Selection } from "./selection.ts";
export type { StoredTable } from "./table.ts";
