import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { StoredTable } from "../../storage/table.ts";

const NO_TABLE = /* @__PURE__ */ new StoredTable([]);
const idle = /* @__PURE__ */ new WeakMap<Definition, Cursor[]>();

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
  table: StoredTable = NO_TABLE;
  row = 0;
  /** The view of the pass that is under way. Any other has been kept too long. */
  view: object | undefined = undefined;
  readonly #offsets: Offset[];
  readonly #View = class View {};

  constructor(readonly component: Definition, private readonly pool: Cursor[]) {
    this.#offsets = component.fields.map(() => new Offset());
    component.fields.forEach((field, i) => {
      Object.defineProperty(this.#View.prototype, field.name, {
        enumerable: true,
        ...accessorsOf(this, field, this.#offsets[i]),
      });
    });
  }

  /** A cursor with a new view, to be closed when the pass ends. */
  static open(component: Definition): Cursor {
    let pool = idle.get(component);
    if (pool === undefined) idle.set(component, pool = []);
    const cursor = pool.pop() ?? new Cursor(component, pool);
    cursor.view = Object.preventExtensions(new cursor.#View());
    return cursor;
  }

  close(): void {
    this.view = undefined;
    this.table = NO_TABLE;
    this.pool.push(this);
  }

  moveTo(table: StoredTable): void {
    const { fields } = this.component, { ordinals, stride } = this.table = table;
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
