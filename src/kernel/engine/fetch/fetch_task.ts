// The tasks that reach beyond a run's memory. SIMD and the twin share them.

import type { NumericArray } from "../../../memory/numeric_type.ts";
import type { Views } from "../../../memory/views.ts";
import type { Chunks } from "../../../voxel/chunks.ts";
import type { Step } from "../../formula/step.ts";
import type { Setting } from "../setting.ts";
import { Task } from "../twin/task.ts";
import { handlesOf, has, locate } from "./handles.ts";
import { listNeighbours } from "./neighbours.ts";
import { Pairs } from "./pairs.ts";
import { Searches } from "./searches.ts";

/** The task for a fetch, or for a step that loads from a pair. */
export function fetchTask(
  step: Step,
  { formula: { recording }, memory, run, offsetOf }: Setting,
): Task {
  const { op, value, high } = step;
  const { parameters } = run;
  const to = offsetOf(step);
  const offsets = step.operands.map((operand) => offsetOf(operand)!);
  const [a, b] = offsets;
  switch (op) {
    case "fetch":
      return new Task(
        (views, n, to, a) => fetch(views, n, to, parameters.arrays[value]!, 0, a),
        to,
        a,
      );
    case "locate":
      return new Task(
        (views, n, to, a, b) => locate(run.entities, views, n, to, a, b, memory.wordOf(offsets[2])),
        to,
        a,
        b,
      );
    case "handle":
      return new Task((views, n, to, a) => handlesOf(run.entities, views, n, to, a, +high), to, a);
    case "has":
      return new Task(
        (views, n, to, a) => has(run.entities, recording.terms[value], views, n, to, a),
        to,
        a,
      );
    case "get":
      return new Task(
        ({ i32 }, n, to, a) => run.finders[value].read(run.entities, i32, n, to, a, high),
        to,
        a,
      );
    case "voxel":
      return new Task(
        (views, n, to, x, y) =>
          readVoxels(parameters.maps[value]!, views, n, to, x, y, memory.wordOf(offsets[2])),
        to,
        a,
        b,
      );
    case "effects": {
      const effects = value < run.additions.length ? run.additions[value] : run.prints;
      const registers = new Int32Array(offsets.length - 1);
      return new Task(
        (views, n, _, list) => {
          for (let i = 0; i < registers.length; i++) registers[i] = memory.wordOf(offsets[i + 1]);
          effects.note(views, n, list, registers);
        },
        0,
        a,
      );
    }
    case "spread":
      return new Task(
        (views, n, to, a, b) => fetch(views, n, to, views.i32, a, b),
        to,
        a,
        memory.pairRows,
      );
    case "found":
      return new Task(({ i32 }, n, to, a) => i32.copyWithin(to, a, a + n), to, memory.pairOthers);
    default: {
      const { storage, width } = recording.columns[value].field;
      return new Task(
        (views, n, to, at, entries) => {
          const first = views.i32[at] / Math.min(width, 4);
          if (width === 8) fetchWords(views, n, to, first + +high, entries);
          else fetch(views, n, to, views[storage!], first, entries);
        },
        to,
        memory.otherAt(value),
        memory.pairOthers,
      );
    }
  }
}

/** The task for a walk that is not fused, given those of its body. */
export function walkTask(step: Step, body: readonly Task[], setting: Setting): Task {
  const { formula: { variant }, memory, run, offsetOf } = setting;
  const { op, value, operands } = step.source!;
  const offsets = operands.map((operand) => offsetOf(operand)!);
  const pairs = new Pairs(step, body, setting);
  const searches = op === "search" ? new Searches(pairs, offsets) : undefined;
  return new Task((_, rows) => {
    pairs.begin(rows);
    if (searches !== undefined) searches.list(run.parameters.searches[value]);
    else {
      listNeighbours(
        pairs,
        rows,
        variant.axes === 3,
        offsets.length > 0 ? memory.wordOf(offsets[0]) : -1,
      );
    }
  });
}

/** Reads `items` from `first` on, at the indexes in a register. An index out of range gives 0. */
function fetch(
  views: Views,
  n: number,
  to: number,
  items: NumericArray,
  first: number,
  at: number,
): void {
  const { f32, i32 } = views;
  const { length } = items;
  // The loops are alike on purpose: V8 keeps a site fast for four kinds of array only.
  if (items.BYTES_PER_ELEMENT < 4) {
    for (let r = 0; r < n; r++) {
      i32[to + r] = i32[at + r] >>> 0 < length ? items[first + i32[at + r]] : 0;
    }
  } else if (items[Symbol.toStringTag] === "Float32Array") {
    for (let r = 0; r < n; r++) {
      f32[to + r] = i32[at + r] >>> 0 < length ? items[first + i32[at + r]] : 0;
    }
  } else {
    for (let r = 0; r < n; r++) {
      i32[to + r] = i32[at + r] >>> 0 < length ? items[first + i32[at + r]] : 0;
    }
  }
}

/** The same for one word of each of some handles. */
function fetchWords({ i32 }: Views, n: number, to: number, first: number, at: number): void {
  for (let r = 0; r < n; r++) i32[to + r] = i32[first + 2 * i32[at + r]];
}

function readVoxels(
  chunks: Chunks,
  { i32 }: Views,
  n: number,
  to: number,
  x: number,
  y: number,
  z: number,
): void {
  for (let r = 0; r < n; r++) i32[to + r] = chunks.voxel(i32[x + r], i32[y + r], i32[z + r]);
}
