import { FormatError } from "../../bytes/format_error.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Field } from "../../schema/field.ts";
import type { Lock } from "../change/lock.ts";
import type { Plan, SavedRows } from "./plan.ts";

/** The handle here for a saved one. One from outside the snapshot could name a stranger, so it gives `NO_ENTITY`. */
export type Follow = (saved: number) => Entity;

/** A plan whose values hold this registry's handles. The rows keep their saved ones, and links change in place. */
export function renamed(plan: Plan, follow: Follow, lock: Lock): Plan {
  const inRows = (group: SavedRows): SavedRows => {
    const fields = group.terms.flatMap(({ fields }) => fields.filter(holdsHandles));
    if (fields.length === 0) return group;
    const columns = new Map(group.columns);
    for (const field of fields.filter((field) => columns.has(field))) {
      columns.set(field, followAll(field, columns.get(field)!, follow, lock));
    }
    return { ...group, columns };
  };
  const tables = plan.tables.map(inRows);
  const sparse = plan.sparse.map(inRows);
  for (const { data } of plan.links) {
    for (const field of data.fields.filter(holdsHandles)) {
      data.paste(field, 1, followAll(field, data.column(field).slice(1), follow, lock));
    }
  }
  return { ...plan, tables, sparse, resources: plan.resources.map(inRows) };
}

function holdsHandles({ kind, objectType }: Field): boolean {
  return kind === "entity" || objectType?.codec?.remap !== undefined;
}

/** A codec's error waits for the end of the operation. */
function followAll(
  field: Field,
  values: ArrayLike<unknown>,
  follow: Follow,
  lock: Lock,
): ArrayLike<unknown> {
  if (field.kind === "entity") return new Float64Array(values as ArrayLike<number>).map(follow);
  return Array.from(values, (value) => {
    try {
      return value === undefined ? value : field.objectType!.codec!.remap!(value, follow) ?? value;
    } catch (cause) {
      const message = `Cannot read the snapshot: codec.remap of ${field.path} threw ${cause}`;
      lock.fail(new FormatError(message, { cause }));
      return field.create?.();
    }
  });
}
