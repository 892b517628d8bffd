import {
  Cells,
  type Crowd,
  crowdOf,
  type IndexedEntities,
  LEAST_LENGTH,
  PADDING,
} from "../../grid/neighbours.ts";
import { FLOAT } from "../../memory/float.ts";
import type { Views } from "../../memory/views.ts";
import type { Definition } from "../../schema/component.ts";
import { HANDLES } from "../../storage/columns.ts";
import type { Code } from "../../wasm/encoder.ts";
import { strideOf } from "../engine/frame_layout.ts";
import type { Setting } from "../engine/simd/setting.ts";
import type { Register } from "../engine/twin/operations.ts";
import type { Variant } from "../engine/variant.ts";
import { seeksNearest } from "../formula/analysis.ts";
import type { Formula } from "../formula/formula.ts";
import { floatOf, type Node } from "../formula/node.ts";
import { OWN_GRID, type Site } from "../formula/recording.ts";
import { ENDLESS, LACKS, SEARCH } from "./search_words.ts";
import { CrowdSearchCode } from "./simd/crowd_search_code.ts";
import { WalkCode } from "./simd/walk_code.ts";
import { SearchTwin } from "./twin/search_twin.ts";

/** How many bodies should share a cell. A grid kernel shows each cell to four entities at once, so its cells hold fewer. */
const SEARCH_BODIES = 4;
const WALK_BODIES = 0.5;
/** A search that takes all that is near crosses at most about twice this many rows of cells. */
const CELLS_PER_DISTANCE = 2.5;
/** Cells are this much wider than a distance, which is more than rounding can add to it. */
const MARGIN = 1.0000152587890625;
/** So many long searches without tiles cost about what making those does. */
const LONG_SEARCHES = 16;
const NEVER = 0x7fffffff;
/** The bytes of the marks for each member, which leaves about one in a hundred of them set, and for each row. */
const MARKS_PER_MEMBER = 1024;
const MARKS_PER_ROW = 16;
const MOST_MARKS = 1048576;

/** One site of a kernel during a run. It gives the routine a crowd, but only once a row really searches. */
export class CrowdSearch {
  crowd: Crowd | undefined = undefined;
  /** The rule for its cells. */
  least = FLOAT;
  each = FLOAT;
  /** The same in every row, or NaN. */
  distance = FLOAT;
  /** What the pieces that have just stopped lack. */
  lacks = 0;
  isProvided = false;
  readonly site: Site;
  /** Those of the recording that it reads of a neighbour, or for a grid kernel of anyone. */
  readonly #columns: readonly number[];
  readonly #seeksNearest: boolean;
  /** Whether the run writes a column that it reads, so that it has to copy those first. */
  readonly #isUrgent: boolean;
  readonly #constant: number = FLOAT;
  readonly #marks = new Cells();
  /** Where its words are, and its marks. */
  #views: Views | undefined = undefined;
  #at = 0;
  #marksAt = 0;
  #markBytes = 0;
  #needsRows = false;
  /** By one of `#columns`: whether it needs a copy. */
  readonly #copied: boolean[];
  declare private readonly formula: Formula;
  declare private readonly components: readonly Definition[];

  constructor(
    formula: Formula,
    number: number,
    components: readonly Definition[],
  ) {
    this.formula = formula;
    this.components = components;
    const { sites, stores } = formula.recording;
    const nodes = formula.all.filter(({ isSearch, value }) => isSearch && value === number);
    const isOwn = sites[number].grid === OWN_GRID;
    const loads = [
      ...nodes.flatMap(({ body }) => body.filter(({ op }) => op === "other")),
      ...formula.all.filter(({ op }) => isOwn && op === "column"),
    ];
    this.site = sites[number];
    this.#columns = [...new Set(loads.map(({ value }) => value))];
    this.#copied = this.#columns.map(() => true);
    this.#seeksNearest = nodes.every(seeksNearest);
    this.#isUrgent = isOwn || this.#columns.some((column) => stores[column] !== undefined);
    this.#constant = this.site.distance?.op === "constant"
      ? floatOf(this.site.distance.value)
      : NaN;
    this.each = isOwn ? WALK_BODIES : SEARCH_BODIES;
  }

  /** The code of one of its nodes, for some vectors of rows. */
  codeOf(setting: Setting, search: Node, vectors: readonly number[]): Code {
    if (search.op === "walk") return new WalkCode(setting, search).whole();
    const searches = vectors.map((n) => new CrowdSearchCode(setting, search, n));
    return [searches.map((each) => each.sift()), searches.map((each) => each.look())];
  }

  /** What does the same in JavaScript. */
  twinOf(search: Node, views: Views, registers: ReadonlyMap<Node, Register>): SearchTwin {
    return new SearchTwin(search, this.formula.recording, this, views, registers);
  }

  /** Chooses its crowd. `scalars` are the run's parameters. A grid kernel sets `distance` first. */
  open(indexed: IndexedEntities, scalars: Float32Array): Crowd {
    const { grid, distance } = this.site;
    if (grid !== OWN_GRID) {
      this.distance = distance?.op === "parameter" ? scalars[distance.value] : this.#constant;
    }
    const takesAll = this.distance > 0 && !this.#seeksNearest;
    // Finer cells would suit one that only searches a wrapped world, but all grid kernels share one order.
    if (grid === OWN_GRID) this.least = coveringCell(this.distance);
    else this.least = takesAll ? this.distance / CELLS_PER_DISTANCE : 0;
    this.crowd = crowdOf(indexed, indexed.matchesOf(this.components), this);
    return this.crowd;
  }

