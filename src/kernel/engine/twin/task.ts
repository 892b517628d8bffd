import type { NumericArray } from "../../../memory/numeric_type.ts";
import type { Views } from "../../../memory/views.ts";
import type { Step } from "../../formula/step.ts";
import { END, type RunMemory, WALK } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { type BlockOperation, OPERATIONS, quotientOf, type Register } from "./operations.ts";

/** Works on `n` rows, a multiple of 4. The rest are the indexes of its result and operands in 32-bit views. */
type Work = (views: Views, n: number, to: number, a: number, b: number) => void;

/** Some work on a whole block, with the offsets of its result and its operands. */
export class Task {
  constructor(readonly work: Work, readonly to = 0, readonly a = 0, readonly b = 0) {}
}

export function doTask({ work, to, a, b }: Task, { views, base }: RunMemory, rows: number): void {
  work(views, (rows + 3) & ~3, (base + to) >> 2, (base + a) >> 2, (base + b) >> 2);
}

export function doTasks(tasks: readonly Task[], memory: RunMemory, rows: number): void {
  for (let i = 0; i < tasks.length; i++) doTask(tasks[i], memory, rows);
}

/** The twin's task for a step that is no fetch and no walk. A block that it loads or stores has just one span. */
export function taskOf(
  step: Step,
  { formula, memory, run: { parameters }, offsetOf }: Setting,
): Task {
  const { op, value } = step;
  const to = offsetOf(step);
  const [a, b = a, c = a] = step.operands.map(offsetOf);
  const type = formula.recording.columns[value]?.field.storage ?? "i32";
  switch (op) {
    case "constant":
      return new Task(({ i32 }, n, to) => i32.fill(value, to, to + n), to);
    case "parameter":
      return new Task(({ i32 }, n, to) => i32.fill(parameters.words[value], to, to + n), to);
    case "column": {
      const work: Work = (views, n, to, at) =>
        load(views.i32, n, to, views[type], views.i32[at], step.high);
      return new Task(work, to, memory.spans + memory.inputAt(value));
    }
    case "store": {
      const work: Work = (views, n, at, a, b) =>
        store(views.i32, n, a, b, views[type], views.i32[at]);
      return new Task(work, memory.spans + memory.outputAt(value), a, b);
    }
    case "takesPart":
      return new Task((_, n, to) => takesPart(memory, n, to, formula.variant.axes > 0), to);
    case "quotient":
      return computing(quotientOf(value), memory, [to!, a!, b!, c!]);
    case "report":
      return new Task(report, to, a);
    default:
      return computing(OPERATIONS[op as keyof typeof OPERATIONS], memory, [to!, a!, b!, c!]);
  }
}

/** An operation is a third faster on a view of each register than on indexes into one view of all. */
function computing(operation: BlockOperation, memory: RunMemory, offsets: number[]): Task {
  let viewed: Views | undefined;
  let registers: Register[] = [];
  const registerAt = (offset: number): Register => ({
    f: new Float32Array(memory.views.buffer, memory.base + offset, memory.capacity),
    i: new Int32Array(memory.views.buffer, memory.base + offset, memory.capacity),
  });
  return new Task((views, n) => {
    if (views !== viewed) registers = offsets.map(registerAt);
    viewed = views;
    operation(n, registers[0], registers[1], registers[2], registers[3]);
  });
}

function load(
  i32: Int32Array,
  n: number,
  to: number,
  items: NumericArray,
  at: number,
  high: boolean,
): void {
  const first = at / items.BYTES_PER_ELEMENT;
  if (items.BYTES_PER_ELEMENT === 4) i32.copyWithin(to, first, first + n);
  else if (items.BYTES_PER_ELEMENT === 8) {
    for (let r = 0; r < n; r++) i32[to + r] = i32[2 * (first + r) + +high];
  } else for (let r = 0; r < n; r++) i32[to + r] = items[first + r];
}

function store(
  i32: Int32Array,
  n: number,
  from: number,
  highs: number,
  items: NumericArray,
  at: number,
): void {
  const first = at / items.BYTES_PER_ELEMENT;
  if (items.BYTES_PER_ELEMENT === 4) i32.copyWithin(first, from, from + n);
  else if (items.BYTES_PER_ELEMENT < 4) {
    for (let r = 0; r < n; r++) items[first + r] = i32[from + r];
  } else {
    for (let r = 0; r < 2 * n; r++) {
      i32[2 * first + r] = i32[(r & 1 ? highs : from) + (r >> 1)];
    }
  }
}

/** Leaves out the spare rows, and in a crowd the entries whose centre is NaN. */
function takesPart(memory: RunMemory, n: number, to: number, onCrowd: boolean): void {
  const { i32, f32 } = memory.views;
  const rows = i32[memory.wordOf(memory.spans)];
  const walk = memory.wordOf(memory.walk);
  const x = (i32[walk + WALK.centres] >> 2) + i32[walk + WALK.firstEntry];
  for (let r = 0; r < n; r++) {
    i32[to + r] = r < rows && !(onCrowd && Number.isNaN(f32[x + r])) ? -1 : 0;
  }
}

function report({ i32 }: Views, n: number, to: number, holds: number): void {
  for (let r = 0; r < n; r++) {
    i32[to] = r;
    to += i32[holds + r] & 1;
  }
  i32[to] = END;
}
