import type { Attribute, AttributeColumns, AttributeField } from "./column_look.ts";
import type { Shape } from "./column_shader.ts";
import { Buffer, BufferUsage, Geometry } from "pixi.js";

const USAGE = BufferUsage.VERTEX | BufferUsage.COPY_DST;

/** The buffers that take one table's columns to the GPU. */
export class TableGeometry {
  readonly #buffers = new Map<Attribute, Buffer>();
  readonly #shapes: Partial<Record<Shape, Geometry>> = {};
  #frames = new Float32Array(0);

  constructor(fields: readonly AttributeField[]) {
    for (const { attribute } of fields) {
      this.#buffers.set(attribute, new Buffer({ data: new Float32Array(1), usage: USAGE }));
    }
  }

  /** Has the next draw upload these columns. */
  fill(columns: AttributeColumns): void {
    for (const [attribute, buffer] of this.#buffers) {
      const column = columns[attribute]!;
      const data = attribute === "aFrame" ? this.#asFloats(column) : column;
      buffer.setDataWithSize(data, column.length, true);
    }
  }

  /** Lets go of the columns, which would keep their memory alive. */
  empty(): void {
    for (const buffer of this.#buffers.values()) buffer.data = new Float32Array(1);
  }

  /** The buffers as a point for each row, or as an instance of a quad for each. */
  as(shape: Shape): Geometry {
    return this.#shapes[shape] ??= this.#create(shape);
  }

  destroy(): void {
    const corners = this.#shapes.quads?.getBuffer("aCorner");
    for (const geometry of Object.values(this.#shapes)) geometry.destroy();
    for (const buffer of this.#buffers.values()) destroyBuffer(buffer);
    if (corners !== undefined) destroyBuffer(corners);
  }

  /** Pixi has no vertex format for one byte or one short, so frames are the one column copied. */
  #asFloats(frames: ArrayLike<number>): Float32Array {
    if (this.#frames.length < frames.length) this.#frames = new Float32Array(2 * frames.length);
    this.#frames.set(frames);
    return this.#frames;
  }

  #create(shape: Shape): Geometry {
    const instance = shape === "quads";
    const topology = instance ? "triangle-strip" : "point-list";
    const geometry = new Geometry({ attributes: {}, topology });
    if (instance) {
      const buffer = new Buffer({ data: Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1), usage: USAGE });
      geometry.addAttribute("aCorner", { buffer, format: "float32x2" });
    }
    for (const [attribute, buffer] of this.#buffers) {
      const format = attribute === "aTint" ? "unorm8x4" : "float32";
      geometry.addAttribute(attribute, { buffer, format, instance });
    }
    return geometry;
  }
}

function destroyBuffer(buffer: Buffer): void {
  try {
    buffer.destroy();
  } catch (error) {
    // Pixi 8.7 frees a buffer once more for each context that was lost, and trips over the missing one.
    if (!(error instanceof TypeError)) throw error;
  }
}
