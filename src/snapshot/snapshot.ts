import { FormatError } from "../bytes/format_error.ts";
import { checkOptions, wrongType } from "../errors/refusal.ts";
import {
  mergeState,
  type Query,
  readState,
  type Registry,
  replaceState,
} from "../registry/state/state.ts";
import type { Entity } from "../schema/entity.ts";
import { type Term, termOf } from "../schema/relation.ts";
import { capture } from "./capture.ts";
import { decodeImage, encodeImage } from "./image_bytes.ts";
import { makePlan } from "./make_plan.ts";
import { checkLoadOptions, type LoadOptions, match } from "./matching.ts";

/** What a partial snapshot holds. */
export interface SnapshotOptions {
  /** Just these components, relations and resources. By default all but the resources. */
  readonly only?: readonly Term[] | undefined;
  /** Just the entities that match, and the links among them. By default all. */
  readonly query?: Query | undefined;
}

/**
 * The whole state of a registry as versioned, checksummed bytes. Equal states give equal bytes.
 * With options it is partial, for {@linkcode load} or a `Replica`.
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
export function snapshot(world: Registry, options: SnapshotOptions = {}): Uint8Array<ArrayBuffer> {
  // `map` and the like pass an index here.
  if (typeof options === "number") options = {};
  checkOptions("snapshot", options, ["only", "query"]);
  const { only, query } = options, partial = only !== undefined || query !== undefined;
  if (only !== undefined && !Array.isArray(only)) {
    throw wrongType("snapshot", "an array as only", only);
  }
  const part = partial ? { only: only?.map((term) => termOf("snapshot", term)), query } : undefined;
  return readState(world, part, (contents) => encodeImage(capture(contents, partial)));
}

/**
 * Rolls a registry back exactly, so that the same calls give the same handles again. Handles issued
 * after the snapshot must therefore be dropped. Hooks fire only for what differs, and an entity that
 * stays keeps its transient fields. With `fresh` none stays, as after `clear`, which is how to open a
 * saved game. Bad bytes throw before anything changes.
 */
export function restore(
  world: Registry,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions & { readonly fresh?: boolean | undefined } = {},
): void {
  checkLoadOptions("restore", options, "fresh");
  replaceState(world, options.fresh === true, (survivors) => {
    const image = decodeImage(bytes);
    if (image.partial) {
      throw new FormatError("Cannot restore a partial snapshot: open it by load, or by a Replica");
    }
    return makePlan(image, match("restore", image.schema, definitions, options), survivors);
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
  checkLoadOptions("load", options);
  return mergeState(world, (survivors) => {
    const image = decodeImage(bytes);
    return makePlan(image, match("load", image.schema, definitions, options), survivors);
  });
}
