// A handle is a float64, and kernels compute with its two 32-bit words. Both ways go through one shared
// array, which the caller reads at once: a call that took or returned the number itself might box it.

const handle = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => handle.buffer)());

/** An array whose only item is the handle that two words make. */
export function joinWords(low: number, high: number): Float64Array {
  words[0] = low;
  words[1] = high;
  return handle;
}

/** An array of the low and the high word of an item. */
export function splitItem(items: Float64Array, index: number): Int32Array {
  handle[0] = items[index];
  return words;
}
