// Strings and objects in each version of the formats. An object's item is empty for `undefined`,
// "s" and the text that its codec gave, or "b" and the bytes that it gave.

import type { ByteReader } from "../bytes/byte_reader.ts";
import type { ByteWriter } from "../bytes/byte_writer.ts";
import { decodeText, encodeText, fromUnits, Items, packBytes, packTexts } from "../bytes/items.ts";
import type { FieldKind } from "../schema/field.ts";

export const BLOB = 0x62;

export function writeItems(
  writer: ByteWriter,
  items: Items,
  kind: FieldKind,
  version: number,
): void {
  for (let i = 0; i < items.length; i++) {
    if (version > 1) writer.varint(items.ends[i] - items.startOf(i));
    else {
      const item = items.at(i);
      writer.string(kind === "object" && item[0] === BLOB ? fromUnits(item) : decodeText(item));
    }
  }
  if (version > 1) writer.bytes(items.bytes);
}

export function readItems(reader: ByteReader, count: number, kind: FieldKind): Items {
  reader.fitting(count, 1);
  if (reader.version === 1) {
    const texts = Array.from({ length: count }, () => reader.string());
    if (kind !== "object" || !texts.some((text) => text[0] === "b")) return packTexts(texts);
    const raw = (text: string): Uint8Array =>
      new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    return packBytes(texts.map((text) => text[0] === "b" ? [raw(text)] : encodeText(text)));
  }
  const ends = new Uint32Array(count);
  let size = 0;
  for (let i = 0; i < count; i++) {
    size += reader.varint();
    ends[i] = size;
  }
  return new Items(ends, reader.bytes(size));
}
