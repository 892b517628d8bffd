/** A turn by quarters or a mirroring, as a 3 × 3 matrix by rows, and then a shift. */
export interface Transform {
  readonly rotation: readonly number[];
  readonly translation: readonly number[];
}

export const IDENTITY: Transform = {
  rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  translation: [0, 0, 0],
};

/** The transform that applies `inner` and then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  const row = (i: number, x: number, y: number, z: number): number =>
    outer.rotation[3 * i] * x + outer.rotation[3 * i + 1] * y + outer.rotation[3 * i + 2] * z + 0;
  const r = inner.rotation;
  const [x, y, z] = inner.translation;
  return {
    rotation: r.map((_, n) => row(n / 3 | 0, r[n % 3], r[3 + n % 3], r[6 + n % 3])),
    translation: outer.translation.map((shift, i) => shift + row(i, x, y, z)),
  };
}

/** The matrix that a file packs into a byte, or `undefined` if the byte stands for none. */
export function unpackRotation(byte: number): number[] | undefined {
  const first = byte & 3;
  const second = byte >> 2 & 3;
  if ((byte & 127) !== byte || first === 3 || second === 3 || first === second) return undefined;
  return [first, second, 3 - first - second].flatMap((column, row) =>
    [0, 1, 2].map((i) => i !== column ? 0 : byte >> (4 + row) & 1 ? -1 : 1)
  );
}
