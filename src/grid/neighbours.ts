// All that kernels see of a grid: its entities as a crowd for a grid kernel, and searches by place.

export { type Crowd, crowdOf } from "./crowd.ts";
export type { EntityGrid } from "./entity_grid.ts";
export { type Exchange, Search } from "./search.ts";
