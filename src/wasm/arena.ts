// The one budget of WebAssembly memories for columns. Chromium refuses a page about its 125th,
// counting every thread and library, so tables share a handful.
//
//   arena  [ region | abandoned | region | ... | free, at least WORKSPACE bytes ]
//                                              ^ top
//
// An arena never grows, so no view of it is ever detached. Its space is never handed out twice, so
// an old view reaches no other table. It goes as a whole, when its last region has.

import { createMemory, type WasmMemory } from "./wasm_memory.ts";

const KB = 1024, MB = 1048576;
/** Kept free at the end of each arena, for a kernel's parameters and results. */
const WORKSPACE = 131072;
/** Regions up to this size are kept apart from larger ones, whose space they would hold on to. */
const SMALL = 262144;
/**
 * In megabytes, the least size of an arena by the number of its kind, plain or shared, that are
 * held. The first fit closely. The later ones are roomy, and their pages cost nothing until used.
 */
const SIZES = [1, 1, 1, 1, 16, 64, 256, 256];

/** One place in the budget, which stays taken for as long as any thread may hold the memory. */
export class Ticket {
  #holders = 0;

  constructor(readonly shared: boolean) {}

  hold(): void {
    if (this.#holders++ === 0) taken[+this.shared]++;
  }

  release(): void {
    if (--this.#holders === 0) taken[+this.shared]--;
  }
}

const taken = [0, 0];
const arenas = /* @__PURE__ */ new Set<Arena>();

/** A memory whose space is handed out in order, once. */
export class Arena {
  /** The bytes handed out, those of them that are still in use, and the rest. */
  top = 0;
  live = 0;
  free = 0;
  /** Whether it takes no more regions, so that it can empty. */
  closed = false;
  /** The last run of a kernel that wrote its parameters to the free space. */
  lastRun = -1;
  readonly ticket: Ticket;

  constructor(readonly memory: WasmMemory, readonly small: boolean) {
    this.free = memory.views.u8.length | 0;
    this.ticket = new Ticket(memory.shared);
    this.ticket.hold();
    arenas.add(this);
  }

  /** Hands out `bytes`, and returns their address. */
  take(bytes: number): number {
    this.live += bytes;
    this.free -= bytes;
    return (this.top += bytes) - bytes;
  }

  abandon(bytes: number): void {
    if ((this.live -= bytes) > 0) return;
    arenas.delete(this);
    this.ticket.release();
  }
}

/** An arena with room for a region, or `undefined` if it is better off in a plain buffer. */
export function arenaFor(bytes: number, shared: boolean): Arena | undefined {
  const small = bytes <= SMALL, needed = bytes + WORKSPACE;
  let live = 0, abandoned = 0, roomy: Arena | undefined;
  for (const arena of arenas) {
    if (arena.memory.shared !== shared || arena.small !== small || arena.closed) continue;
    live += arena.live;
    abandoned += arena.top - arena.live;
    if (arena.free >= needed) roomy ??= arena;
  }
  // Tables that come and go must not fill arenas for ever. The smallest, which do so most and are
  // the cheapest to copy for a kernel, are turned away first.
  const wasteful = abandoned > live + Math.min(KB * bytes, 16 * MB);
  if (wasteful && small) return undefined;
  if (!wasteful && roomy !== undefined) return roomy;
  if (taken[+shared] >= SIZES.length) return undefined;
  const least = SIZES[taken[+shared]] * MB;
  const size = wasteful || (!small && least === MB) ? needed : Math.max(needed, least);
  const memory = createMemory(size, shared);
  return memory && new Arena(memory, small);
}
