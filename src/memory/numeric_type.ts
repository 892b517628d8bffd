/** The typed array that holds each numeric type. */
export interface NumericArrays {
  /** 32-bit float. */
  f32: Float32Array;
  /** 64-bit float. */
  f64: Float64Array;
  /** 8-bit signed integer. */
  i8: Int8Array;
  /** 8-bit unsigned integer. */
  u8: Uint8Array;
  /** 16-bit signed integer. */
  i16: Int16Array;
  /** 16-bit unsigned integer. */
  u16: Uint16Array;
  /** 32-bit signed integer. */
  i32: Int32Array;
  /** 32-bit unsigned integer. */
  u32: Uint32Array;
}

/** The name of a numeric type. */
export type NumericType = keyof NumericArrays;

/** A typed array of any numeric type. */
export type NumericArray = NumericArrays[NumericType];

interface NumericArrayClass {
  readonly name: string;
  readonly prototype: NumericArray;
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): NumericArray;
}

export const ARRAY_CLASSES: Readonly<Record<NumericType, NumericArrayClass>> = {
  f32: Float32Array,
  f64: Float64Array,
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
};

export function isNumericType(type: unknown): type is NumericType {
  return typeof type === "string" && Object.hasOwn(ARRAY_CLASSES, type);
}

/** The least and greatest value of an integer type, or `undefined` for a float. */
export function integerRange(type: NumericType): readonly [number, number] | undefined {
  if (type[0] === "f") return undefined;
  const values = 2 ** (8 * ARRAY_CLASSES[type].BYTES_PER_ELEMENT);
  return type[0] === "u" ? [0, values - 1] : [-values / 2, values / 2 - 1];
}
