import { FormatError } from "../bytes/format_error.ts";
import {
  decodeText,
  encodeText,
  type Items,
  packBytes,
  packTexts,
  unpackTexts,
} from "../bytes/items.ts";
import { wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import type { Field } from "../schema/field.ts";
import { BLOB } from "./item_bytes.ts";

export function encodeObjects(field: Field, values: readonly unknown[]): Items {
  const saved = values.map((value) => encodeObject(field, value, values.length > 1));
  if (saved.every((item) => typeof item === "string")) return packTexts(saved);
  const mark = Uint8Array.of(BLOB);
  return packBytes(saved.map((item) => typeof item === "string" ? encodeText(item) : [mark, item]));
}

/** A codec may give the same buffer each time, so its bytes are copied if it is to be asked again. */
export function encodeObject(field: Field, value: unknown, copy: boolean): string | Uint8Array {
  if (value === undefined) return "";
  let saved: unknown;
  try {
    saved = field.objectType!.codec!.encode(value);
  } catch (cause) {
    throw new Error(`Cannot snapshot: the codec of ${field.path} threw ${cause}`, { cause });
  }
  if (typeof saved === "string") return `s${saved}`;
  if (isInstance(saved, Uint8Array)) return copy ? new Uint8Array(saved) : saved;
  throw wrongType(`save ${field.path}`, "its codec to give a string or a Uint8Array", saved);
}

export function decodeObjects(field: Field, items: Items): unknown[] {
  const isBlob = (i: number): boolean =>
    items.ends[i] > items.startOf(i) && items.bytes[items.startOf(i)] === BLOB;
  const texts = items.ends.some((_, i) => isBlob(i)) ? undefined : unpackTexts(items);
  try {
    return Array.from(items.ends, (end, i) => {
      if (end === items.startOf(i)) return undefined;
      // Bytes are copied, as the object may keep them. `decode` gets no more: it may be `JSON.parse`.
      const saved = isBlob(i)
        ? new Uint8Array(items.at(i).subarray(1))
        : (texts?.[i] ?? decodeText(items.at(i))).slice(1);
      return field.objectType!.codec!.decode(saved as string & Uint8Array);
    });
  } catch (cause) {
    throw new FormatError(`Cannot read the snapshot: the codec of ${field.path} threw ${cause}`, {
      cause,
    });
  }
}
