import type { Query } from "../../mod.ts";
import {
  type Attribute,
  type AttributeColumns,
  type AttributeField,
  columnOf,
  type NamedField,
} from "./column_look.ts";
import { DepthSort } from "./depth_sort.ts";

/** Copies all the tables of a query into one set of columns, in order of depth. */
export class OrderedColumns {
  readonly #fields: readonly AttributeField[];
  readonly #order: NamedField;
  #sorter = new DepthSort(0);
  /** By field: its columns end to end, and the same in order. */
  #joined: (Float32Array | Uint32Array)[] = [];
  #ordered: (Float32Array | Uint32Array)[] = [];

  constructor(fields: readonly AttributeField[], order: NamedField) {
    this.#fields = fields;
    this.#order = order;
  }

  /** Calls `visit` once with all the rows, unless there are none. */
  visit(query: Query, visit: (columns: AttributeColumns) => void): void {
    const count = query.size;
    this.#fit(count);
    if (count === 0) return;
    this.#join(query);
    const rows = this.#sorter.sort(count);
    const columns: Partial<Record<Attribute, unknown>> = {};
    this.#fields.forEach(({ attribute }, index) => {
      gather(this.#joined[index], rows, this.#ordered[index]);
      columns[attribute] = this.#ordered[index].subarray(0, count);
    });
    visit(columns as AttributeColumns);
  }

  #fit(count: number): void {
    const { capacity } = this.#sorter;
    if (count <= capacity && capacity <= 4 * count + 256) return;
    const room = Math.ceil(1.5 * count);
    const columnFor = ({ attribute }: AttributeField): Float32Array | Uint32Array =>
      attribute === "aTint" ? new Uint32Array(room) : new Float32Array(room);
    this.#sorter = new DepthSort(room);
    this.#joined = this.#fields.map(columnFor);
    this.#ordered = this.#fields.map(columnFor);
  }

  #join(query: Query): void {
    let start = 0;
    query.forEachTable((table) => {
      this.#sorter.depths.set(columnOf(table, this.#order), start);
      this.#sorter.handles.set(table.entities, start);
      this.#fields.forEach((field, index) =>
        this.#joined[index].set(columnOf(table, field), start)
      );
      start += table.entities.length;
    });
  }
}

function gather(from: ArrayLike<number>, rows: Int32Array, into: Float32Array | Uint32Array): void {
  for (let i = 0; i < rows.length; i++) into[i] = from[rows[i]];
}
