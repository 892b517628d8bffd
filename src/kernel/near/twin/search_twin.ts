import { type Crowd, LEAST_LENGTH } from "../../../grid/neighbours.ts";
import { FLOAT } from "../../../memory/float.ts";
import type { Views } from "../../../memory/views.ts";
import { TWIN_ROWS } from "../../engine/frame_layout.ts";
import type { Register, Task } from "../../engine/twin/operations.ts";
import { loadItems } from "../../engine/twin/register_items.ts";
import { seeksNearest, wrappedAxes } from "../../formula/analysis.ts";
import { type Fold, type Node, SEARCH_OPERANDS } from "../../formula/node.ts";
import type { Recording } from "../../formula/recording.ts";
import { ENDLESS, SLACK } from "../search_words.ts";
import { Shifts } from "./shifts.ts";
import { NeighbourList, Totals } from "./totals.ts";

/** Masks from an entry's number in its series to the lane that sums it. A grid kernel has one lane for each entity. */
const FOUR_LANES = 3;
const ONE_LANE = 0;

/** What it needs of its `CrowdSearch`. */
interface Searched {
  readonly crowd: Crowd | undefined;
  readonly distance: number;
  readonly isProvided: boolean;
  provide(): void;
  columnAt(column: number): number;
}

const fround = Math.fround;

/** The twin of a search or a walk. It lists each row's neighbours as pairs, and takes the body for many of those at a time. */
export class SearchTwin {
  readonly #pairs = new NeighbourList();
  readonly #totals: readonly Totals[];
  /** By row: whether it searches, round which point and how far, the words of its handle, and the world's sizes. A walk has only the first. */
  readonly #wanted: Register;
  readonly #points: readonly Register[];
  readonly #distances: Register;
  readonly #handles: readonly Register[];
  readonly #sizes: readonly Register[];
  readonly #widens: boolean;
  /** Only a world that wraps has them. */
  readonly #shifts: Shifts | undefined;
  readonly #offset = new Float32Array(3);
  #body: Task = () => {};
  /** The rows that are still searching, and by row the square of how far it looks. */
  readonly #rows = new Int32Array(TWIN_ROWS);
  readonly #reaches = new Float32Array(TWIN_ROWS);
  /** How far beyond the crowd's bounds they look. */
  #beyond = FLOAT;
  /** The point that is searched round, how far, its handle, and by axis its first cell and how many it has. */
  readonly #point = new Float32Array(3);
  readonly #distance = new Float32Array(1);
  readonly #handle = new Float64Array(1);
  readonly #words = new Int32Array(this.#handle.buffer);
  readonly #first = new Int32Array(3);
  readonly #spans = new Int32Array(3);
  declare private readonly node: Node;
  declare private readonly recording: Recording;
  declare private readonly search: Searched;
  declare private readonly views: Views;
  declare private readonly registers: ReadonlyMap<Node, Register>;

