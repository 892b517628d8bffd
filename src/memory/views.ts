/** A whole buffer as each numeric type, so that a byte address becomes an index by a shift. */
export class Views {
  declare readonly buffer: ArrayBufferLike;
  declare readonly f64: Float64Array;
  declare readonly f32: Float32Array;
  declare readonly i32: Int32Array;
  declare readonly u32: Uint32Array;
  declare readonly i16: Int16Array;
  declare readonly u16: Uint16Array;
  declare readonly i8: Int8Array;
  declare readonly u8: Uint8Array;

  /** The buffer's length must be a multiple of 8. */
  constructor(buffer: ArrayBufferLike) {
    this.buffer = buffer;
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.i16 = new Int16Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i8 = new Int8Array(buffer);
    this.u8 = new Uint8Array(buffer);
  }
}

/** The next multiple of a cache line. */
export function aligned(bytes: number): number {
  return 64 * Math.ceil(bytes / 64);
}
