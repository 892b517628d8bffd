/** A copy of a typed array with another length: cut short, or padded with zeros. */
export function resized<
  T extends Int32Array | Uint32Array | Float32Array | Float64Array | Uint8Array,
>(
  array: T,
  length: number,
): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(length < array.length ? array.subarray(0, length) : array);
  return copy;
}
