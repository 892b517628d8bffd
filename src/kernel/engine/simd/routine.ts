import {
  type Code,
  doWhile,
  type Local,
  type Locals,
  type Routine,
  when,
  whileDo,
} from "../../../wasm/encoder.ts";
import { fromLanes, i32, i32x4, int, v128 } from "../../../wasm/instructions.ts";
import { lanesOf } from "../../../wasm/lane_table.ts";
import type { ItemType, Step } from "../../formula/formula.ts";
import { isRepeated, madeBy, operandsOf } from "../groups.ts";
import { END, SPAN_MASK } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { loadFour, storeFour } from "./items.ts";
import { VectorCode } from "./vector_code.ts";
import { WalkCode } from "./walk_code.ts";

/** Some steps as one function of a run's base. It computes the spans that are listed at `spans`. */
export function routineOf(steps: readonly Step[], setting: Setting, spans: number): Routine {
  return {
    parameters: ["i32"],
    body: (locals, base) => new RoutineCode(steps, setting, locals, base).whole(spans),
  };
}

class RoutineCode {
  /** The steps to take, and the values of earlier tasks, which are in registers. */
  readonly #steps: Step[] = [];
  readonly #given = new Set<Step>();
  /** The steps whose values later tasks need. */
  readonly #kept: Step[] = [];
  readonly #code: VectorCode;
  readonly #walks: WalkCode;
  readonly #span: Local;
  /** The first row of a turn within its span, and the position of the span's first. */
  readonly #row: Local;
  readonly #first: Local;
  /** The bits of the mask for a turn. */
  readonly #bits: Local;
  /** By offset in a span: the address that is there. */
  readonly #addresses = new Map<number, Local>();
  /** By report: the address of its list's end. */
  readonly #ends = new Map<Step, Local>();

  constructor(
    own: readonly Step[],
    private readonly setting: Setting,
    private readonly locals: Locals,
    private readonly base: Local,
  ) {
    this.#code = new VectorCode(setting, locals, base);
    this.#span = locals.add("i32");
    this.#row = locals.add("i32");
    this.#first = locals.add("i32");
    this.#bits = locals.add("i32");
    this.#walks = new WalkCode(this.#code, setting, locals, base, this.#row);
    this.#choose(own);
    for (const step of own) if (step.op === "report") this.#ends.set(step, locals.add("i32"));
  }

