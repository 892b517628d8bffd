import { resized } from "../collections/resized.ts";

/** Builds bytes from little-endian values, in the forms that `ByteReader` reads. */
export class ByteWriter {
  length = 0;
  #buffer: Uint8Array<ArrayBuffer>;

  constructor(capacity = 256) {
    this.#buffer = new Uint8Array(capacity);
  }

  u8(value: number): void {
    this.#reserve(1);
    this.#buffer[this.length++] = value;
  }

  /** A 32-bit integer, signed or not. */
  u32(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.u8(value >>> shift);
  }

  varint(value: number): void {
    for (; value >= 128; value >>>= 7) this.u8(value | 128);
    this.u8(value);
  }

  bytes(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** What has been written, in a buffer of exactly its length. */
  finish(): Uint8Array<ArrayBuffer> {
    return this.length === this.#buffer.length ? this.#buffer : this.#buffer.slice(0, this.length);
  }

  #reserve(more: number): void {
    if (this.length + more <= this.#buffer.length) return;
    this.#buffer = resized(this.#buffer, Math.max(this.length + more, 2 * this.#buffer.length));
  }
}
