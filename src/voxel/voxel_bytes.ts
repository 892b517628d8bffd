import type { ByteReader } from "../bytes/byte_reader.ts";
import { type Format, seal, unseal } from "../bytes/envelope.ts";
import type { Chunk } from "./chunk.ts";
import type { Chunks } from "./chunks.ts";
import { ALL_SIDES } from "./sides.ts";

// After the header: a varint count of chunks, in order of z, y and x. Each is three i32 for its
// place, then runs that cover its 4096 voxels, a varint length and a varint value each.
const FORMAT: Format = { name: "voxel map", magic: "DNZV", version: 1 };
const LEAST_CHUNK_BYTES = 15;

export function chunksToBytes(chunks: Chunks): Uint8Array<ArrayBuffer> {
  return seal(FORMAT, (writer) => {
    writer.varint(chunks.all.length);
    for (const chunk of [...chunks.all].sort((a, b) => a.z - b.z || a.y - b.y || a.x - b.x)) {
      for (const place of [chunk.x, chunk.y, chunk.z]) writer.u32(place);
      for (let start = 0, end = 0; start < 4096; start = end) {
        const value = chunk.get(start);
        if (chunk.bits === 0) end = 4096;
        while (end < 4096 && chunk.get(end) === value) end++;
        writer.varint(end - start);
        writer.varint(value);
      }
    }
  });
}

/** Reads into chunks that are empty. */
export function chunksFromBytes(chunks: Chunks, bytes: Uint8Array | ArrayBuffer): void {
  const reader = unseal(FORMAT, bytes);
  const values = new Uint32Array(4096);
  for (let count = reader.fitting(reader.varint(), LEAST_CHUNK_BYTES); count > 0; count--) {
    const place = [reader.i32(), reader.i32(), reader.i32()] as const;
    if (place.some((n) => n << 4 >> 4 !== n) || chunks.at(...place) !== undefined) {
      reader.fail(`it is damaged: chunk (${place.join(", ")}) is repeated or out of range`);
    }
    chunks.edit(...place, (chunk) => readRuns(reader, chunk, values) ? ALL_SIDES : 0);
  }
  reader.finish();
}

function readRuns(reader: ByteReader, chunk: Chunk, values: Uint32Array): boolean {
  for (let start = 0; start < 4096;) {
    const length = reader.varint();
    const value = reader.varint();
    if (length === 0 || start + length > 4096) {
      reader.fail(`it is damaged: a run of ${length} voxels does not fit its chunk`);
    }
    if (length === 4096) return chunk.fill(value);
    values.fill(value, start, start + length);
    start += length;
  }
  chunk.write(values);
  return chunk.solid > 0;
}