  whole(spans: number): Code {
    const { base, setting: { memory, offsetOf } } = this;
    const [span, row, first] = [this.#span, this.#row, this.#first];
    const rows = this.locals.add("i32");
    const uniform = this.#steps.filter((step) => step.uniform);
    const varying = this.#steps.length - uniform.length;
    const walks = this.#steps.some(({ op }) => op === "walk");
    // Each step is taken for several vectors in a row, so that none waits for the one before it.
    const widest = walks ? 1 : Math.max(1, Math.min(8, Math.floor(640 / varying)));
    const loops = [...new Set([widest, 1])].map((vectors) =>
      whileDo(i32.lt_u(i32.add(row, int(4 * (vectors - 1))), rows), this.#turn(vectors))
    );
    const ends = [...this.#ends];
    return [
      this.#code.prologue(uniform),
      walks ? this.#walks.prologue() : [],
      ends.map(([step, end]) => end.set(i32.add(base, int(offsetOf(step)!)))),
      span.set(i32.add(base, int(spans))),
      doWhile([
        row.set(int(0)),
        rows.set(i32.load(0, span)),
        Array.from(this.#addresses, ([offset, address]) => address.set(i32.load(offset, span))),
        loops,
        first.set(i32.add(first, row)),
        span.set(i32.add(span, int(memory.spanBytes))),
      ], i32.load(0, span)),
      ends.map(([, end]) => i32.store(0, end, int(END))),
    ];
  }

  /** Keeps the steps that something needs, and adds those of earlier tasks that are taken again. */
  #choose(own: readonly Step[]): void {
    const made = new Set(madeBy(own));
    const seen = new Set<Step>();
    const need = (step: Step): void => {
      if (seen.has(step)) return;
      seen.add(step);
      if (!isRepeated(step)) {
        if (!made.has(step)) this.#given.add(step);
        return;
      }
      step.operands.forEach(need);
      this.#steps.push(step);
    };
    for (const step of own) {
      if (isRepeated(step)) {
        if (this.setting.offsetOf(step) !== undefined) need(step);
        continue;
      }
      madeBy([step]).flatMap(operandsOf).forEach(need);
      if (step.op !== "store") this.#steps.push(step);
    }
    for (const store of own.filter(({ op }) => op === "store")) {
      this.#steps.splice(this.#placeFor(store), 0, store);
    }
    for (const step of made) if (this.setting.offsetOf(step) !== undefined) this.#kept.push(step);
  }

  /** A store comes as soon as it can, which frees the processor's registers: after its value and its column's load. */
  #placeFor(step: Step): number {
    const waitsFor = (earlier: Step): boolean =>
      madeBy([earlier]).includes(step.operands[0]) ||
      earlier.op === "column" && earlier.value === step.value;
    return this.#steps.findLastIndex(waitsFor) + 1;
  }

  #turn(vectors: number): Code {
    const code = this.#code;
    const { masked } = this.setting.formula.variant;
    const inEach = (write: (n: number) => Code): Code =>
      Array.from({ length: vectors }, (_, n) => write(n));
    const position = i32.add(this.base, i32.shl(i32.add(this.#first, this.#row), int(2)));
    const offsetOf = (step: Step, n: number): number => this.setting.offsetOf(step)! + 16 * n;
    return [
      Array.from(
        this.#given,
        (step) => inEach((n) => code.localOf(step, n).set(v128.load(offsetOf(step, n), position))),
      ),
      masked ? this.#loadMask() : [],
      this.#steps.map((step) => {
        if (step.uniform) return [];
        if (step.op !== "store" || !masked) return inEach((n) => this.#take(step, n));
        // Mostly all the rows of a turn take part, and then nothing has to be blended.
        const all = int(2 ** (4 * vectors) - 1);
        const blended = inEach((n) => this.#blend(step, n));
        return when(
          i32.ne(i32.and(this.#bits, all), all),
          blended,
          inEach((n) => this.#take(step, n)),
        );
      }),
      this.#kept.filter(({ op }) => op !== "report").map((step) =>
        inEach((n) => v128.store(offsetOf(step, n), position, code.localOf(step, n)))
      ),
      this.#row.set(i32.add(this.#row, int(4 * vectors))),
    ];
  }

  /** One step for the nth vector of a turn. */
  #take(step: Step, n: number): Code {
    const { formula, memory } = this.setting;
    const code = this.#code;
    switch (step.op) {
      case "column": {
        const { storage, width } = formula.recording.columns[step.value].field;
        const address = this.#rowAddress(memory.inputAt(step.value), width);
        return code.localOf(step, n).set(loadFour(storage as ItemType, 4 * width * n, address));
      }
      case "store": {
        const { width } = formula.recording.columns[step.value].field;
        const address = this.#rowAddress(memory.outputAt(step.value), width);
        return storeFour(width, 4 * width * n, address, code.localOf(step.operands[0], n));
      }
      case "takesPart":
        return code.localOf(step, n).set(this.#takesPart(n));
      case "report":
        return this.#report(step, n);
      case "walk":
        return this.#walks.walk(step);
      default:
        return code.compute(step, n);
    }
  }

  #addressAt(offset: number): Local {
    if (!this.#addresses.has(offset)) this.#addresses.set(offset, this.locals.add("i32"));
    return this.#addresses.get(offset)!;
  }

  #rowAddress(offset: number, width: number): Code {
    return i32.add(this.#addressAt(offset), i32.shl(this.#row, int(Math.log2(width))));
  }

  /** A turn of eight vectors starts at a whole byte, so a word always has all of a turn's bits. */
  #loadMask(): Code {
    const row = this.#row;
    const word = i32.load(0, i32.add(this.#addressAt(4 * SPAN_MASK), i32.shr_u(row, int(3))));
    return this.#bits.set(i32.shr_u(word, i32.and(row, int(7))));
  }

  /** Each lane's copy of the bits is shifted so that two more shifts spread its row's bit. */
  #takesPart(n: number): Code {
    const staggered = i32x4.mul(i32x4.splat(this.#bits), fromLanes((lane) => int(8 >> lane)));
    return i32x4.shr_s(i32x4.shl(staggered, int(28 - 4 * n)), int(31));
  }

  /** A store that keeps the values of the rows which take no part. */
  #blend({ value, operands }: Step, n: number): Code {
    const { storage, width } = this.setting.formula.recording.columns[value].field;
    const address = this.#rowAddress(this.setting.memory.outputAt(value), width);
    const old = loadFour(storage as ItemType, 4 * width * n, address);
    const blend = this.locals.add("v128");
    return [
      blend.set(v128.bitselect(this.#code.localOf(operands[0], n), old, this.#takesPart(n))),
      storeFour(width, 4 * width * n, address, blend),
    ];
  }

  /** Writes four positions every time, and keeps those that hold: a branch would be mispredicted. */
  #report(step: Step, n: number): Code {
    const end = this.#ends.get(step)!;
    const bits = this.locals.add("i32");
    const position = i32.add(i32.add(this.#first, this.#row), int(4 * n));
    return [
      bits.set(i32x4.bitmask(this.#code.localOf(step.operands[0], n))),
      v128.store(0, end, i32x4.add(lanesOf(bits), i32x4.splat(position))),
      end.set(i32.add(end, i32.shl(i32.popcnt(bits), int(2)))),
    ];
  }
}
