import { Battle } from "./battle.ts";

/** A battle so far, fought again in a second registry from nothing but its size, seed and orders. */
export class Replay {
  readonly copy: Battle;
  /** The steps that the battle had made, and its checksum then. */
  readonly steps: number;
  readonly expected: number;
  readonly #orders: Battle["log"];

  constructor(battle: Battle) {
    this.copy = new Battle(battle.size, battle.clock.seed);
    this.steps = battle.clock.step;
    this.expected = battle.checksum();
    this.#orders = [...battle.log];
  }

  /** Gives the orders that are due and makes a step. It returns false once it has caught up. */
  advance(): boolean {
    const { copy } = this;
    while (this.#orders[0]?.step === copy.clock.step) copy.give(this.#orders.shift()!.order);
    if (copy.clock.step === this.steps) return false;
    copy.step();
    return true;
  }
}