  /** What it takes in the memory of a run of so many rows. */
  bytesFor(rows: number): number {
    const { most } = this.crowd!;
    const { columns } = this.formula.recording;
    const mayMark = this.site.distance !== undefined && this.distance >= 0 &&
      rows > vainBefore(most);
    const marks = Math.min(MARKS_PER_MEMBER * most, MARKS_PER_ROW * rows, MOST_MARKS);
    this.#markBytes = mayMark ? 1 << (31 - Math.clz32(marks | 64)) : 0;
    let bytes = this.#markBytes;
    for (let i = 0; i < this.#columns.length; i++) {
      bytes += strideOf(most + PADDING, columns[this.#columns[i]].field.width);
    }
    return bytes;
  }

  /** Takes the words from `at` on and the bytes from an address on, and returns the address after those. */
  place(views: Views, at: number, address: number, { simd, centres }: Variant): number {
    const { i32 } = views;
    const { most } = this.crowd!;
    const { columns } = this.formula.recording;
    this.#views = views;
    this.#at = at;
    this.#needsRows = this.site.grid === OWN_GRID;
    this.isProvided = false;
    i32[at + SEARCH.marked] = 0;
    i32[at + SEARCH.vain] = -1;
    i32[at + SEARCH.long] = -1;
    for (let i = 0; i < this.#columns.length; i++) {
      const column = this.#columns[i];
      const { field } = columns[column];
      const own = simd ? this.#sortedColumn(column, centres) : undefined;
      this.#copied[i] = own === undefined;
      this.#needsRows ||= own === undefined;
      i32[at + SEARCH.columns + column] = own?.byteOffset ?? address;
      address += strideOf(most + PADDING, field.width);
    }
    this.#marksAt = address;
    if (this.#isUrgent) this.provide();
    return address + this.#markBytes;
  }

  /** The crowd has the handles in its order already, and perhaps the centres of a grid kernel. */
  #sortedColumn(column: number, centres: readonly number[]): ArrayBufferView | undefined {
    const { ids, axes } = this.crowd!.columns!;
    if (this.formula.recording.columns[column].field === HANDLES.field) return ids;
    const axis = this.site.grid === OWN_GRID ? centres.indexOf(column) : -1;
    return axis < 0 ? undefined : axes[axis];
  }

  /** The address of a column that it has an item of for each entry. */
  columnAt(column: number): number {
    return this.#views!.i32[this.#at + SEARCH.columns + column];
  }

  /** Sorts the crowd if need be, copies the columns to its order, and describes all that to the routine. */
  provide(): void {
    const crowd = this.crowd!;
    const views = this.#views!;
    const { i32, f32 } = views;
    const at = this.#at;
    crowd.findMembers(this.#needsRows);
    crowd.sort();
    for (let i = 0; i < this.#columns.length; i++) {
      if (!this.#copied[i]) continue;
      const column = this.#columns[i];
      crowd.list.read(
        crowd.matches.rows,
        this.formula.recording.columns[column],
        views,
        this.columnAt(column),
      );
    }
    crowd.describe(views, at);
    const { size } = crowd.cells;
    i32[at + SEARCH.vain] = this.#markBytes > 0 ? vainBefore(crowd.count) : NEVER;
    // Tiles last as long as the order does, so a crowd that is used again is worth them at once.
    i32[at + SEARCH.long] = crowd.runs > 1 ? 0 : LONG_SEARCHES;
    // Half a cell each way is two by two cells, which mostly hold the nearest.
    f32[at + SEARCH.reach] = size * size / 4;
    f32[at + SEARCH.far] = size * size * (crowd.axes === 2 ? 16 : 4);
    f32[at + SEARCH.limit] = Math.fround(this.distance) * Math.fround(this.distance);
    f32[at + SEARCH.distance] = this.distance;
    this.isProvided = true;
  }

  /** Makes what the pieces lack. Neither marks nor tiles change a result. */
  serve(): void {
    const { lacks } = this;
    this.lacks = 0;
    if (!this.isProvided) return this.provide();
    const crowd = this.crowd!;
    const views = this.#views!;
    const { i32, f32 } = views;
    const at = this.#at;
    if ((lacks & LACKS.tiles) !== 0) {
      crowd.addTiles();
      crowd.describe(views, at);
      i32[at + SEARCH.long] = NEVER;
    }
    if ((lacks & LACKS.marks) !== 0) {
      this.#marks.size = coveringCell(this.distance);
      crowd.markNear(this.#marks, views, this.#marksAt, this.#markBytes);
      this.#marks.describe(views, at + SEARCH.marks);
      i32[at + SEARCH.marked] = this.#marksAt;
      i32[at + SEARCH.vain] = NEVER;
      // Where so many find nothing, a narrow first look is mostly wasted, unless the whole distance is far wider.
      if (f32[at + SEARCH.limit] <= f32[at + SEARCH.far] / 2) {
        f32[at + SEARCH.reach] = f32[at + SEARCH.limit];
      }
    }
  }

  close(): void {
    this.crowd?.release();
    this.crowd = undefined;
    this.#views = undefined;
  }
}

/** The width of cells in which whatever is within a distance of a point is at most one cell from it. */
function coveringCell(distance: number): number {
  const length = Math.fround(distance);
  // Where the square is infinite in float32, everything is within it.
  const isEndless = Math.fround(length * length) === Infinity;
  return Math.max(MARGIN * length, isEndless ? ENDLESS : LEAST_LENGTH);
}

/** So many searches in vain cost about what marking the cells of some members does. */
function vainBefore(members: number): number {
  return 64 + (members >> 3);
}
