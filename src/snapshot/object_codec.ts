import { FormatError } from "../bytes/format_error.ts";
import { wrongType } from "../errors/refusal.ts";
import type { Field } from "../schema/field.ts";

// An object is saved as a string: empty for `undefined`, "s" and the text that its codec gave, or
// "b" and one character for each byte that it gave.

export function encodeObject(field: Field, value: unknown): string {
  if (value === undefined) return "";
  let saved: unknown;
  try {
    saved = field.objectType!.codec!.encode(value);
  } catch (cause) {
    throw new Error(`Cannot snapshot: the codec of ${field.path} threw ${cause}`, { cause });
  }
  if (typeof saved === "string") return `s${saved}`;
  if (saved instanceof Uint8Array) {
    return saved.reduce((text, byte) => text + String.fromCharCode(byte), "b");
  }
  throw wrongType(`save ${field.path}`, "its codec to give a string or a Uint8Array", saved);
}

export function decodeObject(field: Field, text: string): unknown {
  if (text === "") return undefined;
  try {
    const body = text.slice(1),
      saved = text[0] === "b" ? Uint8Array.from(body, (c) => c.charCodeAt(0)) : body;
    return field.objectType!.codec!.decode(saved as string & Uint8Array);
  } catch (cause) {
    throw new FormatError(`Cannot read the snapshot: the codec of ${field.path} threw ${cause}`, {
      cause,
    });
  }
}
