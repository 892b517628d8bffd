import { NumberIndex } from "../collections/number_index.ts";
import { PairIndex } from "../collections/pair_index.ts";
import { handlesOf, type Sheet, type SheetHead } from "./sheets.ts";

/** Some rows that follow each other in a sheet of the base, or, with `sheet` -1, some new rows. */
export interface Run {
  readonly sheet: number;
  readonly start: number;
  count: number;
}

/** What makes a sheet of one snapshot the same sheet in another. */
export function signatureOf({ role, terms, rows }: SheetHead): string {
  return JSON.stringify([role, terms, rows]);
}

/** The columns that tell a sheet's rows apart: the handle, or a link's two. */
export function keyCount({ role }: SheetHead): number {
  return role === "links" ? 2 : 1;
}

/**
 * For each later sheet, where its rows were among the earlier. `twinOf` gives the earlier sheet that has
 * the same keys in the same rows, or -1. A row of the base is used once at most, which is what lets a
 * reader bound the size of its result.
 */
export function traceRows(
  earlier: readonly Sheet[],
  later: readonly Sheet[],
  twinOf: (n: number) => number,
): Run[][] {
  const twins = later.map((_, n) => twinOf(n));
  const taken = new Set(twins);
  // By earlier sheet: the rows that have been found. It is absent once all are.
  const used = earlier.map(({ rows }, n) => taken.has(n) ? undefined : new Uint8Array(rows));
  const byKind = new Map(earlier.map((sheet, n) => [kindOf(sheet), n]));
  // Most rows stay in their place, so only the others are indexed and looked up.
  const stayed = later.map((sheet, n): Run[] => {
    if (twins[n] >= 0) return [{ sheet: twins[n], start: 0, count: sheet.rows }];
    const old = byKind.get(kindOf(sheet)) ?? -1;
    byKind.delete(kindOf(sheet));
    return used[old] === undefined ? [] : runsInPlace(earlier[old], old, sheet, used[old]);
  });
  const movers = new Map<string, Movers>();
  earlier.forEach((sheet, n) => {
    if (used[n] === undefined) return;
    if (!movers.has(familyOf(sheet))) movers.set(familyOf(sheet), new Movers());
    movers.get(familyOf(sheet))!.addUnused(sheet, n, used[n]);
  });
  return later.map((sheet, n) => fillGaps(sheet, stayed[n], movers.get(familyOf(sheet))));
}

/** The series of rows that have the same keys as those rows of an earlier sheet. */
function runsInPlace(old: Sheet, index: number, sheet: Sheet, used: Uint8Array): Run[] {
  const [first, second] = keysOf(sheet);
  const [oldFirst, oldSecond] = keysOf(old);
  const end = Math.min(old.rows, sheet.rows);
  const runs: Run[] = [];
  for (let row = 0; row < end; row++) {
    const start = row;
    while (row < end && first[row] === oldFirst[row] && second[row] === oldSecond[row]) row++;
    if (row === start) continue;
    runs.push({ sheet: index, start, count: row - start });
    used.fill(1, start, row);
  }
  return runs;
}

/** All the runs of a sheet, from those that stayed in place. */
function fillGaps(sheet: Sheet, stayed: readonly Run[], movers: Movers | undefined): Run[] {
  const [first, second] = keysOf(sheet);
  const runs: Run[] = [];
  const add = (from: number, start: number, count: number): void => {
    const last = runs.at(-1);
    if (last?.sheet === from && (from < 0 || last.start + last.count === start)) {
      last.count += count;
    } else runs.push({ sheet: from, start, count });
  };
  for (let row = 0, next = 0; row < sheet.rows;) {
    if (stayed[next]?.start === row) {
      const { sheet, count } = stayed[next++];
      add(sheet, row, count);
      row += count;
      continue;
    }
    const found = movers?.take(first[row], second[row]) ?? -1;
    if (found < 0) add(-1, 0, 1);
    else add(movers!.sheets[found], movers!.rows[found], 1);
    row++;
  }
  return runs;
}

/** The rows of one family of earlier sheets that did not stay in their place, by key. */
class Movers {
  readonly sheets: number[] = [];
  readonly rows: number[] = [];
  /** Each handle gets a number, so that a pair of them is a pair of integers. */
  readonly #numbers = new NumberIndex();
  readonly #byKeys = new PairIndex();
  #count = 0;

  addUnused(sheet: Sheet, index: number, used: Uint8Array): void {
    const [first, second] = keysOf(sheet);
    for (let row = used.indexOf(0); row >= 0; row = used.indexOf(0, row + 1)) {
      const a = this.#numbers.getOrInsert(first[row], this.#count++);
      const b = first[row] === second[row]
        ? a
        : this.#numbers.getOrInsert(second[row], this.#count++);
      this.#byKeys.set(a, b, this.rows.length);
      this.sheets.push(index);
      this.rows.push(row);
    }
  }

  /** The index in `sheets` and `rows` of the row with some keys, or -1. It is found only once. */
  take(first: number, second: number): number {
    const a = this.#numbers.get(first);
    if (a < 0) return -1;
    return this.#byKeys.delete(a, first === second ? a : this.#numbers.get(second));
  }
}

function keysOf(sheet: Sheet): [Float64Array, Float64Array] {
  return [handlesOf(sheet), handlesOf(sheet, keyCount(sheet) - 1)];
}

function kindOf({ role, terms }: SheetHead): string {
  return JSON.stringify([role, ...terms.map(({ name }) => name)]);
}

/** A row may move between the sheets of a family. */
function familyOf({ role, terms }: SheetHead): string {
  return role === "table" || terms.length === 0 ? role : `${role} ${terms[0].name}`;
}
