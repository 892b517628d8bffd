// All that `snapshot` knows of a registry. It reads `Contents` out, and puts a `Plan` in. A checksum,
// which may not allocate, reads the `State` where it lies.

import type { Entity } from "../../schema/entity.ts";
import type { Matches } from "../../storage/matches.ts";
import { type Internals, internalsOf } from "../internals.ts";
import { queryOf } from "../query/live_query.ts";
import type { Registry } from "../registry.ts";
import { type Contents, contentsOf } from "./contents.ts";
import { clearAll } from "../clear.ts";
import { whileLoading } from "./loading.ts";
import { partialContentsOf, type Portion } from "./partial_contents.ts";
import { mergeInto } from "./merge.ts";
import type { Plan, Survivors } from "./plan.ts";
import { rollBack, survivorsIn } from "./rollback.ts";

export { addressOfRow } from "../../storage/handle_column.ts";
export { slotOf } from "../../storage/handles.ts";
export type { LinkTable } from "../../storage/link_table.ts";
export type { PackedColumns } from "../../storage/packed_columns.ts";
export { Selection } from "../../storage/selection.ts";
export type { StoredTable } from "../../storage/table.ts";
export { ChildOf } from "../relations.ts";
export type { Contents, Group } from "./contents.ts";
export type { Census, Plan, SavedLinks, SavedRows, Survivors } from "./plan.ts";
export { linkTableOf, picked } from "./plan.ts";
export { Mirror } from "./mirror.ts";
export type { Query } from "../query/query.ts";
export type { Matches, Registry };

export type State = Pick<Internals, "rows" | "relations" | "resources" | "lock">;

/** The inside of a registry, or an error if it is not in one whole state just now. */
export function readableState(action: string, world: Registry): Internals {
  const internals = internalsOf(action, world);
  if (internals.lock.queue.hasChanges) {
    throw new Error(
      `Cannot ${action} while commands are waiting: call it after the table pass or hook`,
    );
  }
  if (internals.poolRuns > 0) {
    throw new Error(`Cannot ${action} while workers are writing the columns: await pool.run first`);
  }
  if (internals.rows.handles.outgoing >= 0) {
    throw new Error(`Cannot ${action} in the middle of a restore: call it before or after`);
  }
  return internals;
}

/** The matches of a query of that registry, if one is given. */
export function matchesIn(action: string, state: State, query: unknown): Matches | undefined {
  return query === undefined ? undefined : queryOf(action, query, state as Internals).matches;
}

/** Lends a registry's contents, or a portion of them, to `read`, during which no row moves. */
export function readState<T>(
  world: Registry,
  portion: Portion | undefined,
  read: (contents: Contents) => T,
): T {
  const internals = readableState("snapshot", world);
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
  const internals = internalsOf("restore", world);
  const { lock } = internals;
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
  const internals = internalsOf("load", world);
  internals.lock.check("load");
  return whileLoading(internals, () => mergeInto(internals, open(() => undefined)));
}
