import { wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import { FormatError } from "./format_error.ts";
import { fromUnits } from "./items.ts";

/** Reads little-endian values in order, and checks every length against the input first. */
export class ByteReader {
  /** What errors call the input, such as `"the snapshot"`. */
  readonly subject: string;
  readonly source: Uint8Array;
  readonly #view: DataView;
  #at = 0;
  /** The format version that the header gave. */
  version = 0;

  constructor(subject: string, input: Uint8Array | ArrayBuffer) {
    const bytes = isInstance(input, ArrayBuffer) ? new Uint8Array(input) : input;
    if (!isInstance(bytes, Uint8Array)) throw wrongType(`read ${subject}`, "a Uint8Array", input);
    this.subject = subject;
    // Viewed anew, so that what is read is a plain `Uint8Array` of this realm, and no `Buffer`.
    this.source = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.source.length - this.#at;
  }

  fail(cause: string): never {
    throw new FormatError(`Cannot read ${this.subject}: ${cause}`);
  }

  u8(): number {
    return this.source[this.#advance(1)];
  }

  i32(): number {
    return this.#view.getInt32(this.#advance(4), true);
  }

  u32(): number {
    return this.i32() >>> 0;
  }

  /** An unsigned 32-bit integer in groups of seven bits, lowest first (LEB128). */
  varint(): number {
    if (this.source[this.#at] < 128) return this.source[this.#at++];
    for (let value = 0, weight = 1; weight < 2 ** 32; weight *= 128) {
      const byte = this.u8();
      value += (byte & 127) * weight;
      if (byte < 128 && value < 2 ** 32) return value;
    }
    this.fail("it is damaged: a number is too large");
  }

  /** Checks that the input has room for `count` things of at least `bytesEach`, and returns it. */
  fitting(count: number, bytesEach: number): number {
    if (count * bytesEach > this.remaining) {
      this.fail(
        `it is cut short: it needs ${count * bytesEach} more bytes, and has ${this.remaining}`,
      );
    }
    return count;
  }

  /** The next bytes, not copied. */
  bytes(length: number): Uint8Array {
    const start = this.#advance(length);
    return this.source.subarray(start, start + length);
  }

  /** Skips to a multiple of 8 bytes. */
  align(): void {
    this.#advance(-this.#at & 7);
  }

  /** Copies the next bytes. A few are copied sooner than a view of them is made. */
  copyTo(target: Uint8Array, at: number, length: number): void {
    if (length > 32) return target.set(this.bytes(length), at);
    for (let i = 0, start = this.#advance(length); i < length; i++) {
      target[at + i] = this.source[start + i];
    }
  }

  /** Four ASCII characters. */
  tag(): string {
    return String.fromCharCode(...this.bytes(4));
  }

  /** UTF-8 text. */
  text(length: number): string {
    // Copied, because a decoder refuses shared memory.
    return new TextDecoder().decode(new Uint8Array(this.bytes(length)));
  }

  /** What `ByteWriter.string` wrote. */
  string(): string {
    const units = new Uint16Array(this.fitting(this.varint(), 1));
    for (let i = 0; i < units.length; i++) units[i] = this.varint();
    return fromUnits(units);
  }

  /** A varint count, and that many items, each of which takes at least `bytesEach`. */
  list<T>(bytesEach: number, readItem: () => T): T[] {
    const items: T[] = [];
    for (let left = this.fitting(this.varint(), bytesEach); left > 0; left--) {
      items.push(readItem());
    }
    return items;
  }

  /** Refuses input that goes on after its end. */
  finish(): void {
    if (this.remaining > 0) this.fail(`it is damaged: ${this.remaining} bytes follow its end`);
  }

  #advance(length: number): number {
    this.#at += this.fitting(length, 1);
    return this.#at - length;
  }
}
