import { Room } from "../../memory/room.ts";
import { aligned, Views } from "../../memory/views.ts";
import type { Internals } from "../../registry/internals.ts";
import { copyItems } from "../../wasm/moves.ts";
import type { Keeper } from "../formula/log.ts";

/** The records of one log, copied from piece after piece until the run is over. */
export abstract class KeptRecords implements Keeper {
  views: Views = new Views(new ArrayBuffer(0));
  words = 0;
  readonly #room = new Room();

  abstract apply(internals: Internals): void;

  keep({ i32 }: Views, start: number, end: number): void {
    const count = (end - start) >> 2;
    if (this.words + count > this.#room.capacity) this.#refit(2 * (this.words + count));
    copyItems(i32, start >> 2, count, this.views.i32, this.words);
    this.words += count;
  }

  clear(): void {
    const { words } = this;
    this.words = 0;
    this.#refit(words);
  }

  #refit(words: number): void {
    if (!this.#room.refit(words)) return;
    const kept = this.views.i32.subarray(0, this.words);
    this.views = new Views(new ArrayBuffer(aligned(4 * this.#room.capacity)));
    this.views.i32.set(kept);
  }
}
