// A routine reaches one memory. So a kernel that looks beyond its own rows gathers its registry in one
// arena, the home: all tables, and the handles if it follows any. Tables that are made or grow later go
// there by themselves. Only kernels import this file.

import type { Allotment, Preference } from "../wasm/allotment.ts";
import type { Arena, Region } from "../wasm/arena.ts";
import { arenaWithRoom, isOpen, spareArena } from "../wasm/arenas.ts";
import { MAX_BYTES } from "../wasm/wasm_memory.ts";
import type { EntityRows } from "./entity_rows.ts";
import type { Handles } from "./handles.ts";
import { moveTables, tablesOf } from "./move_tables.ts";

/** A slot has a float64 in `live`, and two words in `places`. */
const SLOT_BYTES = 16;

/** What else keeps a region in a home, and would keep its arena alive. */
interface Guest {
  leave(): void;
}

export function homeOf({ tables: { memory } }: EntityRows): Home {
  memory.home ??= new Home(memory);
  return memory.home as Home;
}

/** It does not refer to its registry, which the allotment would then keep from being collected. */
export class Home implements Preference {
  arena: Arena | undefined = undefined;
  /** Whether every table is there. */
  hasTables = false;
  /** The registry's count of moves when that was last found out. */
  #moves = -1;
  #handles: Region | undefined = undefined;
  /** The array in that region. Handles that grow take a plain one in its place. */
  #live: Float64Array | undefined = undefined;
  readonly #guests = new Set<WeakRef<Guest>>();

  constructor(private readonly memory: Allotment) {}

  hasHandles({ live }: Handles): boolean {
    return live === this.#live && this.#handles!.arena === this.arena;
  }

  /** Whether {@linkcode settle} has nothing to do. */
  isSettled({ tables, handles }: EntityRows, withHandles: boolean): boolean {
    return this.#moves === tables.moves && this.#isUsable(this.arena) &&
      (!withHandles || this.hasHandles(handles));
  }

  /** Chooses the arena, and if rows `mayMove`, moves there as much as fits. */
  settle(rows: EntityRows, withHandles: boolean, mayMove: boolean): void {
    if (mayMove || !this.#isUsable(this.arena)) this.arena = this.#choose(rows, withHandles);
    if (mayMove) this.#moveIn(rows, withHandles);
    this.hasTables = bytesAway(rows, this.arena) === 0;
    this.#moves = mayMove || this.hasTables ? rows.tables.moves : -1;
  }

  /** Moves to an arena that has so many bytes to spare, and returns whether there is one. */
  grow(rows: EntityRows, withHandles: boolean, spare: number): boolean {
    const arena = this.#arenaFor(bytesAway(rows, undefined) + bytesOf(rows.handles) + spare);
    if (arena === undefined || arena === this.arena) return false;
    this.arena = arena;
    this.settle(rows, withHandles, true);
    return true;
  }

  /** Has a guest leave when the registry does. */
  host(guest: WeakRef<Guest>): void {
    if (this.#guests.has(guest)) return;
    for (const other of this.#guests) if (other.deref() === undefined) this.#guests.delete(other);
    this.#guests.add(guest);
  }

  /** The handles must have left their region, as they do when the registry shrinks. */
  leave(): void {
    for (const guest of this.#guests) guest.deref()?.leave();
    if (this.#handles !== undefined) this.memory.free(this.#handles);
    this.#handles = undefined;
    this.#live = undefined;
    this.arena = undefined;
  }

  #isUsable(arena: Arena | undefined): arena is Arena {
    return arena !== undefined && !arena.memory.spoilt;
  }

  /** The home so far or the arena of the largest table, if the rest fits there, and else one for all. */
  #choose(rows: EntityRows, withHandles: boolean): Arena | undefined {
    const { shared, medium } = this.memory;
    const handleBytes = withHandles ? bytesOf(rows.handles) : 0;
    const regions = tablesOf(rows).map(({ region }) => region);
    const largest = regions.sort((a, b) => b.bytes - a.bytes)[0]?.arena;
    const known = [this.arena, largest].filter((arena) => this.#isUsable(arena));
    for (const arena of known) {
      const hasHandles = arena === this.arena && this.hasHandles(rows.handles);
      const missing = bytesAway(rows, arena) + (hasHandles ? 0 : handleBytes);
      if (missing === 0 && arena.memory.shared === shared) return arena;
      if (isOpen(arena, shared, medium) && missing <= longestGap(arena)) return arena;
    }
    return this.#arenaFor(bytesAway(rows, undefined) + handleBytes) ?? known[0] ?? spareArena();
  }

  /** Twice the room lets the registry grow for a while before it has to move again. */
  #arenaFor(bytes: number): Arena | undefined {
    const { shared, medium } = this.memory;
    const most = MAX_BYTES - 2 ** 20;
    if (bytes > most) return undefined;
    return arenaWithRoom(Math.min(2 * bytes, most), shared, medium) ??
      arenaWithRoom(bytes, shared, medium);
  }

  #moveIn(rows: EntityRows, withHandles: boolean): void {
    const { arena, memory } = this;
    if (arena === undefined || !isOpen(arena, memory.shared, memory.medium)) return;
    if (bytesAway(rows, arena) > longestGap(arena)) return;
    moveTables(rows, (place) => place === arena);
    const { handles } = rows;
    // Handles that lie in the last home come along, so that it can go.
    const wantsHandles = withHandles || this.#live === handles.live;
    if (!wantsHandles || this.hasHandles(handles)) return;
    const region = memory.allocateIn(arena, bytesOf(handles));
    if (region === undefined) return;
    const slots = handles.live.length;
    const live = new Float64Array(region.buffer, region.start, slots);
    const places = new Int32Array(region.buffer, region.start + 8 * slots, 2 * slots);
    live.set(handles.live);
    places.set(handles.places);
    if (this.#handles !== undefined) memory.free(this.#handles);
    handles.live = live;
    handles.places = places;
    this.#live = live;
    this.#handles = region;
  }
}

function bytesOf({ live }: Handles): number {
  return SLOT_BYTES * live.length;
}

/** The bytes of the tables that lie outside an arena. Without one, that is all of them. */
function bytesAway(rows: EntityRows, arena: Arena | undefined): number {
  let bytes = 0;
  for (const { region } of tablesOf(rows)) {
    if (arena === undefined || region.arena !== arena) bytes += region.bytes;
  }
  return bytes;
}

function longestGap({ gaps }: Arena): number {
  let longest = 0;
  for (let i = 0; i < gaps.length; i += 2) longest = Math.max(longest, gaps[i + 1] - gaps[i]);
  return longest;
}
