import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { StoredTable } from "../storage/table.ts";

/** One component that is held once for a registry, in a table of one row. */
export class Resource {
  readonly table: StoredTable;
  readonly view: object = {};
  /** Whether a saved field has been written since the last reset. */
  written = false;
  /** Whether it may differ from its defaults: it has been written, or has made an object that anyone may change. */
  touched = false;
  /** The fields whose default is still to be made, which waits until one is read. */
  #unmade: Field[] = [];

  constructor(readonly component: Definition) {
    this.table = new StoredTable([component]);
    this.table.reserve(1);
    this.table.setLength(1);
    this.reset();
    for (const field of component.fields) {
      Object.defineProperty(this.view, field.name, {
        enumerable: true,
        get: () => this.read(field),
        set: (value) => this.write(field, field.unchecked(value)),
      });
    }
    Object.freeze(this.view);
  }

  read(field: Field): unknown {
    if (field.create !== undefined && this.#unmade.includes(field)) {
      const { written } = this;
      this.write(field, field.create());
      this.written = written;
    }
    return this.table.read(field, 0);
  }

  write(field: Field, value: unknown): void {
    this.table.write([field], [value], 0);
    if (!field.objectType?.transient) {
      this.written = true;
      this.touched = true;
    }
    if (field.create !== undefined) this.#unmade = this.#unmade.filter((other) => other !== field);
  }

  /** Gives some fields their defaults, by default all of them. */
  reset(fields: readonly Field[] = this.component.fields): void {
    for (const field of fields) this.table.fill(field, 0, field.initial);
    this.#unmade = this.component.fields.filter((field) =>
      fields.includes(field) || this.#unmade.includes(field)
    );
    this.written = false;
    this.touched = false;
  }
}

/** A registry's resources. Each stays once it has been asked for, so that its view does. */
export class Resources {
  readonly all: Resource[] = [];
  readonly #byComponent = new Map<Definition, Resource>();

  of(component: Definition): Resource {
    let resource = this.#byComponent.get(component);
    if (resource === undefined) {
      resource = new Resource(component);
      this.#byComponent.set(component, resource);
      this.all.push(resource);
    }
    return resource;
  }
}
