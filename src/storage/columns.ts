// All that kernels see of storage: which rows take part, where their columns are, how to copy
// the rows that cannot be computed in place, and how to reach a field of any entity.

export type { EntityRows } from "./entity_rows.ts";
export { addWord, readWord, writeWords } from "./field_access.ts";
export { addressOfRow, HANDLES, startOf } from "./handle_column.ts";
export { type Home, homeOf } from "./home.ts";
export type { Matches } from "./matches.ts";
export { type Indexes, RowList } from "./row_list.ts";
export { wordsFor } from "./row_mask.ts";
export { Selection } from "./selection.ts";
export type { StoredTable } from "./table.ts";
