import { resized } from "../memory/resized.ts";

/** From this length on, bytes are copied only once, when the size of the whole is known. */
const LARGE = 1024;
/** The bits of the one NaN that is written, as a float32 and as a float64. */
const NARROW_NAN = 0x7fc00000;
const WIDE_NAN = 0x7ff8000000000000n;

/** The room of the last writer to finish, unless that was over `KEPT`. Fresh pages cost more than filling them. */
let spare: Uint8Array<ArrayBuffer> | undefined;
const KEPT = 1048576;

function takeSpare(): Uint8Array<ArrayBuffer> {
  const room = spare ?? new Uint8Array(256);
  spare = undefined;
  return room;
}

/** Builds bytes from little-endian values, in the forms that `ByteReader` reads. */
export class ByteWriter {
  length = 0;
  #small: Uint8Array<ArrayBuffer> = takeSpare();
  #view: DataView = new DataView(this.#small.buffer);
  #smallLength = 0;
  /** The large pieces, each with the number of small bytes that come before it. */
  readonly #large: [number, Uint8Array][] = [];

  u8(value: number): void {
    const at = this.#take(1);
    this.#small[at] = value;
  }

  /** A 32-bit integer, signed or not. */
  u32(value: number): void {
    const at = this.#take(4);
    this.#view.setInt32(at, value, true);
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

  /** Zeros, up to a multiple of 8 bytes. */
  align(): void {
    while (this.length % 8 !== 0) this.u8(0);
  }

  /** Some 32-bit words. If they are floats, every NaN gets the same bits, which processors do not give it. */
  words(words: Int32Array, start: number, count: number, areFloats: boolean): void {
    const at = this.#take(4 * count);
    const view = this.#view;
    const most = areFloats ? 0x7f800000 : 0x7fffffff;
    for (let i = 0; i < count; i++) {
      const word = words[start + i];
      view.setInt32(at + 4 * i, (word & 0x7fffffff) > most ? NARROW_NAN : word, true);
    }
  }

  /** Some float64s, likewise. */
  floats(floats: Float64Array, start: number, count: number): void {
    const at = this.#take(8 * count);
    const view = this.#view;
    for (let i = 0; i < count; i++) {
      const value = floats[start + i];
      if (value === value) view.setFloat64(at + 8 * i, value, true);
      else view.setBigUint64(at + 8 * i, WIDE_NAN, true);
    }
  }

  /** The bytes must stay as they are until {@linkcode finish}. */
  bytes(bytes: Uint8Array): void {
    if (bytes.length >= LARGE) {
      this.#large.push([this.#smallLength, bytes]);
      this.length += bytes.length;
      return;
    }
    const at = this.#take(bytes.length);
    this.#small.set(bytes, at);
  }

  /** The same for some of them. A few are copied sooner than a view of them is made. */
  range(bytes: Uint8Array, start: number, end: number): void {
    if (end - start > 32) return this.bytes(bytes.subarray(start, end));
    while (start < end) this.u8(bytes[start++]);
  }

  /** What has been written, in a buffer of exactly its length. It is the last call. */
  finish(): Uint8Array<ArrayBuffer> {
    const all = new Uint8Array(this.length);
    let at = 0;
    let copied = 0;
    for (const [before, piece] of this.#large) {
      all.set(this.#small.subarray(copied, before), at);
      at += before - copied;
      all.set(piece, at);
      at += piece.length;
      copied = before;
    }
    all.set(this.#small.subarray(copied, this.#smallLength), at);
    if (this.#small.length <= KEPT) spare = this.#small;
    return all;
  }

  /** Adds so many small bytes, and returns where they start. */
  #take(count: number): number {
    const at = this.#smallLength;
    this.#smallLength += count;
    this.length += count;
    if (this.#smallLength > this.#small.length) {
      this.#small = resized(this.#small, 2 * this.#smallLength);
      this.#view = new DataView(this.#small.buffer);
    }
    return at;
  }
}
