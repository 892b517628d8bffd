/** A repeatable stream of numbers in [0, 1): a Weyl sequence through an integer mixer. */
export function seeded(seed: number): () => number {
  return () => {
    let h = seed = (seed + 0x9e3779b9) | 0;
    h = Math.imul(h ^ h >>> 16, 0x85ebca6b);
    h = Math.imul(h ^ h >>> 13, 0xc2b2ae35);
    return ((h ^ h >>> 16) >>> 0) / 2 ** 32;
  };
}

/** The numbers from 0 to `count - 1`, in an order fixed by the seed. */
export function shuffled(count: number, seed: number): Int32Array {
  const random = seeded(seed), order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const j = Math.floor(random() * (i + 1));
    order[i] = order[j];
    order[j] = i;
  }
  return order;
}
