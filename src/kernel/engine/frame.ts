import { aligned, Views } from "../../memory/views.ts";
import { type Arena, WORK_AT, WORKSPACE } from "../../wasm/arena.ts";
import { MOST_PIECES, teamFor } from "../../wasm/team.ts";
import type { CrowdSearch } from "../near/crowd_search.ts";
import { LACKS } from "../near/search_words.ts";
import type { Compiled } from "./compiled.ts";
import type { Effects } from "./effects.ts";
import { PIECE } from "./frame_layout.ts";
import type { KernelRoutines } from "./simd/routine.ts";
import type { Twin } from "./twin/twin.ts";

const NOWHERE = /* @__PURE__ */ new Views(/* @__PURE__ */ new ArrayBuffer(0));

/** Where so many bytes are free in an arena until a region is taken or user code runs: in its workspace or a gap. Else -1. */
export function placeForFrame(arena: Arena, bytes: number, hasThreads: boolean): number {
  // A worker that is given up for dead may still write, so threads keep out of the workspace.
  if (!hasThreads && WORK_AT + bytes <= WORKSPACE) return WORK_AT;
  if (arena.memory.spoilt) return -1;
  const { gaps } = arena;
  for (let i = 0; i < gaps.length; i += 2) {
    const start = aligned(gaps[i]);
    if (start + bytes > gaps[i + 1]) continue;
    arena.top = Math.max(arena.top, start + bytes);
    return start;
  }
  return -1;
}

/** The memory of a run, as `frame_layout.ts` draws it, while a compiled variant is at work there. It computes the pieces. */
export class Frame {
  compiled: Compiled | undefined = undefined;
  /** The twin works in a plain buffer, with no arena and no routines. */
  arena: Arena | undefined = undefined;
  routines: KernelRoutines | undefined = undefined;
  twin: Twin | undefined = undefined;
  views: Views = NOWHERE;
  /** How many pieces there are, and the most rows for each. */
  pieces = 1;
  share = 0;
  /** The addresses of the frame itself, of the copies, and of the room after the supplies. */
  address = 0;
  copies = 0;
  extra = 0;
  /** Where the next additions by address are logged. */
  additions = 0;
  /** By piece: where its additions by address start. */
  readonly #starts = new Int32Array(MOST_PIECES);
  declare private readonly effects: Effects;
  declare private readonly searches: readonly CrowdSearch[];

  constructor(effects: Effects, searches: readonly CrowdSearch[]) {
    this.effects = effects;
    this.searches = searches;
  }

  pieceAt(piece: number): number {
    const { frameBytes, pieceBytes } = this.compiled!.layout;
    return (this.address + frameBytes + Math.imul(piece, pieceBytes)) | 0;
  }

  /** Gets a piece ready whose spans are written, and fill so many positions. */
  seal(piece: number, positions: number): void {
    const { layout, formula: { logs }, recordBytes } = this.compiled!;
    const { i32 } = this.views;
    const address = this.pieceAt(piece);
    const at = address >> 2;
    i32[at + PIECE.span] = address + layout.spans;
    i32[at + PIECE.row] = 0;
    i32[at + PIECE.position] = 0;
    i32[at + PIECE.reportEnd] = address + layout.report;
    for (let n = 0; n < logs.length; n++) {
      i32[at + PIECE.logEnds + n] = logs[n].kind === "byAddress"
        ? this.additions
        : address + layout.logs[n];
    }
    this.#starts[piece] = this.additions;
    this.additions += Math.imul((positions + 3) >> 2, recordBytes);
  }

  /** Computes the first `count` pieces, and hands their logs on. */
  compute(count: number): void {
    const { mayStop, logs } = this.compiled!.formula;
    if (this.twin !== undefined) this.twin.compute();
    else {
      this.#call(count, false);
      while (mayStop && this.#serve(count)) this.#call(count, true);
    }
    for (let piece = 0; logs.length > 0 && piece < count; piece++) this.#keepLogs(piece);
  }

  /** Lets go of the memory, so that a kernel keeps none alive between runs. */
  close(): void {
    this.compiled = undefined;
    this.arena = undefined;
    this.routines = undefined;
    this.twin = undefined;
    this.views = NOWHERE;
  }

  /** Calls the routine for each piece, or `again` for those that have stopped. */
  #call(count: number, again: boolean): void {
    const { run } = this.routines!;
    const team = teamFor(run, count > 1);
    for (let piece = 0; piece < count; piece++) {
      const address = this.pieceAt(piece);
      if (again && this.views.i32[(address >> 2) + PIECE.lacks] === 0) continue;
      if (team === undefined) run(this.address, address);
      else team.add(this.address, address);
    }
    team?.run(run);
  }

  /** Gives the searches what any piece has stopped for, and returns whether one had. */
  #serve(count: number): boolean {
    const { searches } = this;
    let hasStopped = false;
    for (let piece = 0; piece < count; piece++) {
      const lacks = this.views.i32[(this.pieceAt(piece) >> 2) + PIECE.lacks];
      if (lacks === 0) continue;
      searches[Math.floor(lacks / LACKS.site)].lacks |= lacks % LACKS.site;
      hasStopped = true;
    }
    for (let n = 0; n < searches.length; n++) if (searches[n].lacks !== 0) searches[n].serve();
    return hasStopped;
  }

  #keepLogs(piece: number): void {
    const { layout, formula: { logs } } = this.compiled!;
    const address = this.pieceAt(piece);
    for (let n = 0; n < logs.length; n++) {
      const end = this.views.i32[(address >> 2) + PIECE.logEnds + n];
      const lasts = logs[n].kind === "byAddress";
      this.effects.keep(
        logs[n],
        this.views,
        lasts ? this.#starts[piece] : address + layout.logs[n],
        end,
      );
      // The room that it has not used serves the next pieces.
      if (lasts) this.additions = end;
    }
  }
}
