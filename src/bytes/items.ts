import { isInstance } from "../memory/is_instance.ts";

/** Marks text that UTF-8 cannot hold, as it has a lone surrogate. UTF-16 follows. */
const UTF16 = 0xff;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Runs of bytes of any length, packed end to end. */
export class Items {
  constructor(readonly ends: Uint32Array, readonly bytes: Uint8Array) {}

  get length(): number {
    return this.ends.length;
  }

  startOf(index: number): number {
    return index === 0 ? 0 : this.ends[index - 1];
  }

  at(index: number): Uint8Array {
    return this.bytes.subarray(this.startOf(index), this.ends[index]);
  }

  slice(start: number, end: number): Items {
    const first = this.startOf(start);
    return new Items(
      this.ends.slice(start, end).map((at) => at - first),
      this.bytes.subarray(first, this.startOf(end)),
    );
  }
}

/** Some items one after another, where a number stands for so many empty ones. */
export function joinItems(parts: readonly (Items | number)[]): Items {
  const all = parts.map((part) =>
    typeof part === "number" ? new Items(new Uint32Array(part), new Uint8Array(0)) : part
  );
  if (all.length === 1) return all[0];
  const ends = new Uint32Array(all.reduce((count, { length }) => count + length, 0));
  const bytes = new Uint8Array(all.reduce((size, part) => size + part.bytes.length, 0));
  let index = 0;
  let at = 0;
  for (const part of all) {
    for (let i = 0; i < part.length; i++) ends[index++] = at + part.ends[i];
    bytes.set(part.bytes, at);
    at += part.bytes.length;
  }
  return new Items(ends, bytes);
}

/** Items of bytes, each given in one piece or in several. */
export function packBytes(items: readonly (readonly Uint8Array[])[]): Items {
  const ends = new Uint32Array(items.length);
  const bytes = new Uint8Array(items.flat().reduce((size, { length }) => size + length, 0));
  let at = 0;
  items.forEach((pieces, i) => {
    for (const piece of pieces) {
      bytes.set(piece, at);
      at += piece.length;
    }
    ends[i] = at;
  });
  return new Items(ends, bytes);
}

/** Texts as UTF-8. Each call to an encoder is costly, so there is one for them all. */
export function packTexts(texts: readonly string[]): Items {
  const joined = texts.join("");
  const bytes = new TextEncoder().encode(joined);
  const ends = new Uint32Array(texts.length);
  const ascii = bytes.length === joined.length;
  if (!ascii && texts.some((text) => LONE_SURROGATE.test(text))) {
    return packBytes(texts.map(encodeText));
  }
  for (let i = 0, at = 0; i < texts.length; i++) {
    if (ascii) at += texts[i].length;
    else {
      for (let units = texts[i].length; units > 0; at += WIDTHS[bytes[at] >> 4]) {
        units -= bytes[at] < 0xf0 ? 1 : 2;
      }
    }
    ends[i] = at;
  }
  return new Items(ends, bytes);
}

/** By the top four bits of its first byte: the bytes of a character. */
const WIDTHS = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 4];

export function unpackTexts(items: Items): string[] {
  const { bytes, ends } = items;
  const joined = decodeUtf8(bytes);
  const texts: string[] = [];
  // Bad UTF-8 could shift every text after it, so then each is decoded by itself.
  if (joined.includes("\ufffd")) return Array.from(ends, (_, i) => decodeText(items.at(i)));
  for (let i = 0, at = 0, unit = 0; i < ends.length; i++) {
    const start = unit;
    if (joined.length === bytes.length) unit = ends[i];
    else for (; at < ends[i]; at += WIDTHS[bytes[at] >> 4]) unit += bytes[at] < 0xf0 ? 1 : 2;
    texts.push(joined.slice(start, unit));
  }
  return texts;
}

export function encodeText(text: string): Uint8Array[] {
  if (!LONE_SURROGATE.test(text)) return [new TextEncoder().encode(text)];
  const units = new Uint16Array(text.length).map((_, i) => text.charCodeAt(i));
  return [Uint8Array.of(UTF16), new Uint8Array(units.buffer)];
}

export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] !== UTF16) return decodeUtf8(bytes);
  return fromUnits(
    new Uint16Array(new Uint8Array(bytes.subarray(1)).buffer, 0, (bytes.length - 1) >> 1),
  );
}

/** A flat string. One built by adding a unit at a time would take thirty times its size. */
export function fromUnits(units: Uint16Array | Uint8Array): string {
  const parts: string[] = [];
  for (let at = 0; at < units.length; at += 4096) {
    parts.push(Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + 4096)));
  }
  return parts.join("");
}

let decoder: TextDecoder | undefined;

function decodeUtf8(bytes: Uint8Array): string {
  // A decoder refuses shared memory, and by default drops a byte order mark.
  decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return decoder.decode(isInstance(bytes.buffer, ArrayBuffer) ? bytes : new Uint8Array(bytes));
}
