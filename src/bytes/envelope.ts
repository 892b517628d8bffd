import { ByteReader } from "./byte_reader.ts";
import { ByteWriter } from "./byte_writer.ts";
import { xxh32 } from "./xxh32.ts";

// Every format of the library starts the same way, little-endian:
//
//   0        4          8                  12                  16
//   [ magic  | version  | length in all    | XXH32 of the body | body ... ]

const HEADER_BYTES = 16;

/** One kind of saved bytes. */
export interface Format {
  /** What errors call it. */
  readonly name: string;
  /** Four ASCII characters. */
  readonly magic: string;
  /** The version to write, or the newest that can be read. */
  readonly version: number;
}

/** Puts a header before the body that `write` writes. */
export function seal(format: Format, write: (writer: ByteWriter) => void): Uint8Array<ArrayBuffer> {
  const writer = new ByteWriter();
  writer.bytes(new TextEncoder().encode(format.magic));
  for (const word of [format.version, 0, 0]) writer.u32(word);
  write(writer);
  const bytes = writer.finish();
  const view = new DataView(bytes.buffer);
  view.setUint32(8, bytes.length, true);
  view.setUint32(12, xxh32(bytes.subarray(HEADER_BYTES)), true);
  return bytes;
}

/** Checks a header and the checksum, and returns a reader at the start of the body. */
export function unseal(format: Format, input: Uint8Array | ArrayBuffer): ByteReader {
  const reader = new ByteReader(`the ${format.name}`, input);
  const actual = reader.source.length;
  if (reader.tag() !== format.magic) {
    reader.fail(`it does not start with "${format.magic}", so it is no ${format.name}`);
  }
  const version = reader.u32();
  reader.version = version;
  const length = reader.u32();
  const sum = reader.u32();
  if (version < 1 || version > format.version) {
    reader.fail(`it has format version ${version}, and this release reads up to ${format.version}`);
  }
  if (actual < length) reader.fail(`it is cut short, at ${actual} of ${length} bytes`);
  if (actual > length) reader.fail(`it is damaged: it has ${actual} bytes instead of ${length}`);
  if (xxh32(reader.source.subarray(HEADER_BYTES)) !== sum) {
    reader.fail("it is damaged: the checksum does not match");
  }
  return reader;
}

/** The checksum in a header that has been checked. */
export function checksumOf(sealed: Uint8Array | ArrayBuffer): number {
  const reader = new ByteReader("a header", sealed);
  reader.bytes(12);
  return reader.u32();
}
