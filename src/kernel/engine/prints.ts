import { joinWords } from "../../memory/handle_words.ts";
import type { Views } from "../../memory/views.ts";
import type { Keeper, Printing, PrintLog, StoredType } from "../formula/log.ts";

/** A call of `print` logs for this many entities of a run. */
const MOST_PRINTS = 20;

/** Notes what each entity prints, and logs it once the run is over. */
export class Prints implements Keeper {
  /** By call of `print`: how often it has printed. */
  readonly #counts: number[] = [];
  readonly #lines: unknown[][] = [];

  constructor(private readonly log: PrintLog) {}

  keep(views: Views, start: number, end: number): void {
    const { effects, firsts, bytes } = this.log;
    const counts = this.#counts;
    for (let record = start; record < end; record += bytes) {
      for (let lane = 0; lane < 4; lane++) {
        for (let call = 0; call < effects.length; call++) {
          const at = (record >> 2) + 4 * firsts[call] + lane;
          if (views.i32[at] === 0 || counts[call] === MOST_PRINTS) continue;
          counts[call] = (counts[call] ?? 0) + 1;
          this.#lines.push(lineOf(effects[call], views, at));
        }
      }
    }
  }

  /** It comes last of all in a run, since `console.log` may be the user's own. */
  apply(): void {
    if (this.#lines.length === 0) return;
    this.#counts.length = 0;
    for (const line of this.#lines.splice(0)) console.log("%s", ...line);
  }
}

function lineOf({ label, types }: Printing, views: Views, at: number): unknown[] {
  const { i32 } = views;
  const next = (): number => {
    at += 4;
    return at;
  };
  const valueOf = (type: StoredType): number | boolean | string => {
    if (typeof type !== "string") return type[i32[next()]];
    if (type === "entity") return joinWords(i32[next()], i32[next()])[0];
    return type === "bool" ? i32[next()] !== 0 : views[type][next()];
  };
  const entity = valueOf("entity");
  const values = types.map((axes) => {
    if (axes.length === 1) return valueOf(axes[0]);
    return Object.fromEntries(axes.map((type, axis) => ["xyz"[axis], valueOf(type)]));
  });
  return [`${label} (entity ${entity})`, ...values];
}
