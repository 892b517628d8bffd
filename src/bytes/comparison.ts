/** Compares two runs of bytes, eight at a time. */
export class Comparison {
  readonly #a: DataView;
  readonly #b: DataView;

  constructor(private readonly a: Uint8Array, private readonly b: Uint8Array) {
    [this.#a, this.#b] = [a, b].map(({ buffer, byteOffset, length }) =>
      new DataView(buffer, byteOffset, length)
    );
  }

  /** The first place in `a` from `at` up to `end` at which `b`, `shift` further on, differs, or else `end`. */
  mismatch(at: number, end: number, shift = 0): number {
    const a = this.#a;
    const b = this.#b;
    for (; at + 8 <= end; at += 8) {
      const low = a.getInt32(at, true) ^ b.getInt32(at + shift, true);
      if ((low | (a.getInt32(at + 4, true) ^ b.getInt32(at + shift + 4, true))) !== 0) break;
    }
    while (at < end && this.a[at] === this.b[at + shift]) at++;
    return at;
  }
}
