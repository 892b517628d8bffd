import { ARRAY_CLASSES } from "../memory/numeric_type.ts";
import { assign, type Component, definitionOf } from "../schema/component.ts";
import type { EntityArray } from "../schema/entity.ts";
import { type Term, termOf } from "../schema/relation.ts";
import type { Columns, Schema } from "../schema/schema.ts";
import { missingColumns, type Table } from "../storage/table.ts";
import type { SharedTable } from "./job.ts";

/** Some rows of a table in another thread, which a pass sees as a table of their own. */
export class RowRange implements Table {
  constructor(
    private readonly buffer: ArrayBufferLike,
    private readonly table: SharedTable,
    private readonly start: number,
    readonly length: number,
  ) {}

  get entities(): EntityArray {
    return new Float64Array(
      this.buffer,
      this.table.byteOffset + 8 * this.start,
      this.length,
    ) as EntityArray;
  }

  has(term: Term): boolean {
    const { name, sparse } = termOf("check a table", term);
    const has = this.table.components.has(name);
    if (has || !sparse && !this.table.sparse) return has;
    throw new Error(
      `Cannot check for ${name} in a worker: a sparse component is kept apart from all others, ` +
        "so use query.each on the main thread",
    );
  }

  get<S extends Schema>(component: Component<S>): Columns<S> {
    const definition = definitionOf("get columns", component);
    const views: Record<string, unknown> = {};
    const columns = this.table.components.get(definition.name);
    if (columns === undefined) throw missingColumns(definition, []);
    for (const { name, path, storage } of definition.fields) {
      const column = columns.get(name);
      if (column !== undefined && column.type === storage) {
        const Class = ARRAY_CLASSES[storage];
        assign(
          views,
          name,
          new Class(
            this.buffer,
            column.byteOffset + this.start * Class.BYTES_PER_ELEMENT,
            this.length,
          ),
        );
        continue;
      }
      const cause = storage === undefined
        ? "only numeric columns are shared"
        : "the main thread defines it differently";
      Object.defineProperty(views, name, {
        enumerable: true,
        get(): never {
          throw new TypeError(`Cannot use ${path} in a worker: ${cause}`);
        },
      });
    }
    return views as Columns<S>;
  }
}
