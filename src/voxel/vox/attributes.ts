import type { ByteReader } from "../../bytes/byte_reader.ts";

/** The named texts that describe a node, a key frame, a layer or a material. */
export type Attributes = ReadonlyMap<string, string>;

export function readAttributes(reader: ByteReader): Attributes {
  const text = (): string => reader.text(reader.u32());
  return new Map(readList(reader, () => [text(), text()] as const));
}

/** A count, and that many items of at least four bytes. */
export function readList<T>(reader: ByteReader, readItem: () => T): T[] {
  return Array.from({ length: reader.fitting(reader.u32(), 4) }, readItem);
}

/** The integers in an attribute, or `undefined` unless there are as many as in its default. */
export function integersIn(
  from: Attributes,
  key: string,
  fallback: readonly number[],
): readonly number[] | undefined {
  const words = from.get(key)?.trim().split(/\s+/);
  if (words === undefined) return fallback;
  const valid = words.length === fallback.length &&
    words.every((word) => /^-?\d{1,10}$/.test(word));
  return valid ? words.map(Number) : undefined;
}

/** Like `integersIn`, but refuses the file if the attribute is damaged. */
export function requireIntegers(
  file: ByteReader,
  from: Attributes,
  key: string,
  fallback: readonly number[],
): readonly number[] {
  return integersIn(from, key, fallback) ??
    file.fail(`it is damaged: ${key} is ${JSON.stringify(from.get(key)!.slice(0, 40))}`);
}
