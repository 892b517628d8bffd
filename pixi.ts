/**
 * Draws a registry with Pixi 8, which you install yourself.
 *
 * @module
 */

export { ColumnLayer } from "./src/pixi/column_layer.ts";
export type { ColumnLayerOptions } from "./src/pixi/column_options.ts";
export { EntityLayer, type EntityLayerOptions } from "./src/pixi/entity_layer.ts";
