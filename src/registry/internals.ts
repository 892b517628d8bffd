import { wrongType } from "../errors/refusal.ts";
import { refuseExtra } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import { EntityRows } from "../storage/entity_rows.ts";
import { BulkChanges } from "./change/bulk_changes.ts";
import { Hooks } from "./change/hooks.ts";
import { Links } from "./change/links.ts";
import { Lock } from "./change/lock.ts";
import { SingleChanges } from "./change/single_changes.ts";
import { HandleBuffer } from "./query/entity_loop.ts";

/** The parts of one registry, wired together. */
export class Internals {
  // Here and in every class on a hot path, a field that the constructor sets is `declare`d. A plain
  // field would first hold `undefined`, after which V8 no longer trusts its type or constancy.
  declare readonly rows: EntityRows;
  readonly lock: Lock = new Lock();
  readonly loopBuffer: HandleBuffer = new HandleBuffer();
  declare readonly hooks: Hooks;
  declare readonly links: Links;
  declare readonly single: SingleChanges;
  declare readonly bulk: BulkChanges;

  /** Makes the parts of `registry`, which {@linkcode internalsOf} then finds. */
  constructor(registry: object) {
    this.rows = new EntityRows();
    this.hooks = new Hooks(this.rows.tables, this.lock);
    this.links = new Links(this.rows, this.lock, this.hooks);
    this.single = new SingleChanges(this.rows, this.lock, this.hooks, this.links);
    this.bulk = new BulkChanges(this.rows, this.lock, this.hooks, this.links);
    byRegistry.set(registry, this);
  }

  /** The slot of an entity for a structural call: it must be alive, the lock free and `extra` absent. */
  movable(call: string, entity: Entity, extra?: unknown): number {
    const slot = this.rows.handles.find(entity);
    // One refusal for all three keeps `add` small enough for V8 to inline.
    if (slot === 0 || this.lock.depth !== 0 || extra !== undefined) this.#refuse(call, entity);
    return slot;
  }

  #refuse(call: string, entity: Entity): never {
    this.lock.check(call);
    this.rows.locate(call, entity);
    refuseExtra(call);
  }
}

const byRegistry = /* @__PURE__ */ new WeakMap<object, Internals>();

/** The inside of a registry, for the library's other folders. */
export function internalsOf(action: string, registry: unknown): Internals {
  const internals = byRegistry.get(registry as object);
  if (internals === undefined) throw wrongType(action, "a Registry", registry);
  return internals;
}
