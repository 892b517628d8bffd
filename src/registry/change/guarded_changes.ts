import { type CheckedPart, type Definition, NO_PART, normalize } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { type Events, NO_TERMS } from "./events.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Relations } from "./links.ts";
import type { Failure, Lock } from "./lock.ts";

/** The changes to one entity that run user code, or reach beyond its table. Each takes the lock. */
export class GuardedChanges {
  #checked: unknown[] | undefined;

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
      if (links?.involve(slot)) links.cascade().despawn([slot], []);
      else {
        this.events.dying(slot);
        rows.despawn(slot);
      }
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
  }

  add(slot: number, part: CheckedPart): void {
    const { rows, events, lock } = this;
    const outer = lock.enter();
    try {
      const gained = lacking(rows, slot, part);
      const objects = freshObjects(gained, [part], 1);
      const entering = events.before(slot, gained, NO_TERMS);
      rows.add(slot, part);
      objects?.giveTo(rows, slot);
      events.after(slot, gained, rewritten(part, gained), entering);
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
  }

  /** Removes a component that the entity has. */
  remove(slot: number, component: Definition): void {
    const { rows, events, lock } = this;
    const outer = lock.enter();
    try {
      const entering = events.before(slot, NO_TERMS, component.components);
      rows.remove(slot, component);
      events.after(slot, NO_TERMS, NO_TERMS, entering);
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
  }

  set(entity: Entity, component: Definition, values: object): void {
    const { rows, lock } = this;
    // It is taken for the time of the call, since a getter among the values may set something too.
    const checked = this.#checked ?? [];
    this.#checked = undefined;
    const given = component.check(values, checked);
    const slot = rows.locateWith("set", entity, component);
    rows.write(slot, component, given, checked);
    for (let i = 0; i < given.length; i++) checked[i] = undefined;
    this.#checked = checked;
    if (!this.hooks.hears("onSet", component)) return;
    const outer = lock.enter();
    try {
      this.events.tell("onSet", component.components, slot);
    } catch (error) {
      lock.fail(error);
    }
    lock.leave(outer);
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

/** The components of a part that an entity does not have. */
export function lacking(rows: EntityRows, slot: number, part: CheckedPart): readonly Definition[] {
  const { components } = part;
  let i = 0;
  while (i < components.length && !rows.holds(slot, components[i])) i++;
  return i === components.length ? components : lackingSome(rows, slot, components);
}

/** Apart from its caller, which would otherwise allocate this closure's context on every call. */
function lackingSome(rows: EntityRows, slot: number, terms: readonly Definition[]): Definition[] {
  return terms.filter((term) => !rows.holds(slot, term));
}

/** The components that a part gives a value to, and that an entity did not gain by it. */
export function rewritten(part: CheckedPart, gained: readonly Definition[]): readonly Definition[] {
  return gained === part.components ? NO_TERMS : rewrittenSome(part, gained);
}

function rewrittenSome(part: CheckedPart, gained: readonly Definition[]): Definition[] {
  const given = [part, ...part.sparseParts].flatMap((values) => values.given);
  return part.components.filter((term) =>
    !gained.includes(term) && term.fields.some((field) => given.includes(field))
  );
}
