import { element, show } from "../../page/page.ts";
import type { Battle } from "../battle.ts";
import { Totals } from "../components.ts";
import { Replay } from "../replay.ts";
import { Selected } from "./controls.ts";

/** How long a replay works between two frames. */
const SLICE_MS = 60;

const count = (value: number): string => value.toLocaleString("en");
const hex = (checksum: number): string => checksum.toString(16).padStart(8, "0");

export function showBattle({ world, armies, missiles, clock, log }: Battle): void {
  ["red", "blue"].forEach((side, index) => {
    const { units, totals } = armies[index];
    const { reserves, losses } = world.get(totals, Totals);
    const left = units.size + reserves;
    show(side, `${count(units.size)} + ${count(reserves)}`);
    element<HTMLProgressElement>(`${side}-bar`).value = left / (left + losses);
    if (left === 0) show("message", `The ${side} army has fallen.`);
  });
  show("arrows", missiles.size);
  show("selected", world.query(Selected).size);
  show("steps", clock.step);
  show("orders", log.length);
}

/** Starts and stops a replay, which runs in slices so that the page stays alive. */
export class ReplayButton {
  readonly #button = element<HTMLButtonElement>("replay");
  #replay: Replay | undefined;

  constructor(battle: Battle) {
    this.#button.disabled = false;
    this.#button.onclick = () => {
      if (this.isRunning) show("verdict", "The replay was stopped.");
      this.#switchTo(this.isRunning ? undefined : new Replay(battle));
    };
  }

  get isRunning(): boolean {
    return this.#replay !== undefined;
  }

  work(): void {
    const replay = this.#replay;
    if (replay === undefined) return;
    const deadline = performance.now() + SLICE_MS;
    while (replay.advance()) {
      if (performance.now() < deadline) continue;
      return show(
        "verdict",
        `Replaying step ${count(replay.copy.clock.step)} of ${count(replay.steps)}…`,
      );
    }
    const found = replay.copy.checksum();
    const agree = found === replay.expected;
    const verdict = `The checksums ${agree ? "agree" : "differ"} after ${
      count(replay.steps)
    } steps`;
    const both = `${hex(replay.expected)} here, and ${hex(found)} in the replay`;
    show("verdict", `${verdict}: ${both}.`, agree ? "good" : "bad");
    this.#switchTo(undefined);
  }

  #switchTo(replay: Replay | undefined): void {
    this.#replay = replay;
    this.#button.textContent = replay === undefined ? "Replay" : "Stop the replay";
  }
}
