import type { Component, Query } from "../../mod.ts";
import { checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import { createPointShader } from "./point_shader.ts";
import {
  Buffer,
  BufferUsage,
  Container,
  Geometry,
  Mesh,
  type Renderer,
  type Shader,
  Texture,
} from "pixi.js";

/** How a {@linkcode ColumnLayer} draws each entity. */
export interface ColumnLayerOptions {
  /** Where its middle is. */
  readonly position: Component<{ x: "f32"; y: "f32" }>;
  /** Its width and height: one number for all, 1 by default, or a component and an `f32` field. */
  readonly size?: number | readonly [Component, string] | undefined;
  /** Its colour as 0xRRGGBB: one for all, white by default, or a component and a `u32` field. */
  readonly tint?: number | readonly [Component, string] | undefined;
  /** Its picture, which does not turn. By default it is a disc. */
  readonly texture?: Texture | undefined;
}

/** A column that is a vertex attribute. */
interface Source {
  readonly attribute: string;
  readonly component: Component;
  readonly field: string;
  readonly type: "f32" | "u32";
}

const ACTION = "make a ColumnLayer";

/**
 * A container that draws a query straight from its columns at each render, with one draw call for
 * each table and no object for any entity. It needs Pixi's WebGL renderer.
 */
export class ColumnLayer extends Container {
  readonly #query: Query;
  readonly #sources: Source[];
  readonly #shader: Shader;
  readonly #meshes: Mesh<Geometry, Shader>[] = [];

  /** The query has to require each component of the options, and suit `forEachTable`. */
  constructor(query: Query, options: ColumnLayerOptions) {
    super();
    if (typeof query?.forEachTable !== "function") throw wrongType(ACTION, "a query", query);
    checkOptions(ACTION, options, ["position", "size", "tint", "texture"]);
    const { position, size = 1, tint = 0xffffff, texture } = options;
    this.#sources = [
      sourceOf("aX", [position, "x"], "f32"),
      sourceOf("aY", [position, "y"], "f32"),
    ];
    if (typeof size !== "number") this.#sources.push(sourceOf("aSize", size, "f32"));
    else if (!(size >= 0 && size < Infinity)) {
      throw wrongNumber(ACTION, "a size of 0 or more", size);
    }
    if (typeof tint !== "number") this.#sources.push(sourceOf("aTint", tint, "u32"));
    else if ((tint & 0xffffff) !== tint) throw wrongNumber(ACTION, "0xRRGGBB as tint", tint);
    if (texture !== undefined && !(texture instanceof Texture)) {
      throw wrongType(ACTION, "a Texture", texture);
    }
    // These refuse a query that will not do, now rather than inside a render.
    query.forEachTable(() => {});
    query.each([...new Set(this.#sources.map(({ component }) => component))], () => {});
    const fixed = (value: unknown) => typeof value === "number" ? value : undefined;
    let drawer: Renderer;
    const resolution = (): number => drawer.renderTarget.renderTarget.resolution;
    this.#shader = createPointShader(fixed(size), fixed(tint), texture, resolution);
    this.#query = query;
    this.onRender = (renderer) => {
      if (renderer.name !== "webgl") {
        throw new Error('Cannot draw a ColumnLayer: start Pixi with preference: "webgl"');
      }
      drawer = renderer;
      this.#bind();
    };
  }

  /** Destroys the layer and its buffers, but not its texture. */
  override destroy(options?: Parameters<Container["destroy"]>[0]): void {
    if (this.destroyed) return;
    for (const mesh of this.#meshes) {
      const { geometry } = mesh;
      mesh.destroy();
      geometry.destroy(true);
    }
    this.#shader.destroy();
    super.destroy(options);
  }

  #bind(): void {
    let used = 0;
    this.#query.forEachTable((table) => {
      const { geometry } = this.#meshes[used++] ??= this.addChild(this.#createMesh());
      for (const { attribute, component, field } of this.#sources) {
        const column = table.get(component)[field] as unknown as Float32Array | Uint32Array;
        geometry.getBuffer(attribute).setDataWithSize(column, column.length, true);
      }
    });
    this.#meshes.forEach((mesh, i) => mesh.visible = i < used);
  }

  #createMesh(): Mesh<Geometry, Shader> {
    // Points, because instanced quads are far slower where WebGL runs in software.
    const geometry = new Geometry({ attributes: {}, topology: "point-list" });
    for (const { attribute, type } of this.#sources) {
      const usage = BufferUsage.VERTEX | BufferUsage.COPY_DST;
      const buffer = new Buffer({ data: new Float32Array(1), usage });
      geometry.addAttribute(attribute, { buffer, format: type === "f32" ? "float32" : "unorm8x4" });
    }
    // Pixi's hit test would look for triangles.
    return new Mesh({ geometry, shader: this.#shader, eventMode: "none" });
  }
}

function sourceOf(
  attribute: string,
  given: readonly [Component, string],
  type: Source["type"],
): Source {
  const [component, field = ""] = Array.isArray(given) ? given : [];
  if (component?.schema === undefined) throw wrongType(ACTION, "a component", component ?? given);
  if (component.schema[field] !== type) {
    throw new TypeError(
      `Cannot ${ACTION}: ${component.name}.${field} has to be a field of ${type}`,
    );
  }
  return { attribute, component, field, type };
}
