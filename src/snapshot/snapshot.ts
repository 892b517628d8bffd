import { FormatError } from "../bytes/format_error.ts";
import { mergeState, readState, type Registry, replaceState } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Term } from "../schema/relation.ts";
import { capture } from "./capture.ts";
import { decodeSnapshot } from "./snapshot_bytes.ts";
import { makePlan } from "./make_plan.ts";
import { checkLoadOptions, type LoadOptions, match } from "./matching.ts";
import { checkPortion, type SnapshotOptions } from "./portion.ts";

/** As the callback of `map` and the like, it saves the whole registry. */
export function snapshot(world: Registry, index: number): Uint8Array<ArrayBuffer>;
/**
 * The whole state of a registry as versioned, checksummed bytes. Equal states give equal bytes.
 * With options it is partial, for {@linkcode load} or a `Replica`.
 *
 * @example
 * ```ts
 * import { component, Registry, restore, snapshot } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry(), hero = world.spawn(Health);
 * const saved = snapshot(world);
 * world.despawn(hero);
 * restore(world, saved, [Health]); // the hero is back
 * ```
 */
export function snapshot(world: Registry, options?: SnapshotOptions): Uint8Array<ArrayBuffer>;
export function snapshot(
  world: Registry,
  options: SnapshotOptions | number = {},
): Uint8Array<ArrayBuffer> {
  if (typeof options === "number") options = {};
  checkPortion("snapshot", options);
  const { query } = options;
  const only = options.only as readonly Definition[] | undefined;
  const partial = only !== undefined || query !== undefined;
  return readState(
    world,
    partial ? { only, query } : undefined,
    (contents) => capture(contents, partial, only ?? []),
  );
}

/**
 * Rolls a registry back exactly, so that the same calls give the same handles again. Handles issued
 * after the snapshot must therefore be dropped. Hooks fire only for what differs, and an entity that
 * stays keeps its transient fields. With `fresh` none stays, as after `clear`, which is how to open a
 * saved game. Bad bytes throw before anything changes.
 *
 * @example
 * ```ts
 * import { component, Registry, restore, snapshot } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry();
 * const hero = world.spawn(Health.with({ hp: 7 }));
 * const bytes = snapshot(world);
 * world.despawn(hero);
 * restore(world, bytes, [Health]);
 * world.get(hero, Health); // { hp: 7 }
 * ```
 */
export function restore(
  world: Registry,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions & { readonly fresh?: boolean | undefined } = {},
): void {
  checkLoadOptions("restore", options, "fresh");
  replaceState(world, options.fresh === true, (survivors) => {
    const save = decodeSnapshot(bytes);
    if (save.partial) {
      throw new FormatError("Cannot restore a partial snapshot: open it by load, or by a Replica");
    }
    return makePlan(save, match("restore", save, definitions, options), survivors);
  });
}

/**
 * Adds the entities of a snapshot to a registry, and returns a map from each saved handle to the new
 * one. Links and `entity` fields follow; a field that names no saved entity becomes `NO_ENTITY`.
 *
 * @example
 * ```ts
 * import { component, load, Registry, snapshot } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry();
 * const goblin = world.spawn(Health.with({ hp: 7 }));
 * const handles = load(world, snapshot(world), [Health]);
 * world.get(handles.get(goblin)!, Health); // { hp: 7 }, of a second goblin
 * ```
 */
export function load(
  world: Registry,
  bytes: Uint8Array | ArrayBuffer,
  definitions: readonly Term[],
  options: LoadOptions = {},
): Map<Entity, Entity> {
  checkLoadOptions("load", options);
  return mergeState(world, (survivors) => {
    const save = decodeSnapshot(bytes);
    return makePlan(save, match("load", save, definitions, options), survivors);
  });
}
