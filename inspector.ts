/**
 * A panel that shows and edits a running registry.
 *
 * @module
 */

export { type InspectorOptions, mountInspector } from "./src/inspector/inspector.ts";
