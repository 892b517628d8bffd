import type { Field } from "../schema/field.ts";

/** Which columns carry over from one layout to another, and which are new. */
export class Transfer {
  /** For each bank and each column of the origin: its ordinal in the destination, or -1. */
  declare readonly bank4: number[];
  declare readonly bank8: number[];
  declare readonly bank2: number[];
  declare readonly bank1: number[];
  declare readonly refs: number[];
  /** Fields of the destination that the origin lacks, and their defaults. */
  declare readonly added: readonly Field[];
  declare readonly defaults: readonly unknown[];
  /** The number of columns that are new, or outside the 4-byte bank. */
  declare readonly rest: number;

  constructor(from: ColumnLayout, to: ColumnLayout) {
    const bank = (width: number): number[] =>
      Array.from(
        from.fields.filter((field) => field.width === width),
        ({ id }) => to.ordinals[id] ?? -1,
      );
    this.bank4 = bank(4);
    this.bank8 = bank(8);
    this.bank2 = bank(2);
    this.bank1 = bank(1);
    this.refs = bank(0);
    this.added = to.fields.filter((field) => !from.fields.includes(field));
    this.defaults = this.added.map((field) => field.initial);
    this.rest = from.fields.length - this.bank4.length + this.added.length;
  }
}

/** Where each of some fields is among its like. Tables that differ only in tags can share one. */
export class ColumnLayout {
  /** By field id: its place among the columns of its width, or -1. */
  readonly ordinals: Int32Array;
  /** By width in bytes: the number of columns. Width 0 is for strings and objects. */
  readonly counts: number[] = new Array(9).fill(0);
  readonly numeric: readonly Field[];
  readonly defaults: readonly unknown[];
  readonly refDefaults: readonly unknown[];
  #within: Transfer | undefined;

  constructor(readonly fields: readonly Field[]) {
    this.ordinals = new Int32Array(fields.reduce((end, { id }) => Math.max(end, id + 1), 0)).fill(
      -1,
    );
    for (const { id, width } of fields) this.ordinals[id] = this.counts[width]++;
    this.numeric = fields.filter(({ width }) => width > 0);
    this.defaults = this.numeric.map(({ initial }) => initial);
    this.refDefaults = fields.filter(({ width }) => width === 0).map(({ initial }) => initial);
  }

  transferTo(other: ColumnLayout): Transfer {
    if (other !== this) return new Transfer(this, other);
    this.#within ??= new Transfer(this, this);
    return this.#within;
  }
}
