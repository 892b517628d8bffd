import {
  type CheckedPart,
  type Component,
  type Definition,
  definitionOf,
  type Part,
  partOf,
  refuseExtra,
} from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Schema, SomeValues } from "../../schema/schema.ts";
import type { Handles } from "../../storage/handles.ts";
import type { Command } from "./command_queue.ts";
import type { Links, WaitingLink } from "./links.ts";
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
  /** Queues `world.link`. If the target dies before its turn, it is skipped, or the cascade goes on. */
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
  readonly #spawn: Command<readonly unknown[]>;
  readonly #despawn: Command<undefined>;
  readonly #add: Command<CheckedPart>;
  readonly #remove: Command<Definition>;
  readonly #link: Command<WaitingLink>;
  readonly #unlink: Command<(source: number) => unknown>;

  constructor(
    private readonly handles: Handles,
    private readonly lock: Lock,
    private readonly single: SingleChanges,
    private readonly linksFor: (action: string, relation: Relation) => Links,
  ) {
    const ifAlive = <A>(
      apply: (slot: number, argument: A) => unknown,
      gives: NonNullable<Command<A>["gives"]> = () => false,
    ): Command<A> => ({
      gives,
      apply(entity, argument): void {
        const slot = handles.find(entity);
        if (slot !== 0) apply(slot, argument);
      },
    });
    this.#spawn = {
      apply: (entity, parts) => single.spawnReserved(entity, parts as CheckedPart[]),
      cancel: (entity) => handles.forfeit(entity),
    };
    this.#despawn = ifAlive((slot) => single.despawn(slot));
    this.#add = ifAlive(
      (slot, part) => single.add(slot, part),
      (part, term) => part.components.includes(term),
    );
    this.#remove = ifAlive((slot, component) => single.remove(slot, component));
    this.#link = ifAlive(
      (slot, link) => link.links.linkWaiting(slot, link, single),
      (link, term, target) => link.relation === term && link.target === target,
    );
    this.#unlink = ifAlive((slot, unlink) => unlink(slot));
  }

  spawn(...parts: Part[]): Entity {
    for (let i = 0; i < parts.length; i++) partOf("spawn", parts[i]);
    const entity = this.handles.reserve() as Entity;
    this.#give(this.#spawn, entity, parts);
    return entity;
  }

  despawn(entity: Entity): void {
    this.#give(this.#despawn, entity, undefined);
  }

  add(entity: Entity, part: Part, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("add");
    this.#give(this.#add, entity, partOf("add", part));
  }

  remove(entity: Entity, component: Component, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("remove");
    this.#give(this.#remove, entity, definitionOf("remove", component));
  }

  link(source: Entity, relation: Relation, target: Entity, values: object = {}): void {
    const link = this.linksFor("link", relation).linkLater(relation, target, values);
    this.#give(this.#link, source, link);
  }

  unlink(source: Entity, relation: Relation, target: Entity): void {
    const links = this.linksFor("unlink", relation);
    this.#give(this.#unlink, source, (slot) => links.unlink(slot, relation, target));
  }

  #give<A>(command: Command<A>, entity: Entity, argument: A): void {
    if (this.lock.depth === 0) command.apply(entity, argument);
    else this.lock.queue.push(command, entity, argument);
  }
}
