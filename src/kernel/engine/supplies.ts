import { aligned, type Views } from "../../memory/views.ts";
import type { EntityRows, Home } from "../../storage/columns.ts";
import type { VoxelAccess } from "../../voxel/voxel_access.ts";
import type { Arena } from "../../wasm/arena.ts";
import type { Formula } from "../formula/formula.ts";
import { type ItemType, OWN_GRID } from "../formula/recording.ts";
import type { CrowdSearch } from "../near/crowd_search.ts";
import type { Parameters } from "../parameters.ts";
import { AddressBook } from "./address_book.ts";
import { ARRAY, type FrameLayout, HANDLE } from "./frame_layout.ts";
import type { Variant } from "./variant.ts";

/** Asking costs as much as copying this many bytes: for an item of an array, and for all of a row's handles. */
const ITEM_BYTES = 32;
const HANDLE_BYTES = 256;
/** A copy of this many bytes is always worth it. */
const FEW_BYTES = 4096;

/** What a run reads beyond its own rows. Each is in the run's arena, is copied there, or has to be asked for. */
export class Supplies {
  /** By site. */
  readonly searches: readonly CrowdSearch[];
  /** Whether it follows handles. */
  readonly follows: boolean;
  /** Whether there are none, which spares a small run a tenth of its time. */
  declare readonly isEmpty: boolean;
  /** What {@linkcode fit} has found that it needs: bytes of the run's memory, and of regions that outlast the run. */
  bytes = 0;
  regionBytes = 0;
  /** By array or map: about how often each row reads it. */
  readonly #reads: readonly number[];
  /** By map: the bytes of its image, or -1 if this run is not worth one. */
  readonly #imageBytes: number[];
  readonly #books = new WeakMap<Home, AddressBook>();
  #book: AddressBook | undefined = undefined;
  #bookBytes = 0;
  #rows = 0;
  /** The bytes of arrays that the run has copied. Each arena that it works in needs a copy. */
  #copied = 0;

  /** `own` is the search of a grid kernel's own neighbours. */
  constructor(
    private readonly formula: Formula,
    private readonly parameters: Parameters,
    own: CrowdSearch | undefined,
  ) {
    const { sites, arrays } = formula.recording;
    const grids = parameters.all.flatMap(({ grid }) => grid ?? []);
    this.searches = sites.map(({ grid }, n) =>
      own && grid === OWN_GRID ? own : grids[grid].makeSearch(formula, n)
    );
    this.follows = formula.has("locate");
    this.isEmpty = !this.follows && sites.length + arrays.length === 0;
    this.#reads = arrays.map((_, n) => readsOf(formula, n));
    this.#imageBytes = arrays.map(() => -1);
  }

  get maps(): readonly (VoxelAccess | undefined)[] {
    return this.parameters.maps;
  }

  /** Gets ready for a run of so many rows, which may have a home. */
  open(rows: number, home: Home | undefined): void {
    const { searches, parameters: { grids, floats, maps } } = this;
    this.#rows = rows;
    this.#copied = 0;
    for (let n = 0; n < searches.length; n++) {
      const { grid } = searches[n].site;
      if (grid !== OWN_GRID) searches[n].open(grids[grid]!, floats);
    }
    for (let n = 0; n < maps.length; n++) {
      const reads = rows * this.#reads[n];
      this.#imageBytes[n] = -1;
      if (maps[n] === undefined || home?.arena === undefined || reads === 0) continue;
      const { image } = maps[n]!;
      home.host(image.asGuest);
      this.#imageBytes[n] = image.bytesFor(reads, home.arena);
    }
  }