  constructor(
    node: Node,
    recording: Recording,
    search: Searched,
    views: Views,
    registers: ReadonlyMap<Node, Register>,
  ) {
    this.node = node;
    this.recording = recording;
    this.search = search;
    this.views = views;
    this.registers = registers;
    const { wanted, point, distance, handle, size } = SEARCH_OPERANDS;
    const operands = node.operands.map((operand) => registers.get(operand)!);
    this.#wanted = operands[wanted];
    this.#points = operands.slice(point, distance);
    this.#distances = operands[distance];
    this.#handles = operands.slice(handle, size);
    this.#sizes = operands.slice(size);
    this.#widens = seeksNearest(node);
    this.#shifts = wrappedAxes(node).length > 0 ? new Shifts(wrappedAxes(node)) : undefined;
    const uppers = [...registers.keys()].filter(({ op }) => op === "upper");
    this.#totals = node.folds.map((fold, i) => {
      const upper = uppers.find(({ operands }) => operands[0] === fold);
      const terms = registers.get(node.terms[i])!;
      return new Totals(
        fold.op as Fold,
        terms,
        registers.get(fold)!,
        upper && registers.get(upper),
      );
    });
  }

  /** The task for a node of the body that reads a pair's row or its neighbour. */
  taskOf(node: Node): Task | undefined {
    const { rows, entries, squares, offsets } = this.#pairs;
    const to = this.registers.get(node)!;
    if (node.op === "square") return () => to.f.set(squares);
    if (node.op === "offset") return () => to.f.set(offsets[node.value]);
    if (node.op === "other") {
      const { field } = this.recording.columns[node.value];
      return (n) =>
        loadItems(this.views, field, node.high, this.search.columnAt(node.value), n, to, entries);
    }
    if (node.op !== "spread") return undefined;
    const from = this.registers.get(node.operands[0])!;
    return (n) => {
      for (let r = 0; r < n; r++) to.i[r] = from.i[rows[r]];
    };
  }

  /** A grid kernel's rows are the entries from `firstEntry` on. */
  run(body: Task, rows: number, firstEntry: number): void {
    const totals = this.#totals;
    this.#body = body;
    for (let i = 0; i < totals.length; i++) totals[i].start();
    if (this.node.op === "search") this.#searchAll(rows);
    else {
      for (let row = 0; row < rows; row++) {
        if (this.#wanted.i[row] !== 0) this.#walk(row, firstEntry + row);
      }
    }
    this.#flush();
    for (let i = 0; i < totals.length; i++) totals[i].finish((rows + 3) & ~3);
  }

  /** Lists the cells round an entry's own, in the order of their buckets, which may wrap round either end. */
  #walk(row: number, entry: number): void {
    const { cells, columns, axes } = this.search.crowd!;
    const { buckets, perRow, perLayer } = cells;
    const point = this.#point.fill(0);
    for (let axis = 0; axis < axes; axis++) point[axis] = columns!.axes[axis][entry];
    this.#handle[0] = columns!.ids[entry];
    this.#reaches[row] = fround(this.search.distance) * fround(this.search.distance);
    const own = cells.bucketOf(
      cells.cellOf(point[0]),
      cells.cellOf(point[1]),
      cells.cellOf(point[2]),
    );
    for (let lap = -buckets; lap <= buckets; lap += buckets) {
      for (let z = 2 - axes; z <= axes - 2; z++) {
        for (let y = -1; y <= 1; y++) {
          const middle = own + lap + y * perRow + z * perLayer;
          this.#list(row, Math.max(middle - 1, 0), Math.min(middle + 2, buckets), ONE_LANE);
        }
      }
    }
  }

  /** A search for the nearest starts a cell beyond the crowd's bounds, and widens for the rows that have found none. */
  #searchAll(count: number): void {
    const { search } = this;
    const rows = this.#rows;
    let left = this.#listSearchers(count);
    if (left === 0) return;
    if (!search.isProvided) search.provide();
    if (search.crowd!.count === 0) return;
    this.#beyond = search.crowd!.cells.size * (this.#widens ? 1 : ENDLESS);
    for (; left > 0; this.#beyond *= 2) {
      for (let i = 0; i < left; i++) {
        this.#aim(rows[i]);
        if (this.#shifts === undefined) this.#searchBox(rows[i], this.#point, this.#distance);
        else this.#searchShifts(rows[i], this.#shifts);
      }
      this.#flush();
      left = this.#dropFinished(left);
    }
  }

  /** The rows whose search can find anything. */
  #listSearchers(rows: number): number {
    const { 0: x, 1: y, 2: z } = this.#points;
    let count = 0;
    for (let row = 0; row < rows; row++) {
      const size = Math.abs(x.f[row]) + Math.abs(y.f[row]) + Math.abs(z.f[row]);
      if (this.#wanted.i[row] !== 0 && this.#distances.f[row] >= 0 && size < Infinity) {
        this.#rows[count++] = row;
      }
    }
    return count;
  }

  #dropFinished(count: number): number {
    const distances = this.#distances.f;
    let left = 0;
    for (let i = 0; i < count; i++) {
      const row = this.#rows[i];
      let isFound = true;
      for (let n = 0; n < this.#totals.length; n++) {
        isFound &&= this.#totals[n].isWithin(row, this.#reaches);
      }
      if (!isFound && this.#reaches[row] < fround(distances[row] * distances[row])) {
        this.#rows[left++] = row;
      }
    }
    return left;
  }

  /** Takes a row's point and handle, and sets its reach. */
  #aim(row: number): void {
    const { bounds } = this.search.crowd!.cells;
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      const at = this.#points[axis].f[row];
      const gap = Math.max(bounds[axis] - at, at - bounds[axis + 3], 0);
      this.#point[axis] = at;
      square += gap * gap;
    }
    const reach = Math.min(
      this.#distances.f[row],
      this.#beyond + (this.#shifts ? 0 : Math.sqrt(square)),
    );
    this.#reaches[row] = reach * reach;
    this.#distance[0] = Math.sqrt(this.#reaches[row]);
    this.#words[0] = this.#handles[0].i[row];
    this.#words[1] = this.#handles[1].i[row];
  }

  #searchShifts(row: number, shifts: Shifts): void {
    for (let axis = 0; axis < 3; axis++) {
      shifts.sizes[axis] = this.#sizes[axis].f[row];
    }
    shifts.distance.set(this.#distance);
    if (!shifts.start(this.#point, this.search.crowd!)) return;
    do this.#searchBox(row, shifts.point, shifts.distance); while (shifts.next(this.#point));
  }

  /** Lists the box of cells that a distance reaches. The order of a sum depends on it, so it rounds as a routine does. */
  #searchBox(row: number, point: Float32Array, distance: Float32Array): void {
    const { cells, axes } = this.search.crowd!;
    const { bounds, buckets } = cells;
    const first = this.#first;
    const spans = this.#spans;
    const reach = distance[0];
    first[2] = 0;
    spans[2] = 1;
    for (let axis = 0; axis < axes; axis++) {
      const at = point[axis];
      const radius = fround(
        fround(fround(reach + Math.abs(at)) * SLACK) + fround(reach + fround(LEAST_LENGTH)),
      );
      const low = Math.max(fround(at - radius), bounds[axis]);
      const high = Math.min(fround(at + radius), bounds[axis + 3]);
      if (high < low) return;
      first[axis] = cells.cellOf(low);
      spans[axis] = cells.cellOf(high) - first[axis] + 1;
    }
    if (spans[0] > cells.spans[0] || spans[1] > cells.spans[1] || spans[2] > cells.spans[2]) {
      return this.#list(row, 0, buckets, FOUR_LANES);
    }
    for (let z = 0; z < spans[2]; z++) {
      for (let y = 0; y < spans[1]; y++) {
        const bucket = cells.bucketOf(first[0], first[1] + y, first[2] + z);
        this.#list(row, bucket, Math.min(bucket + spans[0], buckets), FOUR_LANES);
        this.#list(row, 0, bucket + spans[0] - buckets, FOUR_LANES);
      }
    }
  }

  /** Lists the entries of some buckets that are within a row's reach. */
  #list(row: number, firstBucket: number, endBucket: number, lanes: number): void {
    if (endBucket <= firstBucket) return;
    const { starts, axes, ids } = this.search.crowd!.columns!;
    const pairs = this.#pairs;
    const point = this.#point;
    const offset = this.#offset;
    const start = starts[firstBucket];
    for (let entry = start; entry < starts[endBucket]; entry++) {
      offset[0] = axes[0][entry] - point[0];
      offset[1] = axes[1][entry] - point[1];
      offset[2] = (axes.length === 3 ? axes[2][entry] : 0) - point[2];
      if (this.#shifts?.shorten(offset) === false) continue;
      const { 0: dx, 1: dy, 2: dz } = offset;
      const square = fround(fround(fround(dx * dx) + fround(dy * dy)) + fround(dz * dz));
      if (!(square <= this.#reaches[row]) || ids[entry] === this.#handle[0]) continue;
      pairs.rows[pairs.count] = row;
      pairs.entries[pairs.count] = entry;
      pairs.lanes[pairs.count] = (entry - start) & lanes;
      pairs.squares[pairs.count] = square;
      for (let axis = 0; axis < 3; axis++) pairs.offsets[axis][pairs.count] = offset[axis];
      pairs.count++;
      if (pairs.count === TWIN_ROWS) this.#flush();
    }
  }

  #flush(): void {
    const pairs = this.#pairs;
    if (pairs.count === 0) return;
    const whole = (pairs.count + 3) & ~3;
    // The spare pairs of the last vector are computed too, so they must name an entry.
    pairs.entries.fill(0, pairs.count, whole);
    this.#body(whole);
    for (let i = 0; i < this.#totals.length; i++) {
      this.#totals[i].take(pairs, this.search.crowd!.columns!.ids);
    }
    pairs.count = 0;
  }
}
