import { checkOptions } from "../errors/refusal.ts";
import {
  mergeState,
  type Plan,
  readState,
  type Registry,
  replaceState,
  type Survivors,
} from "../registry/state/state.ts";
import type { Entity } from "../schema/entity.ts";
import type { Term } from "../schema/relation.ts";
import { capture } from "./capture.ts";
import { decodeImage, encodeImage } from "./image_bytes.ts";
import { makePlan } from "./make_plan.ts";
import { match } from "./matching.ts";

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
  return readState(world, (contents) => encodeImage(capture(contents)));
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
  replaceState(world, (survivors) => open("restore", bytes, definitions, options, survivors));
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
  return mergeState(world, (survivors) => open("load", bytes, definitions, options, survivors));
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
