import { Room } from "../../memory/room.ts";
import type { Internals } from "../../registry/internals.ts";
import type { ComponentField } from "../../schema/component.ts";
import { type EntityRows, writeWords } from "../../storage/columns.ts";
import type { ClaimLog } from "../formula/log.ts";
import { KeptRecords } from "./kept_records.ts";

/** From a claim's first word to its others, in a record. */
const PRIORITY = 4;
const LOW = 8;
const HIGH = 12;

/** The claims of a run. Who wins does not depend on their order. */
export class Claims extends KeptRecords {
  /** Each field that is claimed, with the first word in a record of each call that claims it. */
  readonly #fields: { column: ComponentField; firsts: number[] }[] = [];
  /** By slot: one more than the first word of the best claim so far. It is all 0 between runs. */
  #best = new Int32Array(0);
  readonly #slots = new Room();

  constructor(private readonly log: ClaimLog) {
    super();
    log.effects.forEach(({ column }, n) => {
      const known = this.#fields.find((each) => each.column.field === column.field);
      if (known === undefined) this.#fields.push({ column, firsts: [4 * log.firsts[n]] });
      else known.firsts.push(4 * log.firsts[n]);
    });
  }

  apply({ rows: entities }: Internals): void {
    if (this.words === 0) return this.clear();
    if (this.#slots.refit(entities.handles.live.length)) {
      this.#best = new Int32Array(this.#slots.capacity);
    }
    for (let f = 0; f < this.#fields.length; f++) {
      const { column, firsts } = this.#fields[f];
      for (let n = 0; n < firsts.length; n++) this.#compete(firsts[n]);
      for (let n = 0; n < firsts.length; n++) this.#award(entities, column, firsts[n]);
    }
    this.clear();
  }

  #compete(first: number): void {
    const { views: { i32 }, words, log: { bytes } } = this;
    const best = this.#best;
    for (let record = first; record < words; record += bytes >> 2) {
      for (let at = record; at < record + 4; at++) {
        const slot = i32[at];
        if (slot !== 0 && (best[slot] === 0 || this.#beats(at, best[slot] - 1))) {
          best[slot] = at + 1;
        }
      }
    }
  }

  /** Handles are not negative, so they are in the order of their bits. */
  #beats(claim: number, other: number): boolean {
    const { f32, u32 } = this.views;
    if (f32[claim + PRIORITY] !== f32[other + PRIORITY]) {
      return f32[claim + PRIORITY] < f32[other + PRIORITY];
    }
    const word = u32[claim + HIGH] === u32[other + HIGH] ? LOW : HIGH;
    return u32[claim + word] < u32[other + word];
  }

  #award(entities: EntityRows, column: ComponentField, first: number): void {
    const { views: { i32 }, words, log: { bytes } } = this;
    const best = this.#best;
    for (let record = first; record < words; record += bytes >> 2) {
      for (let at = record; at < record + 4; at++) {
        if (best[i32[at]] !== at + 1) continue;
        writeWords(entities, i32[at], column, i32[at + LOW], i32[at + HIGH]);
        best[i32[at]] = 0;
      }
    }
  }
}
