import { Views } from "../../../memory/views.ts";
import type { ComponentField } from "../../../schema/component.ts";
import { type EntityRows, FieldFinder } from "../../../storage/columns.ts";
import { END } from "../run_memory.ts";

/** Notes what each entity adds to one field of others, and adds it all once the run is over. */
export class Additions {
  /** In pairs: the target's slot, and the bits of the amount. */
  #log = new Views(new ArrayBuffer(0));
  #length = 0;
  readonly #finder: FieldFinder;

  constructor(target: ComponentField) {
    this.#finder = new FieldFinder(target);
  }

  /**
   * Takes the additions of the positions that are listed from `list` on, one entity at a time.
   * `registers` has for each call of `addTo` the first word of its condition, slot and amount.
   */
  note({ i32 }: Views, n: number, list: number, registers: Int32Array): void {
    this.#reserve(n * registers.length);
    const log = this.#log.i32;
    this.#length = registers.length === 3
      ? noteOne(i32, list, registers[1], registers[2], log, this.#length)
      : noteSeveral(i32, list, registers, log, this.#length);
  }

  end(entities: EntityRows): void {
    this.#finder.add(entities, this.#log, this.#length);
    this.#finder.release();
    this.#length = 0;
  }

  #reserve(words: number): void {
    const { i32 } = this.#log;
    if (this.#length + words <= i32.length) return;
    this.#log = new Views(new ArrayBuffer(8 * (this.#length + words)));
    this.#log.i32.set(i32);
  }
}

/** With one call of `addTo`, every position that is listed has made it. */
function noteOne(
  i32: Int32Array,
  list: number,
  slots: number,
  amounts: number,
  log: Int32Array,
  length: number,
): number {
  for (let position = i32[list]; position !== END; position = i32[list = (list + 1) | 0]) {
    log[length] = i32[(slots + position) | 0];
    log[length | 1] = i32[(amounts + position) | 0];
    length = (length + 2) | 0;
  }
  return length;
}

function noteSeveral(
  i32: Int32Array,
  list: number,
  registers: Int32Array,
  log: Int32Array,
  length: number,
): number {
  for (let at = list; i32[at] !== END; at++) {
    for (let call = 0; call < registers.length; call += 3) {
      log[length] = i32[registers[call + 1] + i32[at]];
      log[length + 1] = i32[registers[call + 2] + i32[at]];
      // A condition is all ones or all zeros, so the pair is kept or written over.
      length += i32[registers[call] + i32[at]] & 2;
    }
  }
  return length;
}
