import type { Crowd } from "../../grid/neighbours.ts";
import { aligned } from "../../memory/views.ts";
import { HANDLES } from "../../storage/columns.ts";
import { MOST_PIECES } from "../../wasm/team.ts";
import type { Engine } from "./engine.ts";
import { blocksFor, type Plan } from "./plan.ts";
import { END, residentBytes, type RunMemory, SPAN_COLUMNS, strideOf, WALK } from "./run_memory.ts";

// After the usual layout and the arrays, the memory of a grid kernel's run has
//
//   [ starts | keys | the centres on each axis | each column of a span ]
//
// with an item for each entry. New values have columns of their own, and are written back at the
// end, so that every neighbour is seen as it was.

/** Takes the entities of a grid through an engine, in the grid's order. */
export class CrowdRun {
  /** The address of the centres on the first axis, and of each of the plan's columns. */
  #centres = 0;
  readonly #addresses: number[] = [];
  /** The most rows that a block gets, and by block those that it has. */
  #share = 0;
  readonly #rows = new Int32Array(MOST_PIECES);

  constructor(private readonly engine: Engine) {}

  run(crowd: Crowd): void {
    const { engine } = this;
    const { count, list, entities } = crowd;
    engine.run.usedTwin = !engine.mayUseSimd;
    if (count === 0) return;
    engine.parameters.prepareSearches(count);
    const plan = this.#open(crowd);
    const { memory, formula: { columns, variant } } = plan;
    const { views } = memory;
    const addresses = this.#addresses;
    for (let n = 0; n < columns.length; n++) {
      const { read, index, field } = columns[n];
      if (!read) continue;
      views.i32[memory.wordOf(memory.otherAt(index))] = addresses[n];
      if (field === HANDLES.field) views.f64.set(crowd.ids, addresses[n] >> 3);
      else if (!variant.centres.includes(index)) {
        list.read(entities, columns[n], views, addresses[n]);
      }
    }
    plan.prepare(count);
    memory.replicate();
    for (let start = 0; start < count;) start = this.#compute(plan, crowd, start);
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written) list.write(entities, columns[n], views, addresses[n]);
    }
    plan.close();
  }

  /** Computes as many blocks as there is room for, from an entry on, and returns the next entry. */
  #compute(plan: Plan, crowd: Crowd, first: number): number {
    const { memory, report, formula: { columns } } = plan;
    const { i32, f32 } = memory.views;
    const share = this.#share;
    const rows = this.#rows;
    let blocks = 0;
    for (let start = first; blocks < memory.blocks && start < crowd.count; start += share) {
      memory.select(blocks);
      rows[blocks] = Math.min(crowd.count - start, share);
      const span = memory.oneSpan(rows[blocks++]);
      for (let n = 0; n < columns.length; n++) {
        i32[span + SPAN_COLUMNS + n] = this.#addresses[n] + start * columns[n].field.width;
      }
      i32[memory.wordOf(memory.walk) + WALK.firstEntry] = start;
    }
    plan.computeAll(rows, blocks);
    for (let block = 0; report !== undefined && block < blocks; block++) {
      memory.select(block);
      for (let at = memory.wordOf(report); i32[at] < rows[block]; at++) {
        const entry = first + block * share + i32[at];
        if (!Number.isNaN(f32[(this.#centres >> 2) + entry])) {
          this.engine.run.results.add(crowd.ids, entry);
        }
      }
    }
    return first + blocks * share;
  }

  /** The plan that has moved into the crowd's room. */
  #open(crowd: Crowd): Plan {
    const { engine } = this;
    const centred = crowd.findCentres(engine.recording.columns);
    if (engine.mayUseSimd) {
      const arrays = residentBytes(engine.parameters, crowd.count);
      const plan = engine.crowdPlan(true, arrays >= 0, crowd.axes, centred);
      if (this.#layOut(plan, crowd, Math.max(arrays, 0))) return plan;
    }
    const plan = engine.crowdPlan(false, false, crowd.axes, centred);
    engine.run.usedTwin = true;
    this.#layOut(plan, crowd, 0);
    return plan;
  }

  /** Finds room for a run and gives each part its address, unless SIMD cannot work there. */
  #layOut(plan: Plan, crowd: Crowd, arrayBytes: number): boolean {
    const { parameters } = this.engine;
    const { memory, formula: { columns, variant } } = plan;
    const stride = strideOf(crowd.capacity);
    const addresses = this.#addresses;
    const share = plan.shareOf(crowd.count);
    const blocks = blocksFor(crowd.count, share);
    this.#share = share || memory.capacity;
    // These are offsets, until there is a base to add.
    const starts = blocks * memory.bytes + arrayBytes;
    const keys = starts + aligned(4 * crowd.bucketCapacity);
    const centres = keys + stride;
    let end = centres + crowd.axes * stride;
    for (let n = 0; n < columns.length; n++) {
      const axis = columns[n].read ? variant.centres.indexOf(columns[n].index) : -1;
      addresses[n] = axis < 0 ? end : centres + axis * stride;
      if (axis < 0) end += strideOf(crowd.capacity, columns[n].field.width);
    }
    const base = crowd.makeRoom(end, parameters.firstFree, plan.simd);
    if (base < 0 || plan.simd && !plan.bind(crowd.arena!.memory)) return false;
    memory.open(crowd.views, base, parameters, blocks);
    for (let n = 0; n < columns.length; n++) addresses[n] += base;
    this.#centres = base + centres;
    describeWalk(plan.memory, crowd, base + starts, base + keys, base + centres);
    return true;
  }
}

/** Copies the cells and the centres to some addresses, and tells the walk where they are. */
function describeWalk(
  memory: RunMemory,
  crowd: Crowd,
  starts: number,
  keys: number,
  centres: number,
): void {
  const { i32, f32 } = memory.views;
  const stride = strideOf(crowd.capacity);
  const walk = memory.wordOf(memory.walk);
  i32[walk + WALK.buckets] = crowd.buckets;
  f32[walk + WALK.limit] = crowd.limit;
  i32[walk + WALK.starts] = crowd.placeStarts(starts);
  i32[walk + WALK.keys] = crowd.placeKeys(keys);
  for (let axis = 0; axis < crowd.axes; axis++) {
    i32[walk + WALK.centres + axis] = centres + axis * stride;
  }
  crowd.copyCentres(centres, stride);
  const offsets = memory.wordOf(memory.neighbourhood);
  let end = crowd.copyNeighbourhood(offsets);
  // SIMD takes three series at a time, so empty ones make up the number.
  for (; (end - offsets) % 6 !== 0; end++) i32[end] = i32[end - 1];
  i32[end] = END;
}