  /**
   * Fills in a variant for an arena, or for the twin without one, and returns whether all the regions found room.
   * Unless it is `generous`, it asks for whatever it can.
   */
  fit(variant: Variant, arena: Arena | undefined, generous: boolean): boolean {
    const { searches, parameters: { arrays, maps } } = this;
    let fits = true;
    this.bytes = variant.direct ? this.#bookBytes : 0;
    this.regionBytes = 0;
    for (let n = 0; n < searches.length; n++) {
      const crowd = searches[n].crowd!;
      fits &&= crowd.reserve(arena);
      variant.axes[n] = crowd.axes;
      this.bytes += searches[n].bytesFor(this.#rows);
      this.regionBytes += crowd.bytes;
    }
    for (let n = 0; n < arrays.length; n++) {
      const array = arrays[n];
      const budget = ITEM_BYTES * this.#rows * this.#reads[n] + FEW_BYTES - this.#copied;
      const isWorth = array === undefined ? this.#imageBytes[n] >= 0 : array.byteLength <= budget;
      variant.resident[n] = generous && isWorth ? 1 : 0;
      if (variant.resident[n] === 0) continue;
      if (array !== undefined) this.bytes += aligned(array.byteLength + 4);
      else {
        fits &&= maps[n]!.image.update(arena!);
        this.regionBytes += this.#imageBytes[n];
      }
    }
    return fits;
  }

  /** Whether handles can be followed at home, and the run is worth the address book and its copies. */
  findBook(entities: EntityRows, home: Home): boolean {
    if (!this.follows || !home.hasTables || !home.hasHandles(entities.handles)) return false;
    if (!this.#books.has(home)) {
      this.#books.set(home, new AddressBook(this.formula.recording));
    }
    this.#book = this.#books.get(home)!;
    this.#bookBytes = this.#book.update(entities);
    return this.#bookBytes <= HANDLE_BYTES * this.#rows + 4 * FEW_BYTES;
  }

  /** Describes them all in the frame whose first word is `frame`, and puts the copies at an address. */
  place(
    entities: EntityRows,
    variant: Variant,
    layout: FrameLayout,
    views: Views,
    frame: number,
    address: number,
  ): void {
    const { searches, parameters: { arrays, maps } } = this;
    const { i32 } = views;
    if (variant.direct) {
      const { live, places } = entities.handles;
      const at = frame + layout.handles;
      i32[at + HANDLE.live] = live.byteOffset;
      i32[at + HANDLE.places] = places.byteOffset;
      i32[at + HANDLE.book] = address;
      i32[at + HANDLE.lastSlot] = live.length - 1;
      this.#book!.write(entities, views, address);
      address += this.#bookBytes;
    }
    for (let n = 0; n < arrays.length; n++) {
      if (variant.resident[n] === 0) continue;
      if (arrays[n] === undefined) i32.set(maps[n]!.image.words, frame + layout.arrayAt(n));
      else address = this.#copyArray(n, views, frame + layout.arrayAt(n), address);
    }
    for (let n = 0; n < searches.length; n++) {
      address = searches[n].place(views, frame + layout.searchAt(n), address, variant);
    }
  }

  close(): void {
    for (let n = 0; n < this.searches.length; n++) this.searches[n].close();
  }

  #copyArray(n: number, views: Views, at: number, address: number): number {
    const array = this.parameters.arrays[n]!;
    const items = views[this.formula.recording.arrays[n] as ItemType];
    const first = address / items.BYTES_PER_ELEMENT;
    items.set(array, first);
    // An index out of range reads this.
    items[first + array.length] = 0;
    views.i32[at + ARRAY.address] = address;
    views.i32[at + ARRAY.length] = array.length;
    this.#copied += array.byteLength;
    return address + aligned(array.byteLength + 4);
  }
}

/** About how often each row reads the nth array or map. A ray counts as many reads, and so does a read for each neighbour. */
function readsOf({ all }: Formula, array: number): number {
  let reads = 0;
  for (const { op, value, near } of all) {
    if (value !== array) continue;
    const times = near === undefined ? 1 : 8;
    if (op === "item" || op === "voxel") reads += times;
    else if (op === "raycast") reads += 32 * times;
  }
  return reads;
}
