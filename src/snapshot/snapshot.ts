import { checkOptions } from "../errors/refusal.ts";
import { internalsOf } from "../registry/internals.ts";
import type { Registry } from "../registry/registry.ts";
import type { Entity } from "../schema/entity.ts";
import type { Term } from "../schema/relation.ts";
import { capture } from "./capture.ts";
import { decodeImage, encodeImage } from "./image_bytes.ts";
import { match } from "./matching.ts";
import { mergeInto } from "./merge.ts";
import { makePlan, type Plan, type Survivors } from "./plan.ts";
import { rollBack, survivorsIn } from "./rollback.ts";

/** How to open a snapshot that today's definitions do not fully match. */
export interface LoadOptions {
  /** Leaves out saved data that has nowhere to go, instead of throwing. */
  readonly dropUnknown?: boolean | undefined;
}

/**
 * The whole state of a registry as versioned, checksummed bytes. Equal states give equal bytes.
 *
 * @example
 * ```ts
 * import { component, Registry, restore, snapshot } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "i32" });
 * const world = new Registry(), hero = world.spawn(Health);
 * const saved = snapshot(world);
 * world.despawn(hero);
 * restore(world, saved, [Health]); // the hero is back
 * ```
 */
export function snapshot(world: Registry): Uint8Array<ArrayBuffer> {
  const internals = internalsOf("snapshot", world);
  if (internals.lock.pending) {
    throw new Error(
      "Cannot snapshot while commands are waiting: call it after the table pass or hook",
    );
  }
  if (internals.rows.handles.rollingBack) {
    throw new Error("Cannot snapshot in the middle of a restore: call it before or after");
  }
  return internals.lock.hold(() => encodeImage(capture(internals)));
}

/**
 * Rolls a registry back exactly, so that the same calls give the same handles again. Handles issued
 * after the snapshot must therefore be dropped. Hooks fire only for what differs, and an entity that
 * stays keeps its transient fields. Bad bytes throw before anything changes.
 */
export function restore(
  world: Registry,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions = {},
): void {
  const internals = internalsOf("restore", world);
  internals.lock.check("restore");
  internals.lock.hold(() => {
    const plan = open("restore", bytes, definitions, options, survivorsIn(internals));
    if (internals.rows.handles.reserved > 0) {
      throw new Error("Cannot restore: a codec or a default has spawned an entity");
    }
    rollBack(internals, plan);
  });
}

/**
 * Adds the entities of a snapshot to a registry, and returns a map from each saved handle to the new
 * one. Links and `entity` fields follow; a field that names no saved entity becomes `NO_ENTITY`.
 */
export function load(
  world: Registry,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions = {},
): Map<Entity, Entity> {
  const internals = internalsOf("load", world);
  internals.lock.check("load");
  return internals.lock.hold(() =>
    mergeInto(internals, open("load", bytes, definitions, options, () => undefined))
  );
}

function open(
  action: string,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions,
  survivors: Survivors,
): Plan {
  checkOptions(action, options, ["dropUnknown"]);
  const image = decodeImage(bytes);
  return makePlan(
    image,
    match(action, image.schema, definitions, options.dropUnknown === true),
    survivors,
  );
}
