import type { Views } from "../../../memory/views.ts";
import type { Printing } from "../../formula/recording.ts";
import { END } from "../run_memory.ts";

/** A call of `print` logs for this many entities of a run. */
const MOST_PRINTS = 20;

/** Notes what each entity prints, and logs it once the run is over. */
export class Prints {
  /** By call of `print`: how often it has printed. */
  readonly #counts: Int32Array;
  readonly #lines: unknown[][] = [];

  constructor(private readonly calls: readonly Printing[]) {
    this.#counts = new Int32Array(calls.length);
  }

  /**
   * Takes the lines of the positions that are listed from `list` on, one entity at a time.
   * `registers` has for each call the first word of its condition and then of each of its values.
   */
  note(views: Views, _: number, list: number, registers: Int32Array): void {
    const { calls } = this;
    for (let at = list; views.i32[at] !== END; at++) {
      const position = views.i32[at];
      for (let call = 0, first = 0; call < calls.length; first += 1 + calls[call++].values.length) {
        if (views.i32[registers[first] + position] === 0 || this.#counts[call] === MOST_PRINTS) {
          continue;
        }
        this.#counts[call]++;
        this.#lines.push(lineOf(calls[call], views, position, registers.subarray(first + 1)));
      }
    }
  }

  /** It comes last of all in a run, since `console.log` may be the user's own. */
  flush(): void {
    if (this.#lines.length === 0) return;
    this.#counts.fill(0);
    for (const line of this.#lines.splice(0)) console.log("%s", ...line);
  }
}

function lineOf(
  { label, types }: Printing,
  views: Views,
  position: number,
  registers: Int32Array,
): unknown[] {
  const { i32 } = views;
  let used = 0;
  const next = (): number => registers[used++] + position;
  const valueOf = (type: Printing["types"][number][number]): number | boolean => {
    if (type === "entity") {
      return new Float64Array(Int32Array.of(i32[next()], i32[next()]).buffer)[0];
    }
    return type === "bool" ? i32[next()] !== 0 : views[type][next()];
  };
  const entity = valueOf("entity");
  const values = types.map((axes) => {
    if (axes.length === 1) return valueOf(axes[0]);
    return Object.fromEntries(axes.map((type, axis) => ["xyz"[axis], valueOf(type)]));
  });
  return [`${label} (entity ${entity})`, ...values];
}
