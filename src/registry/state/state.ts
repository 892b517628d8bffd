// All that `snapshot` knows of a registry. It reads `Contents` out, and puts a `Plan` in.

import type { Entity } from "../../schema/entity.ts";
import { internalsOf } from "../internals.ts";
import type { Registry } from "../registry.ts";
import { type Contents, contentsOf } from "./contents.ts";
import { mergeInto } from "./merge.ts";
import type { Plan, Survivors } from "./plan.ts";
import { rollBack, survivorsIn } from "./rollback.ts";

export { slotOf } from "../../storage/handles.ts";
export { ChildOf } from "../relations.ts";
export type { Contents, Group } from "./contents.ts";
export type { Batch, Census, LinkBatch, Plan, Survivors } from "./plan.ts";
export type { Registry };

/** Lends a registry's contents to `read`, during which no row moves. */
export function readState<T>(world: Registry, read: (contents: Contents) => T): T {
  const internals = internalsOf("snapshot", world);
  if (internals.lock.queue.pending) {
    throw new Error(
      "Cannot snapshot while commands are waiting: call it after the table pass or hook",
    );
  }
  if (internals.rows.handles.rollingBack) {
    throw new Error("Cannot snapshot in the middle of a restore: call it before or after");
  }
  return internals.lock.hold(() => read(contentsOf(internals)));
}

/** Makes a registry equal to the plan that `open` gives. If that throws, nothing changes. */
export function replaceState(world: Registry, open: (survivors: Survivors) => Plan): void {
  const internals = internalsOf("restore", world);
  internals.lock.check("restore");
  internals.lock.hold(() => {
    const plan = open(survivorsIn(internals));
    if (internals.rows.handles.reserved > 0) {
      throw new Error("Cannot restore: a codec or a default has spawned an entity");
    }
    rollBack(internals, plan);
  });
}

/** Adds the entities of the plan that `open` gives, and maps their saved handles to the new. */
export function mergeState(
  world: Registry,
  open: (survivors: Survivors) => Plan,
): Map<Entity, Entity> {
  const internals = internalsOf("load", world);
  internals.lock.check("load");
  return internals.lock.hold(() => mergeInto(internals, open(() => undefined)));
}
