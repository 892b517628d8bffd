import type { Views } from "../memory/views.ts";
import type { Field } from "./field.ts";

/** What a cursor needs of a table: its banks, and where each field's column is in them. */
export interface Banks extends Omit<Views, "buffer"> {
  readonly refs: readonly unknown[][];
  readonly ordinals: Int32Array;
  readonly stride: number;
}

/**
 * A cursor uses so many views in turn, as making one costs several times what a short pass does. One that
 * is kept too long is therefore refused in the next 1,023 passes over its component, and outside any pass.
 */
const VIEWS = 1024;

/** Where one field's column starts in its bank, or for a string or an object which column it is. */
class Offset {
  value = 0;
}

/**
 * Points one component's view at a row. The view's getters close over the cursor, so where V8 sees
 * the view's class it takes the cursor for a constant. Cursors serve all registries, to keep that
 * class the same, and a nested pass gets another.
 */
export class Cursor {
  /** Outside a pass it is `noTable`, which has the class of a real one, so that V8 need not check it. */
  declare table: Banks;
  row = 0;
  /** The view of the pass that is under way. Any other has been kept too long. */
  view: object | undefined = undefined;
  readonly #offsets: Offset[];
  readonly #accessors: PropertyDescriptorMap;
  readonly #View = class View {};
  readonly #views: object[] = [];
  #turn = -1;

  /** `idle` is where it waits between passes. */
  constructor(
    private readonly fields: readonly Field[],
    private readonly idle: Cursor[],
    private readonly noTable: Banks,
  ) {
    this.table = noTable;
    this.#offsets = fields.map(() => new Offset());
    this.#accessors = Object.fromEntries(fields.map((field, i) => [
      field.name,
      { enumerable: true, ...accessorsOf(this, field, this.#offsets[i]) },
    ]));
  }

  /** Takes another view, until {@linkcode close}. */
  open(): this {
    this.#turn = (this.#turn + 1) % VIEWS;
    this.#views[this.#turn] ??= this.#makeView();
    this.view = this.#views[this.#turn];
    return this;
  }

  /** The accessors are the view's own, and not its class's, since a spread copies only those. */
  #makeView(): object {
    return Object.preventExtensions(Object.defineProperties(new this.#View(), this.#accessors));
  }

  close(): void {
    this.view = undefined;
    this.table = this.noTable;
    this.idle.push(this);
  }

  moveTo(table: Banks): void {
    const { fields } = this;
    const { ordinals, stride } = table;
    this.table = table;
    for (let i = 0; i < fields.length; i++) {
      this.#offsets[i].value = ordinals[fields[i].id] * (fields[i].width === 0 ? 1 : stride);
    }
  }
}

// A pair of functions for each type, as a shared one would see eight kinds of array.
// deno-fmt-ignore
function accessorsOf(cursor: Cursor, field: Field, offset: Offset): PropertyDescriptor {
  const at = (view: object): number => view === cursor.view ? (offset.value + cursor.row) | 0 : refuse(field);
  const refs = (view: object): unknown[] => cursor.table.refs[at(view) - cursor.row];
  switch (field.kind) {
    case "f32": return { get() { return cursor.table.f32[at(this)]; }, set(v) { cursor.table.f32[at(this)] = v; } };
    case "i32": return { get() { return cursor.table.i32[at(this)]; }, set(v) { cursor.table.i32[at(this)] = v; } };
    case "u32": return { get() { return cursor.table.u32[at(this)]; }, set(v) { cursor.table.u32[at(this)] = v; } };
    case "i16": return { get() { return cursor.table.i16[at(this)]; }, set(v) { cursor.table.i16[at(this)] = v; } };
    case "u16": return { get() { return cursor.table.u16[at(this)]; }, set(v) { cursor.table.u16[at(this)] = v; } };
    case "i8": return { get() { return cursor.table.i8[at(this)]; }, set(v) { cursor.table.i8[at(this)] = v; } };
    case "u8": return { get() { return cursor.table.u8[at(this)]; }, set(v) { cursor.table.u8[at(this)] = v; } };
    case "bool": return { get() { return cursor.table.u8[at(this)] !== 0; }, set(v) { cursor.table.u8[at(this)] = v ? 1 : 0; } };
    case "oneOf": return { get() { return field.nameAt(cursor.table.u8[at(this)]); }, set(v) { cursor.table.u8[at(this)] = field.indexOf(v); } };
    case "string": return { get() { return refs(this)[cursor.row]; }, set(v) { refs(this)[cursor.row] = String(v); } };
    case "object": return { get() { return refs(this)[cursor.row]; }, set(v) { refs(this)[cursor.row] = v; } };
    default: return { get() { return cursor.table.f64[at(this)]; }, set(v) { cursor.table.f64[at(this)] = v; } };
  }
}

function refuse({ path }: Field): never {
  throw new TypeError(
    `Cannot use ${path}: its view is from a pass that has ended; keep the entity, and use world.get`,
  );
}
