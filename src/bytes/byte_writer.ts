import { resized } from "../memory/resized.ts";

/** From this length on, bytes are copied only once, when the size of the whole is known. */
const LARGE = 1024;

/** Builds bytes from little-endian values, in the forms that `ByteReader` reads. */
export class ByteWriter {
  length = 0;
  #small: Uint8Array<ArrayBuffer> = new Uint8Array(256);
  #smallLength = 0;
  /** The large pieces, each with the number of small bytes that come before it. */
  readonly #large: [number, Uint8Array][] = [];

  u8(value: number): void {
    this.#reserve(1);
    this.#small[this.#smallLength++] = value;
    this.length++;
  }

  /** A 32-bit integer, signed or not. */
  u32(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.u8(value >>> shift);
  }

  varint(value: number): void {
    for (; value >= 128; value >>>= 7) this.u8(value | 128);
    this.u8(value);
  }

  /** A varint for the length and one for each UTF-16 unit. UTF-8 would lose a lone surrogate. */
  string(text: string): void {
    this.varint(text.length);
    for (let i = 0; i < text.length; i++) this.varint(text.charCodeAt(i));
  }

  /** The bytes must stay as they are until {@linkcode finish}. */
  bytes(bytes: Uint8Array): void {
    this.length += bytes.length;
    if (bytes.length >= LARGE) return void this.#large.push([this.#smallLength, bytes]);
    this.#reserve(bytes.length);
    this.#small.set(bytes, this.#smallLength);
    this.#smallLength += bytes.length;
  }

  /** The same for some of them. A few are copied sooner than a view of them is made. */
  range(bytes: Uint8Array, start: number, end: number): void {
    if (end - start > 32) return this.bytes(bytes.subarray(start, end));
    while (start < end) this.u8(bytes[start++]);
  }

  /** What has been written, in a buffer of exactly its length. */
  finish(): Uint8Array<ArrayBuffer> {
    const all = new Uint8Array(this.length);
    let at = 0, copied = 0;
    for (const [before, piece] of this.#large) {
      all.set(this.#small.subarray(copied, before), at);
      all.set(piece, at += before - copied);
      at += piece.length;
      copied = before;
    }
    all.set(this.#small.subarray(copied, this.#smallLength), at);
    return all;
  }

  #reserve(more: number): void {
    const needed = this.#smallLength + more;
    if (needed > this.#small.length) this.#small = resized(this.#small, 2 * needed);
  }
}
