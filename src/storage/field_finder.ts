import type { NumericArray } from "../memory/numeric_type.ts";
import { resized } from "../memory/resized.ts";
import type { ComponentField } from "../schema/component.ts";
import type { EntityRows } from "./entity_rows.ts";
import type { StoredTable } from "./table.ts";

const UNKNOWN = -2;
const LACKS = -1;

/** Reads one field of many entities, or adds to it, by slot. It is good until {@linkcode release}. */
export class FieldFinder {
  /** By label: where the field's column starts in its bank, and the bank. A sparse set is under label 0. */
  #starts = new Int32Array(0);
  readonly #banks: (NumericArray | undefined)[] = [];
  readonly #known: number[] = [];
  /** The label that the last index was under. */
  #label = 0;

  constructor(private readonly column: ComponentField) {}

  /**
   * Writes to `words` from `to` on the value for each of `n` slots, or 0 for slot 0 and for an entity
   * that lacks the field. Of a handle it takes the low word, or else the high one.
   */
  read(
    entities: EntityRows,
    words: Int32Array,
    n: number,
    to: number,
    slots: number,
    high: boolean,
  ): void {
    const { component, field } = this.column;
    if (field.width === 4 && !component.sparse) {
      return this.#readWords(entities, words, n, to, slots);
    }
    for (let r = 0; r < n; r++) {
      const index = this.#indexOf(entities, words[slots + r]);
      const bank = this.#banks[this.#label];
      if (index < 0) words[to + r] = 0;
      else if (field.width < 8) words[to + r] = bank![index];
      else {
        handle[0] = bank![index];
        words[to + r] = halves[+high];
      }
    }
  }

  /** Adds to an entity's value the amount at an index, which is a float for a float and else an integer. */
  add(
    entities: EntityRows,
    slot: number,
    integers: Int32Array,
    floats: Float32Array,
    at: number,
  ): void {
    const index = this.#indexOf(entities, slot);
    if (index < 0) return;
    const table = this.#tableOf(entities, this.#label);
    const { kind, width } = this.column.field;
    // A site for each type, as a shared one would see eight kinds of array.
    if (kind === "f32") table.f32[index] += floats[at];
    else if (kind === "f64") table.f64[index] += floats[at];
    else if (width === 4) table.i32[index] += integers[at];
    else if (width === 2) table.u16[index] += integers[at];
    else table.u8[index] += integers[at];
  }

  /** Forgets the tables, which may move. */
  release(): void {
    while (this.#known.length > 0) {
      const label = this.#known.pop()!;
      this.#starts[label] = UNKNOWN;
      this.#banks[label] = undefined;
    }
  }

  #indexOf(entities: EntityRows, slot: number): number {
    if (slot === 0) return -1;
    const { component } = this.column;
    const { places } = entities.handles;
    const label = component.sparse ? 0 : places[2 * slot];
    const row = component.sparse ? entities.setOf(component).rowOf(slot) : places[2 * slot + 1];
    const known = label < this.#starts.length ? this.#starts[label] : UNKNOWN;
    const start = known === UNKNOWN ? this.#bind(entities, label) : known;
    this.#label = label;
    return start === LACKS || row < 0 ? -1 : start + row;
  }

  /** The usual case, which is twice as fast in a loop of its own. */
  #readWords(entities: EntityRows, words: Int32Array, n: number, to: number, slots: number): void {
    const { places } = entities.handles;
    this.#fit(entities);
    const starts = this.#starts;
    const banks = this.#banks;
    for (let r = 0; r < n; r++) {
      const at = words[(slots + r) | 0] << 1;
      const label = places[at];
      let start = starts[label];
      if (start === UNKNOWN) start = this.#bind(entities, label);
      words[(to + r) | 0] = at === 0 || start < 0
        ? 0
        : (banks[label] as Int32Array)[(start + places[at | 1]) | 0];
    }
  }

  #tableOf(entities: EntityRows, label: number): StoredTable {
    const { component } = this.column;
    return component.sparse ? entities.setOf(component).table : entities.tables.byLabel[label];
  }

  #fit({ tables: { byLabel } }: EntityRows): void {
    const { length } = this.#starts;
    if (length >= byLabel.length) return;
    this.#starts = resized(this.#starts, 2 * byLabel.length).fill(UNKNOWN, length);
    while (this.#banks.length < this.#starts.length) this.#banks.push(undefined);
  }

  #bind(entities: EntityRows, label: number): number {
    const { field } = this.column;
    const table = this.#tableOf(entities, label);
    this.#fit(entities);
    this.#known.push(label);
    this.#banks[label] = field.width === 4 ? table.i32 : table[field.storage!];
    this.#starts[label] = table.hasField(field) ? table.ordinals[field.id] * table.stride : LACKS;
    return this.#starts[label];
  }
}

const handle = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => handle.buffer)());
