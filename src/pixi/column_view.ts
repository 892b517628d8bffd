import type { Query } from "../../mod.ts";
import { addRows } from "./column_bounds.ts";
import { type AttributeColumns, forEachColumns, type Look } from "./column_look.ts";
import { ColumnShaders } from "./column_shader.ts";
import { isLost, widestPointOf } from "./context.ts";
import { neverKeepBounds } from "./live_bounds.ts";
import { OrderedColumns } from "./ordered_columns.ts";
import { TableGeometry } from "./table_geometry.ts";
import {
  Bounds,
  color32BitToUniform,
  getAdjustedBlendModeBlend,
  type Matrix,
  RenderContainer,
  type Renderer,
  State,
  type WebGLRenderer,
} from "pixi.js";

/** The uniforms that Pixi gives to every shader. */
interface Globals {
  readonly uProjectionMatrix: Matrix;
  readonly uWorldTransformMatrix: Matrix;
  readonly uWorldColorAlpha: Float32Array;
}

/** A thin picture that is longer than this many pixels wastes too much of a point. */
const LONGEST_THIN_POINT = 64;

/** The one child of a `ColumnLayer`, which draws and measures all of its tables. */
export class ColumnView extends RenderContainer {
  between = 1;
  readonly #query: Query;
  readonly #look: Look;
  readonly #shaders: ColumnShaders;
  readonly #ordered: OrderedColumns | undefined;
  readonly #geometries: TableGeometry[] = [];
  /** How many geometries the last render filled. */
  #used = 0;
  readonly #state = State.for2d();
  readonly #bounds = new Bounds();

  constructor(query: Query, look: Look) {
    super({ eventMode: "none" });
    this.#query = query;
    this.#look = look;
    this.#shaders = new ColumnShaders(look);
    this.#ordered = look.order && new OrderedColumns(look.fields, look.order);
    neverKeepBounds(this);
    // With no rows it has no bounds, not even a point at its origin.
    Object.defineProperty(this, "measurable", { get: () => query.size > 0, set() {} });
    let isFirst = true;
    this.onRender = (renderer) => {
      this.#check(renderer);
      // Children that the layer was given before its first render are a background.
      if (isFirst) this.parent?.addChild(this);
      isFirst = false;
    };
  }

  /** Pixi asks only for a mask, a filter, a cache or culling, so a plain render reads no row. */
  override get bounds(): Bounds {
    const bounds = this.#bounds.clear();
    forEachColumns(this.#query, this.#look, (columns) => {
      addRows(bounds, columns, this.#look, this.between);
    });
    if (!bounds.isValid) bounds.set(0, 0, 0, 0);
    return bounds;
  }

  override render(anyRenderer: Renderer): void {
    if (isLost(anyRenderer)) return;
    const renderer = anyRenderer as WebGLRenderer;
    const { size, pictures: { atlas } } = this.#look;
    const state = this.#state;
    const blendMode = this.groupBlendMode;
    state.blendMode = atlas ? getAdjustedBlendModeBlend(blendMode, atlas) : blendMode;
    this.#setUniforms(renderer);
    const limit = this.#largestPointSize(renderer);
    let used = 0;
    const draw = (columns: AttributeColumns): void => {
      const rows = columns.aX.length;
      const fits = columns.aSize === undefined ? size <= limit : noneAbove(columns.aSize, limit);
      const shape = fits ? "points" : "quads";
      this.#geometries[used] ??= new TableGeometry(this.#look.fields);
      const geometry = this.#geometries[used++];
      geometry.fill(columns);
      renderer.encoder.draw({
        geometry: geometry.as(shape),
        shader: this.#shaders.for(shape),
        state,
        size: fits ? rows : 4,
        instanceCount: fits ? 1 : rows,
      });
    };
    if (this.#ordered === undefined) forEachColumns(this.#query, this.#look, draw);
    else this.#ordered.visit(this.#query, draw);
    for (let spare = used; spare < this.#used; spare++) this.#geometries[spare].empty();
    this.#used = used;
  }

  override destroy(): void {
    if (this.destroyed) return;
    for (const geometry of this.#geometries) geometry.destroy();
    this.#shaders.destroy();
    super.destroy();
  }

  #check(renderer: Renderer): void {
    if (renderer.name !== "webgl") {
      throw new Error('Cannot draw a ColumnLayer: start Pixi with preference: "webgl"');
    }
    const isOld = (renderer as WebGLRenderer).context.webGLVersion < 2;
    if (isOld && this.#look.fields.some(({ attribute }) => attribute === "aFrame")) {
      throw new Error("Cannot draw a ColumnLayer: textures need WebGL 2, though texture does not");
    }
  }

  #setUniforms(renderer: WebGLRenderer): void {
    const globals = renderer.globalUniforms.uniformGroup.uniforms as unknown as Globals;
    const { width, height } = renderer.renderTarget.viewport;
    const { uniforms } = this.#shaders;
    uniforms.uToPixels.copyFrom(globals.uProjectionMatrix)
      .append(globals.uWorldTransformMatrix)
      .append(this.groupTransform)
      .translate(1, 1)
      .scale(width / 2, height / 2);
    uniforms.uViewport[0] = width;
    uniforms.uViewport[1] = height;
    color32BitToUniform(this.groupColorAlpha, uniforms.uShade, 0);
    for (let i = 0; i < 4; i++) uniforms.uShade[i] *= globals.uWorldColorAlpha[i];
    uniforms.uBetween = this.between;
  }

  /** The greatest `size` at which this draw can use points. */
  #largestPointSize({ gl }: WebGLRenderer): number {
    const widest = widestPointOf(gl);
    const { a, b, c, d } = this.#shaders.uniforms.uToPixels;
    const pixels = Math.sqrt(Math.max(a * a + c * c, b * b + d * d));
    const { longest, longestThin } = this.#look.pictures;
    return Math.min((widest - 1) / longest, LONGEST_THIN_POINT / longestThin) / pixels;
  }
}

function noneAbove(sizes: Float32Array, limit: number): boolean {
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] > limit) return false;
  }
  return true;
}
