import {
  type Code,
  doWhile,
  type Local,
  type Locals,
  type Routine,
  when,
  whileDo,
} from "../../../wasm/encoder.ts";
import { i32, i32x4, int, shiftFor, v128, vectorOf } from "../../../wasm/instructions.ts";
import { lanesOf } from "../../../wasm/lane_table.ts";
import { type Step, visitInOrder } from "../../formula/step.ts";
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
  readonly #kept: readonly Step[];
  readonly #code: VectorCode;
  readonly #walks: WalkCode;
  readonly #span: Local;
  /** The first row of a turn within its span, and the position of the span's first. */
  readonly #row: Local;
  readonly #first: Local;
  /** The rows of the span. */
  readonly #rows: Local;
  /** Whether its spans have a mask, which those of pairs never do, and its bits for a turn. */
  #masked = false;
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
    this.#rows = locals.add("i32");
    this.#bits = locals.add("i32");
    this.#walks = new WalkCode(this.#code, setting, locals, base, this.#row);
    const made = madeBy(own);
    this.#listSteps(own, new Set(made));
    this.#kept = made.filter((step) => setting.offsetOf(step) !== undefined);
    for (const step of own) if (step.op === "report") this.#ends.set(step, locals.add("i32"));
  }

  whole(spans: number): Code {
    const { base, setting: { memory, offsetOf } } = this;
    const [span, row, first] = [this.#span, this.#row, this.#first];
    const rows = this.#rows;
    this.#masked = this.setting.formula.variant.masked && spans === memory.spans;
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
      this.#walks.prologue(),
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

  /** Lists the steps to take. One that is cheap to take again comes just before its first use. */
  #listSteps(own: readonly Step[], made: ReadonlySet<Step>): void {
    const seen = new Set<Step>();
    const take = (step: Step): void => {
      seen.add(step);
      if (isRepeated(step)) this.#steps.push(step);
      else if (!made.has(step)) this.#given.add(step);
    };
    const need = (step: Step): void =>
      visitInOrder(step, seen, (step) => isRepeated(step) ? step.operands : [], take);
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
  }

  /** A store comes as soon as it can, which frees the processor's registers: after its value and its column's load. */
  #placeFor(step: Step): number {
    const waitsFor = (earlier: Step): boolean =>
      madeBy([earlier]).some((made) => step.operands.includes(made)) ||
      earlier.op === "column" && earlier.value === step.value;
    return this.#steps.findLastIndex(waitsFor) + 1;
  }

  #turn(vectors: number): Code {
    const code = this.#code;
    const masked = this.#masked;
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
        const { field } = formula.recording.columns[step.value];
        const address = this.#rowAddress(memory.inputAt(step.value), field.width);
        return code.localOf(step, n).set(loadFour(field, step.high, 4 * field.width * n, address));
      }
      case "store":
        return this.#store(step, n, step.operands.map((word) => code.localOf(word, n)));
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
    return i32.add(this.#addressAt(offset), i32.shl(this.#row, shiftFor(width)));
  }

  /** Loads the mask from the turn's first row on. A turn of 32 rows starts at a whole byte, so one load does. */
  #loadMask(): Code {
    const row = this.#row;
    const word = i32.load(0, i32.add(this.#addressAt(4 * SPAN_MASK), i32.shr_u(row, int(3))));
    return this.#bits.set(i32.shr_u(word, i32.and(row, int(7))));
  }

  /** All ones in each lane whose row is in the mask: its bit is moved to the sign, and then copied down. */
  #inMask(n: number): Code {
    const staggered = i32x4.mul(i32x4.splat(this.#bits), vectorOf((lane) => 8 >> lane));
    return i32x4.shr_s(i32x4.shl(staggered, int(28 - 4 * n)), int(31));
  }

  /** Neither a mask nor a crowd has any of the spare rows. */
  #takesPart(n: number): Code {
    if (this.#masked) return this.#inMask(n);
    if (this.setting.formula.variant.axes > 0) return this.#walks.hasCentre(n);
    const left = i32x4.splat(i32.sub(this.#rows, this.#row));
    return i32x4.lt_s(vectorOf((lane) => 4 * n + lane), left);
  }

  #store({ value }: Step, n: number, words: Local[]): Code {
    const { formula, memory } = this.setting;
    const { width } = formula.recording.columns[value].field;
    return storeFour(width, 4 * width * n, this.#rowAddress(memory.outputAt(value), width), words);
  }

  /** A store that keeps the values of the rows which take no part. */
  #blend(step: Step, n: number): Code {
    const { formula, memory } = this.setting;
    const { field } = formula.recording.columns[step.value];
    const address = this.#rowAddress(memory.inputAt(step.value), field.width);
    const blends = step.operands.map(() => this.locals.add("v128"));
    return [
      step.operands.map((word, i) => {
        const old = loadFour(field, i === 1, 4 * field.width * n, address);
        return blends[i].set(v128.bitselect(this.#code.localOf(word, n), old, this.#inMask(n)));
      }),
      this.#store(step, n, blends),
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
