import type { NumericArray } from "../../../memory/numeric_type.ts";
import type { Views } from "../../../memory/views.ts";
import type { Formula, ItemType, Step } from "../../formula/formula.ts";
import type { Operation } from "../../formula/node.ts";
import type { Parameters } from "../../parameters.ts";
import { END, type RunMemory } from "../run_memory.ts";
import { type BlockOperation, OPERATIONS, type Register } from "./operations.ts";

/** Works on `n` rows, a multiple of 4. The rest are the indexes of its result and operands in 32-bit views. */
type Work = (views: Views, n: number, to: number, a: number, b: number) => void;

/** Some work on a whole block, with the offsets of its result and its operands. */
export class Task {
  constructor(readonly work: Work, readonly to = 0, readonly a = 0, readonly b = 0) {}
}

export function doTasks(tasks: readonly Task[], { views, base }: RunMemory, rows: number): void {
  const n = (rows + 3) & ~3;
  for (let i = 0; i < tasks.length; i++) {
    const { work, to, a, b } = tasks[i];
    work(views, n, (base + to) >> 2, (base + a) >> 2, (base + b) >> 2);
  }
}

/** The twin's task for any step but a walk. A block that it loads or stores has just one span. */
export function taskOf(
  step: Step,
  { recording }: Formula,
  memory: RunMemory,
  parameters: Parameters,
  offsetOf: (step: Step) => number | undefined,
): Task {
  const { op, value } = step;
  const to = offsetOf(step);
  const [a, b, c] = step.operands.map(offsetOf);
  const type = recording.columns[value]?.field.storage as ItemType;
  switch (op) {
    case "constant":
      return new Task(({ i32 }, n, to) => void i32.fill(value, to, to + n), to);
    case "parameter":
      return new Task(({ i32 }, n, to) => void i32.fill(parameters.words[value], to, to + n), to);
    case "column": {
      const address = memory.spans + memory.inputAt(value);
      return new Task((views, n, to, at) => load(views, n, to, type, views.i32[at]), to, address);
    }
    case "store": {
      const address = memory.spans + memory.outputAt(value);
      return new Task(
        (views, n, at, from) => store(views, n, from, type, views.i32[at]),
        address,
        a,
      );
    }
    case "fetch": {
      const fetch = fetchFor(recording.arrays[value]);
      return new Task(
        (views, n, to, a) => fetch(views, n, to, parameters.arrays[value]!, 0, a),
        to,
        a,
      );
    }
    case "report":
      return new Task(report, to, a);
    case "spread":
      return new Task(spread, to, a, memory.pairRows);
    case "other": {
      const fetch = fetchFor(type);
      const work: Work = (views, n, to, at, entries) => {
        const items = views[type];
        fetch(views, n, to, items, views.i32[at] / items.BYTES_PER_ELEMENT, entries);
      };
      return new Task(work, to, memory.otherAt(value), memory.pairEntries);
    }
    default:
      return computing(OPERATIONS[op as Operation], memory, [to, a, b ?? a, c ?? a] as number[]);
  }
}

/** An operation is a third faster on a view of each register than on indexes into one view of all. */
function computing(operation: BlockOperation, memory: RunMemory, offsets: readonly number[]): Task {
  let viewed: Views | undefined;
  let registers: Register[] = [];
  return new Task((views, n) => {
    if (views !== viewed) registers = offsets.map((at) => registerAt(views.buffer, at, memory));
    viewed = views;
    operation(n, registers[0], registers[1], registers[2], registers[3]);
  });
}

function registerAt(
  buffer: ArrayBufferLike,
  offset: number,
  { base, capacity }: RunMemory,
): Register {
  return {
    f: new Float32Array(buffer, base + offset, capacity),
    i: new Int32Array(buffer, base + offset, capacity),
  };
}

function load(views: Views, n: number, to: number, type: ItemType, address: number): void {
  const { i32, [type]: items } = views;
  const first = address / items.BYTES_PER_ELEMENT;
  if (items.BYTES_PER_ELEMENT === 4) i32.copyWithin(to, first, first + n);
  else for (let r = 0; r < n; r++) i32[to + r] = items[first + r];
}

function store(views: Views, n: number, from: number, type: ItemType, address: number): void {
  const { i32, [type]: items } = views;
  const first = address / items.BYTES_PER_ELEMENT;
  if (items.BYTES_PER_ELEMENT === 4) i32.copyWithin(first, from, from + n);
  else for (let r = 0; r < n; r++) items[first + r] = i32[from + r];
}

function report({ i32 }: Views, n: number, to: number, holds: number): void {
  for (let r = 0; r < n; r++) {
    i32[to] = r;
    to += i32[holds + r] & 1;
  }
  i32[to] = END;
}

function spread({ i32 }: Views, n: number, to: number, from: number, rows: number): void {
  for (let r = 0; r < n; r++) i32[to + r] = i32[from + i32[rows + r]];
}

/** Reads `items` from `first` on at the indexes in a register. An index out of range gives 0. */
type Fetch = (
  views: Views,
  n: number,
  to: number,
  items: NumericArray,
  first: number,
  indexes: number,
) => void;

// These are alike on purpose: V8 keeps a site fast for four kinds of array only.
function fetchFor(type: ItemType): Fetch {
  if (type === "f32") {
    return ({ f32, i32 }, n, to, items, first, at) => {
      for (let r = 0; r < n; r++) {
        f32[to + r] = i32[at + r] >>> 0 < items.length ? items[first + i32[at + r]] : 0;
      }
    };
  }
  if (type === "i32" || type === "u32") {
    return ({ i32 }, n, to, items, first, at) => {
      for (let r = 0; r < n; r++) {
        i32[to + r] = i32[at + r] >>> 0 < items.length ? items[first + i32[at + r]] : 0;
      }
    };
  }
  return ({ i32 }, n, to, items, first, at) => {
    for (let r = 0; r < n; r++) {
      i32[to + r] = i32[at + r] >>> 0 < items.length ? items[first + i32[at + r]] : 0;
    }
  };
}
