import { type CheckedPart, type Definition, NO_PART, normalize } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { Events } from "./events.ts";
import { type FreshObjects, freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Relations } from "./links.ts";
import type { Failure, Lock } from "./lock.ts";

/** The changes to one entity that run user code, or reach beyond its table. Each takes the lock. */
export class GuardedChanges {
  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly events: Events,
    private readonly relations: Relations,
  ) {}

  /** Spawns with a handle that was reserved, or else with the next one. */
  spawn(parts: readonly CheckedPart[], reserved: Entity | undefined): Entity {
    const { rows, lock } = this, { tables, handles } = rows, outer = lock.enter();
    let entity: Entity | undefined;
    try {
      let table = tables.root, sparse = false;
      for (let i = 0; i < parts.length; i++) {
        table = tables.adding(table, parts[i]).to;
        sparse ||= parts[i].sparseCount !== 0;
      }
      const objects = freshObjects(sparse ? componentsOf(parts) : table.components, parts, 1);
      if (reserved !== undefined) handles.unreserve(reserved);
      reserved = undefined;
      const slot = rows.create(table, NO_PART);
      entity = rows.entityOf(slot);
      for (let i = 0; i < parts.length; i++) {
        if (parts[i].valueCount !== 0) table.writeValues(parts[i], table.length - 1);
        if (sparse) rows.addSparseParts(slot, parts[i]);
      }
      objects?.giveTo(rows, slot);
      this.events.born(slot);
    } catch (error) {
      if (reserved !== undefined) handles.forfeit(reserved);
      lock.fail(error);
    }
    this.#leave(outer);
    return entity!;
  }

  despawn(slot: number): void {
    const { rows, lock, relations: { links } } = this, outer = lock.enter();
    try {
      if (links?.involve(slot)) links.despawn([slot]);
      else {
        this.events.dying(slot);
        rows.untie(slot);
        rows.destroy(slot, rows.tableOf(slot));
      }
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
  }

  add(slot: number, part: CheckedPart): void {
    const outer = this.lock.enter();
    try {
      const gained = this.lacking(slot, part);
      this.applyAdd(slot, part, gained, freshObjects(gained, [part], 1));
    } catch (error) {
      this.lock.fail(error);
    }
    this.#leave(outer);
  }

  /** The components of a part that an entity does not have yet. */
  lacking(slot: number, { components }: CheckedPart): readonly Definition[] {
    let i = 0;
    while (i < components.length && !this.rows.holds(slot, components[i])) i++;
    return i === components.length ? components : this.#lacking(slot, components);
  }

  /** The rest of {@linkcode add}, under the lock. */
  applyAdd(
    slot: number,
    part: CheckedPart,
    gained: readonly Definition[],
    objects: FreshObjects | undefined,
  ): void {
    const { rows, hooks, events } = this, entity = rows.entityOf(slot);
    const entering = events.crossing(slot, gained, true),
      route = rows.tables.adding(rows.tableOf(slot), part);
    if (route.to !== route.from) route.move(rows.handles, slot);
    if (part.valueCount !== 0) route.to.writeValues(part, rows.rowOf(slot));
    rows.addSparseParts(slot, part);
    objects?.giveTo(rows, slot);
    for (let i = 0; i < gained.length; i++) hooks.fire(hooks.of(gained[i])?.onAdd, entity);
    if (gained !== part.components) {
      for (const term of rewritten(part, gained)) hooks.fire(hooks.of(term)?.onSet, entity);
    }
    events.entered(slot, entering);
  }

  /** Removes a component that the entity has. */
  remove(slot: number, component: Definition): void {
    const { rows, hooks, events, lock } = this, outer = lock.enter();
    try {
      const entering = events.crossing(slot, component.components, false);
      hooks.fire(hooks.of(component)?.onRemove, rows.entityOf(slot));
      if (component.sparse) rows.setOf(component).remove(slot, rows.rowIn(slot, component));
      else rows.tables.removing(rows.tableOf(slot), component).move(rows.handles, slot);
      events.entered(slot, entering);
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
  }

  /** Writes the values of a part of one component, which the entity has. */
  set(slot: number, component: Definition, part: CheckedPart): void {
    const { rows, hooks, lock } = this, onSet = hooks.of(component)?.onSet;
    rows.holderOf(slot, component).writeValues(
      component.sparse ? part.sparseParts[0] : part,
      rows.rowIn(slot, component),
    );
    if (onSet === undefined || onSet.isEmpty) return;
    const outer = lock.enter();
    try {
      hooks.fire(onSet, rows.entityOf(slot));
    } catch (error) {
      lock.fail(error);
    }
    lock.leave(outer);
  }

  /** Apart from its caller, which would otherwise allocate this closure's context on every call. */
  #lacking(slot: number, components: readonly Definition[]): Definition[] {
    return components.filter((component) => !this.rows.holds(slot, component));
  }

  /** Tables cannot be tidied under the lock, so a game whose changes all have hooks does it here. */
  #leave(outer: Failure): void {
    this.lock.leave(outer);
    this.rows.tables.tidyIfDue();
  }
}

function componentsOf(parts: readonly CheckedPart[]): Definition[] {
  return normalize(parts.flatMap((part) => part.components));
}

/** The components that a part gives a value to, and that an entity did not gain by it. */
export function rewritten(part: CheckedPart, gained: readonly Definition[]): Definition[] {
  const given = [part, ...part.sparseParts].flatMap((values) => values.given);
  return part.components.filter((term) =>
    !gained.includes(term) && term.fields.some((field) => given.includes(field))
  );
}
