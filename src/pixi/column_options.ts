import type { Component } from "../../mod.ts";
import type { Texture } from "pixi.js";

/** How a `ColumnLayer` draws each entity. */
export interface ColumnLayerOptions {
  /** Where its `anchor` is. */
  readonly position: Component<{ x: "f32"; y: "f32" }>;
  /** Where it was a step ago. The layer's `between` says how far on to draw it. */
  readonly previous?: Component<{ x: "f32"; y: "f32" }> | undefined;
  /**
   * The point of its picture that is at its position, and that it turns round. It goes from 0 at the
   * top left to 1 at the bottom right, and is the middle by default.
   */
  readonly anchor?: { readonly x: number; readonly y: number } | undefined;
  /**
   * Its width, at the picture's aspect ratio: one number for all, or a component and an `f32` field.
   * By default each of `textures` has its own width, and a disc or a `texture` is 1 wide.
   */
  readonly size?: number | readonly [Component, string] | undefined;
  /** Its clockwise turn in radians: one number for all, or a component and an `f32` field. */
  readonly rotation?: number | readonly [Component, string] | undefined;
  /** Its colour as 0xRRGGBB: one for all, white by default, or a component and a `u32` field. */
  readonly tint?: number | readonly [Component, string] | undefined;
  /** Its opacity from 0 to 1: one for all, 1 by default, or a component and an `f32` field. */
  readonly alpha?: number | readonly [Component, string] | undefined;
  /** One picture for all. By default it is a disc. */
  readonly texture?: Texture | undefined;
  /** Pictures from one atlas, of which `frame` picks one. */
  readonly textures?: readonly Texture[] | undefined;
  /** A component and an integer or `oneOf` field, which indexes `textures`. An index out of range draws nothing. */
  readonly frame?: readonly [Component, string] | undefined;
  /**
   * A component and a numeric or `oneOf` field, by which the entities of all tables are drawn: the greater on
   * top, and equals by their handles. By default they are drawn in the query's order.
   */
  readonly order?: readonly [Component, string] | undefined;
}
