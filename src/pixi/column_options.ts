import type { Component } from "../../mod.ts";
import type { Texture } from "pixi.js";

/** How a `ColumnLayer` draws each entity. */
export interface ColumnLayerOptions {
  /** Where its middle is. */
  readonly position: Component<{ x: "f32"; y: "f32" }>;
  /** Where its middle was a step ago. The layer's `between` says how far on to draw it. */
  readonly previous?: Component<{ x: "f32"; y: "f32" }> | undefined;
  /**
   * Its width, at the picture's aspect ratio: one number for all, or a component and an `f32` field.
   * By default each of `textures` has its own width, and a disc or a `texture` is 1 wide.
   */
  readonly size?: number | readonly [Component, string] | undefined;
  /** Its clockwise turn in radians: one number for all, or a component and an `f32` field. */
  readonly rotation?: number | readonly [Component, string] | undefined;
  /** Its colour as 0xRRGGBB: one for all, white by default, or a component and a `u32` field. */
  readonly tint?: number | readonly [Component, string] | undefined;
  /** One picture for all. By default it is a disc. */
  readonly texture?: Texture | undefined;
  /** Pictures from one atlas, of which `frame` picks one. */
  readonly textures?: readonly Texture[] | undefined;
  /** A component and an integer field, which indexes `textures`. An index out of range draws nothing. */
  readonly frame?: readonly [Component, string] | undefined;
}
