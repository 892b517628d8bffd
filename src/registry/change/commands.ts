import {
  type Component,
  definitionOf,
  type Part,
  partOf,
  refuseExtra,
} from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { merge } from "../../schema/prefab.ts";
import { type Relation, relationOf } from "../../schema/relation.ts";
import type { Schema, SomeValues } from "../../schema/schema.ts";
import type { Handles } from "../../storage/handles.ts";
import type { Links } from "./links.ts";
import type { Lock } from "./lock.ts";
import type { SingleChanges } from "./single_changes.ts";

/**
 * Structural changes that may be asked for anywhere. They apply in order when the outermost table
 * pass or operation ends, also by a throw, and at once if there is none. Arguments are checked when
 * the command is given. A command whose entity is dead by its turn is skipped.
 */
export interface Commands {
  /** Returns the new handle at once. It is alive when the command has been applied. */
  spawn(...parts: Part[]): Entity;
  /** Queues `world.despawn`. */
  despawn(entity: Entity): void;
  /** Queues `world.add`. */
  add(entity: Entity, part: Part): void;
  /** Queues `world.remove`. */
  remove(entity: Entity, component: Component): void;
  /** Queues `world.link`. It is skipped if either end is dead by its turn. */
  link<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
    values?: NoInfer<SomeValues<S>>,
  ): void;
  /** Queues `world.unlink`. */
  unlink(source: Entity, relation: Relation, target: Entity): void;
}

/** The inside of {@linkcode Commands}. */
export class QueuedCommands implements Commands {
  constructor(
    private readonly handles: Handles,
    private readonly lock: Lock,
    private readonly single: SingleChanges,
    private readonly links: Links,
  ) {}

  spawn(...parts: Part[]): Entity {
    const part = merge("spawn", parts), entity = this.handles.reserve() as Entity;
    this.lock.defer(() => this.single.spawnAs(entity, part));
    return entity;
  }

  despawn(entity: Entity): void {
    this.#ifAlive(entity, (slot) => this.single.despawn(slot));
  }

  add(entity: Entity, part: Part, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("add");
    const checked = partOf("add", part);
    this.#ifAlive(entity, (slot) => this.single.add(slot, checked));
  }

  remove(entity: Entity, component: Component, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("remove");
    const definition = definitionOf("remove", component);
    this.#ifAlive(entity, (slot) => this.single.remove(slot, definition));
  }

  link(source: Entity, relation: Relation, target: Entity, values: object = {}): void {
    const definition = relationOf("link", relation), part = definition.data.with(values);
    this.#ifAlive(source, (slot) => {
      const other = this.handles.find(target);
      if (other !== 0) this.links.link(slot, definition, other, part);
    });
  }

  unlink(source: Entity, relation: Relation, target: Entity): void {
    const definition = relationOf("unlink", relation);
    this.#ifAlive(source, (slot) => this.links.unlink(slot, definition, this.handles.find(target)));
  }

  #ifAlive(entity: Entity, command: (slot: number) => void): void {
    this.lock.defer(() => {
      const slot = this.handles.find(entity);
      if (slot !== 0) command(slot);
    });
  }
}
