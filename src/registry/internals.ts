import { wrongType } from "../errors/refusal.ts";
import { refuseExtra } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import { Store } from "../storage/entity_rows.ts";
import { BulkChanges } from "./change/bulk_changes.ts";
import { Hooks } from "./change/hooks.ts";
import { Links } from "./change/links.ts";
import { Lock } from "./change/lock.ts";
import { Changes } from "./change/single_changes.ts";
import { HandleBuffer } from "./query/entity_loop.ts";

/** The parts of one registry, wired together. */
export class Core {
  declare readonly store: Store;
  readonly lock: Lock = new Lock();
  readonly loopBuffer: HandleBuffer = new HandleBuffer();
  declare readonly hooks: Hooks;
  declare readonly links: Links;
  declare readonly changes: Changes;
  declare readonly bulk: BulkChanges;

  /** Makes the parts of `registry`, which {@linkcode coreOf} then finds. */
  constructor(registry: object) {
    this.store = new Store();
    this.hooks = new Hooks(this.store.tables, this.lock);
    this.links = new Links(this.store, this.lock, this.hooks);
    this.changes = new Changes(this.store, this.lock, this.hooks, this.links);
    this.bulk = new BulkChanges(this.store, this.lock, this.hooks, this.links);
    cores.set(registry, this);
  }

  /** The slot of an entity for a structural call: it must be alive, the lock free and `extra` absent. */
  movable(call: string, entity: Entity, extra?: unknown): number {
    const slot = this.store.handles.find(entity);
    // One refusal for all three keeps `add` small enough for V8 to inline.
    if (slot === 0 || this.lock.depth !== 0 || extra !== undefined) this.#refuse(call, entity);
    return slot;
  }

  #refuse(call: string, entity: Entity): never {
    this.lock.check(call);
    this.store.locate(call, entity);
    refuseExtra(call);
  }
}

const cores = /* @__PURE__ */ new WeakMap<object, Core>();

/** The inside of a registry, for the library's other folders. */
export function coreOf(action: string, registry: unknown): Core {
  const core = cores.get(registry as object);
  if (core === undefined) throw wrongType(action, "a Registry", registry);
  return core;
}
