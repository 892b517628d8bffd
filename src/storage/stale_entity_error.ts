import { show } from "../errors/refusal.ts";
import { generationOf, type Handles, isReserved, slotOf } from "./handles.ts";

/**
 * Thrown when a call needs a live entity and gets a dead handle, one that still waits for its
 * `commands.spawn`, or something that is no handle.
 *
 * @example
 * ```ts
 * import { component, Registry, StaleEntityError } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry();
 * const goblin = world.spawn(Health);
 * world.despawn(goblin);
 * try {
 *   world.get(goblin, Health);
 * } catch (error) {
 *   console.log(error instanceof StaleEntityError); // true
 * }
 * ```
 */
export class StaleEntityError extends Error {
  /** Always `"StaleEntityError"`. */
  override readonly name = "StaleEntityError";
  /** The value that was given as a handle. */
  readonly entity: unknown;

  /** Describes a refused `action`, such as `"get"`, on `entity`. */
  constructor(action: string, entity: unknown) {
    super(`Cannot ${action}: ${describe(entity)}`);
    this.entity = entity instanceof Reserved ? entity.handle : entity;
  }
}

/** Tells the error that a handle is still to come to life. */
class Reserved {
  constructor(readonly handle: number) {}
}

/** The error for a handle that is not alive in a registry. */
export function notAlive(handles: Handles, action: string, entity: number): StaleEntityError {
  return new StaleEntityError(action, isReserved(handles, entity) ? new Reserved(entity) : entity);
}

/** What to do about an entity, a component or a link that a waiting command will make. */
export function adviceToWait(command: "spawn" | "add" | "link"): string {
  return `it waits for its command, world.commands.${command}, which applies when the table pass ` +
    "or hook ends; use it after that, or give its values through world.commands";
}

/** A handle as error messages name it. */
export function nameEntity(handle: number): string {
  return `entity ${handle} (slot ${slotOf(handle)}, generation ${generationOf(handle)})`;
}

function describe(entity: unknown): string {
  if (entity instanceof Reserved) {
    return `${nameEntity(entity.handle)} is not alive yet; ${adviceToWait("spawn")}`;
  }
  if (entity === 0) return `${nameEntity(entity)} is NO_ENTITY, which is never alive`;
  return typeof entity === "number" && Number.isSafeInteger(entity) && entity >= 0
    ? `${nameEntity(entity)} is not alive; check world.isAlive first`
    : `expected an entity, got ${show(entity)}`;
}
