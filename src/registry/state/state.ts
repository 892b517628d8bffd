// All that `snapshot` knows of a registry. It reads `Contents` out, and puts a `Plan` in.

import type { Entity } from "../../schema/entity.ts";
import { internalsOf } from "../internals.ts";
import type { Registry } from "../registry.ts";
import { type Contents, contentsOf } from "./contents.ts";
import { clearAll } from "../clear.ts";
import { whileLoading } from "./loading.ts";
import { partialContentsOf, type Portion } from "./partial_contents.ts";
import { mergeInto, Renaming } from "./merge.ts";
import type { Plan, Survivors } from "./plan.ts";
import { rollBack, survivorsIn } from "./rollback.ts";

export { slotOf } from "../../storage/handles.ts";
export { ChildOf } from "../relations.ts";
export type { Contents, Group } from "./contents.ts";
export type { Batch, Census, LinkBatch, Plan, Survivors } from "./plan.ts";
export { linkTableOf, picked } from "./plan.ts";
export { Mirror } from "./mirror.ts";
export type { Query } from "../query/query.ts";
export type { Registry };

/** Lends a registry's contents, or a portion of them, to `read`, during which no row moves. */
export function readState<T>(
  world: Registry,
  portion: Portion | undefined,
  read: (contents: Contents) => T,
): T {
  const internals = internalsOf("snapshot", world);
  if (internals.lock.queue.pending) {
    throw new Error(
      "Cannot snapshot while commands are waiting: call it after the table pass or hook",
    );
  }
  if (internals.poolRuns > 0) {
    throw new Error("Cannot snapshot while workers are writing the columns: await pool.run first");
  }
  if (internals.rows.handles.rollingBack) {
    throw new Error("Cannot snapshot in the middle of a restore: call it before or after");
  }
  return internals.lock.hold(() =>
    read(portion === undefined ? contentsOf(internals) : partialContentsOf(internals, portion))
  );
}

/**
 * Makes a registry equal to the plan that `open` gives, after a `clear` if it is to be `fresh`. If
 * `open` throws, nothing changes.
 */
export function replaceState(
  world: Registry,
  fresh: boolean,
  open: (survivors: Survivors) => Plan,
): void {
  const internals = internalsOf("restore", world), { lock } = internals;
  const opened = (): Plan => {
    const plan = open(fresh ? () => undefined : survivorsIn(internals));
    if (internals.rows.handles.reserved === 0) return plan;
    throw new Error("Cannot restore: a codec or a default has spawned an entity");
  };
  lock.check("restore");
  if (!fresh) return whileLoading(internals, () => rollBack(internals, opened()));
  const plan = whileLoading(internals, opened);
  // Apart, so that the commands of the hooks which `clear` fires are applied before the rollback.
  try {
    whileLoading(internals, () => clearAll(internals));
  } finally {
    whileLoading(internals, () => rollBack(internals, plan));
  }
}

/** Adds the entities of the plan that `open` gives, and maps their saved handles to the new. */
export function mergeState(
  world: Registry,
  open: (survivors: Survivors) => Plan,
): Map<Entity, Entity> {
  const internals = internalsOf("load", world), renaming = new Renaming(internals, new Map());
  internals.lock.check("load");
  whileLoading(internals, () => mergeInto(internals, open(() => undefined), renaming));
  return renaming.copies;
}
