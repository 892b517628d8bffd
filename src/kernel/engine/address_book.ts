// Where a kernel finds the fields of other entities at home. Each label has a row, after one of zeros that
// stands for the dead:
//
//   row   [ the address of each column that it reads | -1 for each term | the address of each that it adds to ]
//
// A word is 0 where the table lacks that field or term.

import { aligned, type Views } from "../../memory/views.ts";
import type { ComponentField } from "../../schema/component.ts";
import { addressOfRow, type EntityRows, type StoredTable } from "../../storage/columns.ts";
import { copyItems } from "../../wasm/moves.ts";
import type { Node } from "../formula/node.ts";
import { isOverwritten, type Recording } from "../formula/recording.ts";

/** The words of a row, which a routine loads four at a time. */
export function rowWords({ fetched, terms, targets }: Recording): number {
  return (fetched.length + terms.length + targets.length + 3) & ~3;
}

/** The word of a row that a `"get"`, a `"has"` or a `"target"` reads. */
export function wordOf({ fetched, terms }: Recording, { op, value }: Node): number {
  if (op === "get") return value;
  return op === "has" ? fetched.length + value : fetched.length + terms.length + value;
}

/** That of one kernel for one registry. It is made again only when a table has moved. */
export class AddressBook {
  #words = new Int32Array(0);
  #moves = -1;
  /** The columns that the kernel overwrites, and so shows from a copy. In threes: the word, the label and the width. */
  readonly #overwritten: number[] = [];

  constructor(private readonly recording: Recording) {}

  /** Brings it up to date, and returns what it takes in a run's memory, with the copies. */
  update({ tables: { byLabel, moves } }: EntityRows): number {
    if (moves !== this.#moves) this.#describe(byLabel);
    this.#moves = moves;
    const overwritten = this.#overwritten;
    let bytes = aligned(this.#words.byteLength);
    for (let i = 0; i < overwritten.length; i += 3) {
      bytes += aligned(byLabel[overwritten[i + 1]].length * overwritten[i + 2]);
    }
    return bytes;
  }

  /** Writes it at an address, and the copies after it. */
  write({ tables: { byLabel } }: EntityRows, { i32 }: Views, address: number): void {
    const words = this.#words;
    const overwritten = this.#overwritten;
    let copy = address + aligned(words.byteLength);
    i32.set(words, address >> 2);
    for (let i = 0; i < overwritten.length; i += 3) {
      const bytes = byLabel[overwritten[i + 1]].length * overwritten[i + 2];
      copyItems(i32, words[overwritten[i]] >> 2, (bytes + 3) >> 2, i32, copy >> 2);
      i32[(address >> 2) + overwritten[i]] = copy;
      copy += aligned(bytes);
    }
  }

  #describe(byLabel: readonly StoredTable[]): void {
    const { recording } = this;
    const { fetched, terms, targets } = recording;
    const size = rowWords(recording);
    const copied = fetched.map((column) => isOverwritten(recording, column));
    this.#words = new Int32Array(size * (1 + byLabel.length));
    this.#overwritten.length = 0;
    byLabel.forEach((table, label) => {
      if (table.capacity === 0) return;
      const first = size * (1 + label);
      const columnOf = ({ field }: ComponentField): number =>
        table.hasField(field) ? addressOfRow(table, field, 0) : 0;
      const has = terms.map((term) => table.includes(term) ? -1 : 0);
      this.#words.set([...fetched.map(columnOf), ...has, ...targets.map(columnOf)], first);
      fetched.forEach(({ field }, n) => {
        if (copied[n] && table.hasField(field)) {
          this.#overwritten.push(first + n, label, field.width);
        }
      });
    });
  }
}
