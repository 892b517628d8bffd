import type { Crowd } from "../../grid/crowd.ts";
import { aligned } from "../../memory/views.ts";
import type { Engine } from "./engine.ts";
import type { Plan } from "./plan.ts";
import {
  arrayBytes,
  BUCKETS,
  CENTRES,
  END,
  FIRST_ENTRY,
  KEYS,
  LIMIT,
  STARTS,
  strideOf,
} from "./run_memory.ts";

// After the usual layout and the arrays, the memory of a grid kernel's run has
//
//   [ starts | keys | the centres on each axis | each input ]
//
// with an item for each entry. The inputs are copied whole before any block is written back, so
// that every neighbour is seen as it was.

/** Takes a crowd through an engine, in the grid's order. */
export function runOnCrowd(engine: Engine, crowd: Crowd): void {
  const { list } = crowd;
  engine.usedTwin = !engine.mayUseSimd;
  if (list.count === 0) return;
  engine.parameters.copyAliases(list.tables, engine.recording.columns, list.entities);
  const resident = engine.wantsResident(list.count, Infinity);
  let plan = engine.usedTwin ? undefined : engine.simdPlan(false, resident, crowd.axes);
  if (plan === undefined || !open(engine, plan, crowd)) {
    plan = engine.twinPlan(crowd.axes);
    engine.usedTwin = true;
    open(engine, plan, crowd);
  }
  const { memory, fields, formula: { inputs } } = plan;
  const { i32 } = memory.views;
  plan.prepare(Infinity);
  for (let start = 0; start < list.count; start += memory.copyCapacity) {
    i32[memory.wordOf(memory.walk) + FIRST_ENTRY] = start;
    for (let n = 0; n < inputs.length; n++) {
      const column = i32[memory.wordOf(memory.otherAt(inputs[n]))];
      i32[memory.wordOf(memory.spans) + 2 + n] = column + start * fields[n].width;
    }
    engine.computeCopy(plan, list, start, Math.min(start + memory.copyCapacity, list.count));
  }
  plan.close();
}

/** Lays a run out in the crowd's room and fills it, unless the plan is SIMD and cannot work there. */
function open({ parameters }: Engine, plan: Plan, crowd: Crowd): boolean {
  const { memory, formula: { inputs, recording, variant } } = plan;
  const { list, axes, buckets } = crowd;
  const stride = strideOf(list.count);
  const starts = memory.bytes + (variant.resident ? arrayBytes(parameters) : 0);
  const keys = starts + aligned(4 * (buckets + 1));
  const { start, arena } = crowd.room(keys + (1 + axes + inputs.length) * stride, plan.simd);
  if (plan.simd && (arena === undefined || !plan.bind(arena.memory))) return false;
  const { views } = crowd;
  const { i32, f32 } = views;
  memory.open(views, start, parameters);
  const walk = memory.wordOf(memory.walk);
  i32[walk + BUCKETS] = buckets;
  f32[walk + LIMIT] = crowd.limit;
  i32[walk + STARTS] = start + starts;
  i32[walk + KEYS] = start + keys;
  const centres = start + keys + stride;
  for (let axis = 0; axis < axes; axis++) i32[walk + CENTRES + axis] = centres + axis * stride;
  crowd.copyCells(start + starts, start + keys);
  crowd.copyCentres(centres, stride);
  i32[crowd.copyNeighbourhood(memory.wordOf(memory.neighbourhood))] = END;
  for (let n = 0; n < inputs.length; n++) {
    const address = centres + (axes + n) * stride;
    i32[memory.wordOf(memory.otherAt(inputs[n]))] = address;
    list.read(recording.columns[inputs[n]], 0, list.count, views, address);
  }
  return true;
}
