// All that kernels see of a grid: its crowds, and how a routine reads one.

export { bucketsOf, cellsOf } from "./cell_code.ts";
export { CELLS, Cells, LEAST_LENGTH } from "./cells.ts";
export { type Crowd, crowdOf } from "./crowd.ts";
export { CROWD, PADDING } from "./crowd_columns.ts";
export { GROUP_WORDS } from "./crowd_tiles.ts";
export type { EntityGrid } from "./entity_grid.ts";
export { type IndexedEntities, insideOf } from "./indexed_entities.ts";
