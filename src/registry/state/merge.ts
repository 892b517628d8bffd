import { FormatError } from "../../bytes/format_error.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { Field } from "../../schema/field.ts";
import { type Handles, slotOf } from "../../storage/handles.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import { ON_SPAWN, type StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { linksIn } from "./links_in.ts";
import { pasteColumns, type Plan } from "./plan.ts";

/** Takes saved handles to those of this registry. */
export class Renaming {
  constructor(private readonly internals: Internals, readonly copies: Map<Entity, Entity>) {}

  /** A handle from outside the snapshot could name a stranger here, so it becomes `NO_ENTITY`. */
  readonly follow = (saved: number): Entity => this.copies.get(saved as Entity) ?? NO_ENTITY;

  /** Whether a field's values can hold handles. */
  concerns({ kind, objectType }: Field): boolean {
    return kind === "entity" || objectType?.codec?.remap !== undefined;
  }

  /** A saved value of such a field, with its handles followed. A codec's error waits for the end. */
  valueOf(field: Field, value: unknown): unknown {
    if (field.kind === "entity") return this.follow(value as number);
    try {
      return value === undefined
        ? value
        : field.objectType!.codec!.remap!(value, this.follow) ?? value;
    } catch (cause) {
      this.internals.lock.fail(
        new FormatError(`Cannot read the snapshot: codec.remap of ${field.path} threw ${cause}`, {
          cause,
        }),
      );
      return field.create?.();
    }
  }

  /** Follows the handles in some rows, of the fields that came from the save. */
  followIn(
    table: PackedColumns,
    start: number,
    end: number,
    saved: { has(field: Field): boolean },
  ): void {
    for (const field of table.fields.filter((field) => this.concerns(field) && saved.has(field))) {
      const column = table.column(field) as unknown[];
      for (let row = start; row < end; row++) column[row] = this.valueOf(field, column[row]);
    }
  }
}

/**
 * Adds some of a plan's entities under new handles, under the lock, with the links that start at
 * them. Their targets and the handles in their fields may be entities that `renaming` has already.
 */
export function mergeInto(internals: Internals, plan: Plan, renaming: Renaming): void {
  const { rows, events } = internals, links = linksIn(internals), { copies, follow } = renaming;
  const linkOrder = plan.links.map((saved) =>
    saved.all.list(0).filter((link) => !copies.has(plan.live[saved.sources[link]] as Entity))
  );
  rows.handles.prepare(plan.tables.reduce((count, batch) => count + batch.handles.length, 0));
  const placed = plan.tables.map(({ terms, handles, columns }) => {
    const table = rows.tables.of(terms), start = rows.createMany(table, handles.length);
    pasteColumns(table, start, columns);
    handles.forEach((old, i) => copies.set(old as Entity, table.entityAt(start + i)));
    return { table, start, end: table.length, columns, handles };
  });
  keepOrder(rows.handles, placed, copies);
  const apart = plan.sparse.map(({ terms, handles, columns }) => {
    const set = rows.setOf(terms[0]), start = set.table.length;
    for (const handle of handles) rows.addSparse(slotOf(follow(handle)), set);
    pasteColumns(set.table, start, columns);
    return { table: set.table, start, end: set.table.length, columns };
  });
  const made = plan.links.map((saved, i) => {
    const end = (slots: readonly number[], link: number): number =>
      slotOf(follow(plan.live[slots[link]]));
    return linkOrder[i].map((link) =>
      links.addCopy(end(saved.sources, link), end(saved.targets, link), saved, link)
    );
  });
  for (const { table, start, end, columns } of [...placed, ...apart]) {
    renaming.followIn(table, start, end, columns);
  }
  plan.links.forEach(({ relation }, i) => {
    const fields = new Set(relation.data.fields.filter((field) => renaming.concerns(field)));
    for (const link of fields.size > 0 ? made[i] : []) {
      renaming.followIn(links.tableOf(relation).data, link, link + 1, fields);
    }
  });
  for (const { table, start, end } of placed) {
    if ((table.guards & ON_SPAWN) === 0 && plan.sparse.length === 0) continue;
    for (let row = start; row < end; row++) events.born(slotOf(table.handles[row]));
  }
  plan.links.forEach(({ relation }, i) => {
    for (const link of made[i]) events.link("onLink", links.tableOf(relation), link);
  });
}

/** Deals the new handles out again in the order of the saved ones, by which things may be drawn. */
function keepOrder(
  places: Handles,
  placed: readonly { table: StoredTable; start: number; handles: ArrayLike<number> }[],
  copies: Map<Entity, Entity>,
): void {
  const count = placed.reduce((count, { handles }) => count + handles.length, 0);
  const saved = new Float64Array(count), given = new Float64Array(count);
  placed.reduce((at, { table, start, handles }) => {
    saved.set(handles, at);
    given.set(table.handles.subarray(start, start + handles.length), at);
    return at + handles.length;
  }, 0);
  if (saved.every((old, i) => i === 0 || old > saved[i - 1] && given[i] > given[i - 1])) return;
  given.sort();
  saved.sort().forEach((old, i) => copies.set(old as Entity, given[i] as Entity));
  for (const { table, start, handles } of placed) {
    for (let i = 0; i < handles.length; i++) {
      table.handles[start + i] = copies.get(handles[i] as Entity)!;
    }
    places.placeRows(table.handles, start, start + handles.length, table.label);
  }
}
