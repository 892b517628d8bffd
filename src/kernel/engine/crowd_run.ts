import type { Crowd } from "../../grid/neighbours.ts";
import { aligned } from "../../memory/views.ts";
import { HANDLES } from "../../storage/columns.ts";
import type { Column } from "../formula/formula.ts";
import type { Engine } from "./engine.ts";
import type { Plan } from "./plan.ts";
import { arrayBytes, copyBudgetFor, END, SPAN_COLUMNS, strideOf, WALK } from "./run_memory.ts";

// After the usual layout and the arrays, the memory of a grid kernel's run has
//
//   [ starts | keys | the centres on each axis | each column of a span ]
//
// with an item for each entry. New values have columns of their own, and are written back at the
// end, so that every neighbour is seen as it was.

/** Takes a crowd through an engine, in the grid's order. */
export function runOnCrowd(engine: Engine, crowd: Crowd): void {
  const { count, list, entities } = crowd;
  engine.run.usedTwin = !engine.mayUseSimd;
  if (count === 0) return;
  const resident = arrayBytes(engine.parameters) <= copyBudgetFor(count);
  const centred = crowd.findCentres(engine.recording.columns);
  let plan = engine.run.usedTwin
    ? undefined
    : engine.crowdPlan(true, resident, crowd.axes, centred);
  if (plan === undefined || !open(engine, plan, crowd)) {
    plan = engine.crowdPlan(false, false, crowd.axes, centred);
    engine.run.usedTwin = true;
    open(engine, plan, crowd);
  }
  const { memory, formula: { columns } } = plan;
  const { views } = memory;
  const stride = strideOf(crowd.capacity);
  const centres = views.i32[memory.wordOf(memory.walk) + WALK.centres];
  const first = centres + crowd.axes * stride;
  for (let n = 0; n < columns.length; n++) {
    if (!columns[n].read) continue;
    const axis = centred.indexOf(columns[n].index);
    const address = axis < 0 ? first + bytesOf(columns, n, stride) : centres + axis * stride;
    views.i32[memory.wordOf(memory.otherAt(columns[n].index))] = address;
    if (columns[n].field === HANDLES.field) views.f64.set(crowd.ids, address >> 3);
    else if (axis < 0) list.read(entities, columns[n], views, address);
  }
  plan.prepare(count);
  for (let start = 0; start < count; start += memory.capacity) {
    const rows = Math.min(count - start, memory.capacity);
    const span = memory.oneSpan(rows);
    for (let n = 0; n < columns.length; n++) {
      const { read, index, field } = columns[n];
      const address = read
        ? views.i32[memory.wordOf(memory.otherAt(index))]
        : first + bytesOf(columns, n, stride);
      views.i32[span + SPAN_COLUMNS + n] = address + start * field.width;
    }
    views.i32[memory.wordOf(memory.walk) + WALK.firstEntry] = start;
    plan.compute(rows);
    if (plan.report === undefined) continue;
    for (let at = memory.wordOf(plan.report); views.i32[at] < rows; at++) {
      const entry = start + views.i32[at];
      if (!Number.isNaN(views.f32[(centres >> 2) + entry])) {
        engine.run.results.add(crowd.ids, entry);
      }
    }
  }
  for (let n = 0; n < columns.length; n++) {
    if (columns[n].written) {
      list.write(entities, columns[n], views, first + bytesOf(columns, n, stride));
    }
  }
  plan.close();
}

/** Lays a run out in the crowd's room and describes the walk, unless SIMD cannot work there. */
function open({ parameters }: Engine, plan: Plan, crowd: Crowd): boolean {
  const { memory, formula: { columns, variant } } = plan;
  const { axes } = crowd;
  const stride = strideOf(crowd.capacity);
  const starts = memory.bytes + (variant.resident ? arrayBytes(parameters) : 0);
  const keys = starts + aligned(4 * crowd.bucketCapacity);
  const start = crowd.makeRoom(
    keys + (1 + axes) * stride + bytesOf(columns, columns.length, stride),
    parameters.firstFree,
    plan.simd,
  );
  if (start < 0 || plan.simd && !plan.bind(crowd.arena!.memory)) return false;
  const { i32, f32 } = crowd.views;
  memory.open(crowd.views, start, parameters);
  const walk = memory.wordOf(memory.walk);
  const centres = start + keys + stride;
  i32[walk + WALK.buckets] = crowd.buckets;
  f32[walk + WALK.limit] = crowd.limit;
  i32[walk + WALK.starts] = start + starts;
  i32[walk + WALK.keys] = start + keys;
  for (let axis = 0; axis < axes; axis++) i32[walk + WALK.centres + axis] = centres + axis * stride;
  crowd.copyCells(start + starts, start + keys);
  crowd.copyCentres(centres, stride);
  const offsets = memory.wordOf(memory.neighbourhood);
  let end = crowd.copyNeighbourhood(offsets);
  // SIMD takes three series at a time, so empty ones make up the number.
  for (; (end - offsets) % 6 !== 0; end++) i32[end] = i32[end - 1];
  i32[end] = END;
  return true;
}

/** The bytes that the first `count` columns take. One of handles takes twice as many as any other. */
function bytesOf(columns: readonly Column[], count: number, stride: number): number {
  let bytes = 0;
  for (let n = 0; n < count; n++) bytes += columns[n].field.width === 8 ? 2 * stride : stride;
  return bytes;
}
