import { resized } from "../../../memory/resized.ts";
import type { Views } from "../../../memory/views.ts";
import { type EntityRows, FieldFinder } from "../../../storage/columns.ts";
import type { Effect, Printing } from "../../formula/recording.ts";
import { END } from "../run_memory.ts";

/** A call of `print` logs for this many entities of a run. */
const MOST_PRINTS = 20;

/** Notes what each entity adds to others and prints, and does both once the run is over. */
export class Effects {
  /** In threes: the index of an effect, the target's slot, and the bits of the amount. */
  #log = new Int32Array(0);
  #floats = new Float32Array(0);
  #length = 0;
  /** By effect: where its field is, how many operands it has, and how often it has printed. */
  readonly #finders: (FieldFinder | undefined)[];
  readonly #sizes: Int32Array;
  readonly #prints: Int32Array;
  readonly #lines: unknown[][] = [];

  constructor(private readonly effects: readonly Effect[]) {
    this.#finders = effects.map((effect) =>
      "target" in effect ? new FieldFinder(effect.target) : undefined
    );
    this.#sizes = Int32Array.from(effects, ({ values }) => 1 + values.length);
    this.#prints = new Int32Array(effects.length);
  }

  /**
   * Takes the effects of the positions that are listed from `list` on, one entity at a time.
   * `registers` has the first word of the condition and then of the values of each effect.
   */
  note(views: Views, n: number, list: number, registers: Int32Array): void {
    const { i32 } = views;
    const finders = this.#finders;
    const sizes = this.#sizes;
    this.#reserve(3 * n * finders.length);
    const log = this.#log;
    let length = this.#length;
    for (let at = list; i32[at] !== END; at++) {
      const position = i32[at];
      for (let e = 0, first = 0; e < finders.length; first += sizes[e++]) {
        if (i32[registers[first] + position] === 0) continue;
        if (finders[e] === undefined) this.#print(e, views, position, registers, first + 1);
        else {
          log[length] = e;
          log[length + 1] = i32[registers[first + 1] + position];
          log[length + 2] = i32[registers[first + 2] + position];
          length += 3;
        }
      }
    }
    this.#length = length;
  }

  /** Adds the amounts, in the order in which they were noted. */
  apply(entities: EntityRows): void {
    const log = this.#log;
    const floats = this.#floats;
    const finders = this.#finders;
    for (let at = 0, end = this.#length; at < end; at += 3) {
      finders[log[at]]!.add(entities, log[at + 1], log, floats, at + 2);
    }
    for (let e = 0; e < finders.length; e++) finders[e]?.release();
    this.#length = 0;
  }

  /** Logs the lines. It comes last of all, since `console.log` may be the user's own. */
  flush(): void {
    if (this.#lines.length === 0) return;
    this.#prints.fill(0);
    for (const line of this.#lines.splice(0)) console.log("%s", ...line);
  }

  #reserve(words: number): void {
    if (this.#length + words <= this.#log.length) return;
    this.#log = resized(this.#log, 2 * (this.#length + words));
    this.#floats = new Float32Array(this.#log.buffer);
  }

  #print(
    effect: number,
    { i32, u32, f32 }: Views,
    position: number,
    registers: Int32Array,
    first: number,
  ): void {
    if (this.#prints[effect] === MOST_PRINTS) return;
    this.#prints[effect]++;
    const { label, types } = this.effects[effect] as Printing;
    const next = (): number => registers[first++] + position;
    const valueOf = (type: Printing["types"][number][number]): number | boolean => {
      if (type === "entity") {
        return new Float64Array(Int32Array.of(i32[next()], i32[next()]).buffer)[0];
      }
      if (type === "bool") return i32[next()] !== 0;
      return { i32, u32, f32 }[type][next()];
    };
    const entity = valueOf("entity");
    const values = types.map((axes) => {
      if (axes.length === 1) return valueOf(axes[0]);
      return Object.fromEntries(axes.map((type, axis) => ["xyz"[axis], valueOf(type)]));
    });
    this.#lines.push([`${label} (entity ${entity})`, ...values]);
  }
}
