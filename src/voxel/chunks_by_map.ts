import type { Chunks } from "./chunks.ts";

/** The way into a `VoxelMap` for the mesher and for kernels. It brings none of the map's code along. */
export const chunksByMap: WeakMap<object, Chunks> = /* @__PURE__ */ new WeakMap();
