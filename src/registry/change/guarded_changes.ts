import { type CheckedPart, type Definition, normalize } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { IF_TIED, NEVER } from "../../storage/route.ts";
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
    const { rows, lock } = this;
    const { tables, handles } = rows;
    const outer = lock.enter();
    let entity: Entity | undefined;
    try {
      let table = tables.root;
      let creates = false;
      for (let i = 0; i < parts.length; i++) {
        table = tables.adding(table, parts[i]).to;
        creates ||= parts[i].components.some(hasFreshObjects);
      }
      const objects = creates ? freshObjects(componentsOf(parts), parts, 1) : undefined;
      if (reserved !== undefined) handles.unreserve(reserved);
      reserved = undefined;
      const slot = rows.create(table);
      entity = rows.entityOf(slot);
      for (let i = 0; i < parts.length; i++) {
        if (parts[i].valueCount !== 0) table.writeValues(parts[i], table.length - 1);
        rows.addSparseParts(slot, parts[i]);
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
    const { rows, lock, relations: { links } } = this;
    const outer = lock.enter();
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

  /**
   * Adds a part, or else removes a component and returns whether it was there, by any way but the shortest. It
   * is one function so that it is too long for V8 to inline, which leaves room to inline those.
   */
  move(slot: number, part: CheckedPart, adding: boolean): boolean {
    const { rows, events, lock } = this;
    const component = part as Definition;
    if (!adding && !rows.holds(slot, component)) return false;
    if (part.sparseCount === 0) {
      const from = rows.tableOf(slot);
      const route = adding ? rows.tables.adding(from, part) : rows.tables.removing(from, component);
      if (route.guard === NEVER || route.guard === IF_TIED && !rows.isTied(slot)) {
        if (route.to !== from) route.move(rows.handles, slot);
        if (part.valueCount !== 0) route.to.writeValues(part, rows.rowOf(slot));
        return true;
      }
    } else if (adding && rows.sparseSetOf(part)?.guarded === false) {
      rows.addSparseParts(slot, part);
      return true;
    }
    const outer = lock.enter();
    try {
      const gained = adding ? lacking(rows, slot, part) : NO_TERMS;
      const objects = freshObjects(gained, [part], 1);
      const entering = events.before(slot, gained, adding ? NO_TERMS : part.components);
      if (adding) rows.add(slot, part);
      else rows.remove(slot, component);
      objects?.giveTo(rows, slot);
      events.after(slot, gained, adding ? rewritten(part, gained) : NO_TERMS, entering);
    } catch (error) {
      lock.fail(error);
    }
    this.#leave(outer);
    return true;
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

function hasFreshObjects({ creates }: Definition): boolean {
  return creates;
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
