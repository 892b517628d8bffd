import type { Group } from "../registry/state/state.ts";
import type { Field } from "../schema/field.ts";
import { encodeObject } from "./object_codec.ts";
import { savedFields } from "./saved_fields.ts";

/** Whether a resource would be saved with nothing but its defaults. */
export function isAtDefaults({ terms: [component], values }: Group): boolean {
  return savedFields(component).every((field) => isDefault(field, values.read(field, 0)));
}

/** Whether a value, as its field gives it back, is saved as the field's default would be. */
export function isDefault(field: Field, value: unknown): boolean {
  if (field.kind !== "object") return Object.is(value, field.readBack(field.initial));
  const usual = encodeObject(field, field.create?.(), true);
  const now = encodeObject(field, value, false);
  if (typeof usual === "string" || typeof now === "string") return usual === now;
  return usual.length === now.length && usual.every((byte, i) => byte === now[i]);
}
