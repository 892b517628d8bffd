/**
 * The Pixi layers. Both use `context.ts` and `live_bounds.ts`. `ColumnLayer` is made of these parts:
 *
 * - `column_look.ts` checks the `column_options.ts`, and says where each number of an entity comes from.
 * - `pictures.ts` measures the textures.
 * - `column_view.ts` draws, with `column_shader.ts` and a `TableGeometry` for each table.
 * - `ordered_columns.ts` makes one table of them all for the option `order`, with `depth_sort.ts`.
 * - `column_bounds.ts` measures the layer when Pixi asks.
 *
 * @module
 */

import type { Query } from "../../mod.ts";
import { wrongNumber, wrongType } from "../errors/refusal.ts";
import { ACTION, lookOf } from "./column_look.ts";
import type { ColumnLayerOptions } from "./column_options.ts";
import { ColumnView } from "./column_view.ts";
import { Container } from "pixi.js";

/**
 * A container that draws a query straight from its columns at each render, with one draw call for
 * each table, or one in all with the option `order`, and no object for any entity. It needs Pixi's
 * WebGL renderer.
 *
 * With the option `previous`, set its `between` in each frame: 0 draws at `previous`, and 1 at `position`.
 *
 * @example
 * ```ts
 * import type { Container, Texture } from "pixi.js";
 * import { component, type Registry } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const Look = component("Look", { angle: "f32", frame: "u8" });
 *
 * function show(world: Registry, stage: Container, textures: Texture[]): void {
 *   stage.addChild(
 *     new ColumnLayer(world.query(Position, Look), {
 *       position: Position,
 *       rotation: [Look, "angle"],
 *       textures,
 *       frame: [Look, "frame"],
 *     }),
 *   );
 * }
 * ```
 */
export class ColumnLayer extends Container {
  readonly #view: ColumnView;

  /** The query has to require each component of the options, and suit `forEachTable`. */
  constructor(query: Query, options: ColumnLayerOptions) {
    super();
    if (typeof query?.forEachTable !== "function") throw wrongType(ACTION, "a query", query);
    const look = lookOf(options);
    const components = new Set(look.fields.map(({ component }) => component));
    if (look.order !== undefined) components.add(look.order.component);
    // These refuse a query that will not do, now rather than inside a render.
    query.each([...components], () => {});
    checkWholeColumns(query);
    this.#view = this.addChild(new ColumnView(query, look));
  }

  /**
   * How far each entity is drawn along the way from `previous`, at 0, to `position`, at 1. It starts
   * at 1, and does nothing without `previous`.
   */
  get between(): number {
    return this.#view.between;
  }

  set between(share: number) {
    if (!Number.isFinite(share)) throw wrongNumber("set between", "a finite number", share);
    this.#view.between = share;
  }

  /** Destroys the layer and its buffers, but not its textures. */
  override destroy(options?: Parameters<Container["destroy"]>[0]): void {
    if (this.destroyed) return;
    this.#view.destroy();
    super.destroy(options);
  }
}

function checkWholeColumns(query: Query): void {
  try {
    query.forEachTable(() => {});
  } catch (cause) {
    throw new TypeError(
      `Cannot ${ACTION}: its query has a sparse component beside other terms, so its matches are no ` +
        "whole columns; show that state by a tint or a frame, or use an EntityLayer",
      { cause },
    );
  }
}
