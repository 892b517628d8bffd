// The one engine of every kernel. A run goes through these, in this order:
//
//   TableRun, CrowdRun   cut the rows of a query or the entities of a grid into pieces
//   Engine               chooses the arena, and by what lies there a Variant, which is Compiled once
//   Supplies             brings there what the kernel reads beyond its rows: an AddressBook, arrays, images, crowds
//   Frame                computes the pieces: by the routine of simd/ on any thread, or else by twin/
//   Effects              applies the pieces' logs, in the order of the rows
//
// No user code runs meanwhile, so rows cannot move and the registry needs no lock.

import { Room } from "../../memory/room.ts";
import { aligned, Views } from "../../memory/views.ts";
import type { Internals } from "../../registry/internals.ts";
import type { EntityRows, Home } from "../../storage/columns.ts";
import type { Arena } from "../../wasm/arena.ts";
import { arenaWithRoom, spareArena } from "../../wasm/arenas.ts";
import { allowsSimd } from "../../wasm/host.ts";
import { current } from "../../wasm/team.ts";
import { Formula } from "../formula/formula.ts";
import type { Recording } from "../formula/recording.ts";
import type { CrowdSearch } from "../near/crowd_search.ts";
import type { Parameters } from "../parameters.ts";
import { Compiled, piecesFor } from "./compiled.ts";
import { Effects } from "./effects.ts";
import { Frame, placeForFrame } from "./frame.ts";
import { HATCH_BYTES } from "./frame_layout.ts";
import { lookUp, type LookupContext, type Question } from "./lookups.ts";
import { Results } from "./results.ts";
import { settledHome } from "./settle.ts";
import { Supplies } from "./supplies.ts";
import { Twin } from "./twin/twin.ts";
import { Variant } from "./variant.ts";

/**
 * How much of what it reads a run brings into its arena: all that is worth it, the same but for the
 * address book, or as little as can be, which also keeps it on one thread.
 */
type Bringing = "all" | "no book" | "least";

export class Engine implements LookupContext {
  readonly results: Results = new Results();
  declare readonly effects: Effects;
  declare readonly recording: Recording;
  declare readonly supplies: Supplies;
  declare readonly frame: Frame;
  /** That of the run which is under way. */
  declare readonly variant: Variant;
  /** Whether it needs its registry at home, and so works there alone. */
  declare readonly reaches: boolean;
  /** Whether this run has needed the twin, and how often its routine has called the imported function. */
  usedTwin = false;
  asks = 0;
  #internals: Internals | undefined = undefined;
  /** A bound on the run's positions, whether they have a mask, and the bytes that its caller wants. */
  #rows = 0;
  #masked = false;
  #extraBytes = 0;
  /** What the last try to find room was short of. */
  #wanted = 0;
  #refused = false;
  #indirect: Formula | undefined = undefined;
  readonly #compilations: Compiled[] = [];
  readonly #twins = new Map<Compiled, Twin>();
  readonly #twinRoom = new Room();
  #twinViews: Views | undefined = undefined;
  readonly #question: Question;
  declare readonly formula: Formula;
  declare readonly parameters: Parameters;

  /** `formula` is the direct one. `own` is the search of a grid kernel's own neighbours. */
  constructor(formula: Formula, parameters: Parameters, own?: CrowdSearch) {
    this.formula = formula;
    this.parameters = parameters;
    this.recording = formula.recording;
    this.effects = new Effects(this.recording);
    this.supplies = new Supplies(formula, parameters, own);
    this.frame = new Frame(this.effects, this.supplies.searches);
    this.variant = new Variant(this.recording);
    this.reaches = this.supplies.follows || this.recording.sites.length > 0 ||
      formula.has("voxel") || formula.has("raycast") ||
      formula.logs.some(({ kind }) => kind === "stores");
    this.#question = { views: this.frame.views, rows: 0, to: 0, operands: [] };
  }

  get internals(): Internals {
    return this.#internals!;
  }

  get entities(): EntityRows {
    return this.#internals!.rows;
  }

  /** Whether the host may run its SIMD. Once that is false, it stays so. */
  get mayUseSimd(): boolean {
    this.#refused ||= !allowsSimd();
    return !this.#refused;
  }

  begin(internals: Internals): void {
    this.#internals = internals;
    this.usedTwin = !this.mayUseSimd;
    this.asks = 0;
    current.team = internals.rows.tables.memory.team;
  }

  /**
   * Gets ready for at most so many positions. A kernel that `reaches` opens its frame now, for the whole run.
   * Any other opens one wherever its rows lie.
   */
  prepare(rows: number, masked: boolean, extraBytes: number): void {
    this.#rows = rows;
    this.#masked = masked;
    this.#extraBytes = extraBytes;
    if (this.reaches && this.mayUseSimd) this.#openAtHome();
    else if (!this.supplies.isEmpty) this.supplies.open(rows, undefined);
    if (this.reaches && this.frame.compiled === undefined) this.#openTwin();
  }

  /** Opens the frame in an arena, if SIMD can work there. */
  openIn(arena: Arena | undefined): boolean {
    return this.#tryIn(arena, "no book") || this.#tryIn(arena, "least");
  }

  /** Opens it for rows that have to be copied. */
  openAnywhere(): void {
    if (this.mayUseSimd) {
      if (this.openIn(spareArena())) return;
      // Only a very large kernel has no room there.
      if (this.#wanted > 0 && this.openIn(arenaWithRoom(this.#wanted))) return;
    }
    this.#openTwin();
  }

  /** Applies the effects, which come after the run's own stores, and lets go of the registry. */
  end(): void {
    const { compiled, routines } = this.frame;
    if (this.reaches && compiled) {
      this.effects.apply(compiled.formula.logs, this.internals, routines);
    }
    this.release();
  }

  release(): void {
    current.team = undefined;
    this.frame.close();
    if (!this.supplies.isEmpty) this.supplies.close();
    if (this.asks > 0) this.#question.views = this.frame.views;
    this.#internals = undefined;
  }

  /** A home that is too small is left for a larger one. Failing that, the routine asks for what it can. */
  #openAtHome(): void {
    const { entities, supplies } = this;
    const home = settledHome(this.#internals!, supplies.follows);
    supplies.open(this.#rows, home);
    if (this.#tryAll(home)) return;
    const mayMove = this.#internals!.lock.depth === 0 && this.#wanted > 0;
    if (mayMove && home.grow(entities, supplies.follows, this.#wanted) && this.#tryAll(home)) {
      return;
    }
    this.#tryIn(home.arena, "least");
  }

  #tryAll(home: Home): boolean {
    const hasBook = this.supplies.findBook(this.entities, home);
    return this.#tryIn(home.arena, hasBook ? "all" : "no book");
  }

  /** Opens the frame, or returns `false`. If that was for lack of room, `#wanted` says how much it takes. */
  #tryIn(arena: Arena | undefined, bringing: Bringing): boolean {
    const { variant, supplies } = this;
    const generous = bringing !== "least";
    this.#wanted = 0;
    if (arena === undefined) return false;
    variant.simd = true;
    variant.masked = this.#masked;
    variant.direct = bringing === "all";
    const fits = supplies.isEmpty || supplies.fit(variant, arena, generous);
    const compiled = this.#compiledFor(variant);
    const share = generous && arena.memory.shared ? compiled.shareOf(this.#rows) : 0;
    const pieces = piecesFor(this.#rows, share);
    const bytes = this.#bytesOf(compiled, pieces);
    const address = fits ? placeForFrame(arena, bytes, share > 0) : -1;
    if (address < 0) this.#wanted = bytes + supplies.regionBytes;
    const routines = address < 0 ? undefined : compiled.program.in(arena.memory);
    if (routines === undefined) return false;
    this.frame.twin = undefined;
    this.frame.arena = arena;
    this.frame.routines = routines;
    this.#open(compiled, arena.memory.views, address, pieces, share);
    return true;
  }

  #openTwin(): void {
    const { variant, frame } = this;
    variant.simd = false;
    variant.masked = false;
    variant.direct = false;
    variant.centres.fill(-1);
    this.supplies.fit(variant, undefined, false);
    const compiled = this.#compiledFor(variant);
    if (this.#twinRoom.refit(this.#bytesOf(compiled, 1))) {
      this.#twinViews = new Views(new ArrayBuffer(aligned(this.#twinRoom.capacity)));
    }
    if (!this.#twins.has(compiled)) {
      this.#twins.set(compiled, new Twin(compiled, this, this.supplies.searches));
    }
    frame.close();
    frame.twin = this.#twins.get(compiled)!;
    this.#open(compiled, this.#twinViews!, 0, 1, 0);
    frame.twin.open(frame.views, frame.pieceAt(0), this.#rows);
    this.usedTwin = true;
  }

  #bytesOf(compiled: Compiled, pieces: number): number {
    const { frameBytes, pieceBytes, copyBytes } = compiled.layout;
    const laidOut = frameBytes + pieces * pieceBytes + copyBytes;
    return laidOut + this.#logBytes(compiled) + this.supplies.bytes + this.#extraBytes;
  }

  #logBytes({ recordBytes }: Compiled): number {
    return recordBytes === 0 ? 0 : aligned(((this.#rows + 3) >> 2) * recordBytes);
  }

  #open(compiled: Compiled, views: Views, address: number, pieces: number, share: number): void {
    const { frame, supplies, parameters: { words } } = this;
    const { layout } = compiled;
    frame.compiled = compiled;
    frame.views = views;
    frame.address = address;
    frame.pieces = pieces;
    frame.share = share > 0 ? share : layout.capacity;
    frame.copies = frame.pieceAt(pieces);
    frame.additions = frame.copies + layout.copyBytes;
    const copied = frame.additions + this.#logBytes(compiled);
    frame.extra = copied + supplies.bytes;
    for (let i = 0; i < words.length; i++) views.i32[(address >> 2) + i] = words[i];
    if (!supplies.isEmpty) {
      supplies.place(this.entities, compiled.variant, layout, views, address >> 2, copied);
    }
  }

  #compiledFor(variant: Variant): Compiled {
    const compilations = this.#compilations;
    for (let i = 0; i < compilations.length; i++) {
      if (compilations[i].variant.equals(variant)) return compilations[i];
    }
    const formula = this.#formulaFor(variant);
    compilations.push(new Compiled(formula, variant.copy(), this.supplies, this.#ask));
    return compilations.at(-1)!;
  }

  #formulaFor({ direct }: Variant): Formula {
    if (direct || !this.supplies.follows) return this.formula;
    this.#indirect ??= new Formula(this.recording, false);
    return this.#indirect;
  }

  /** The imported function. The operands are in the hatch of the one piece, and the answer goes there too. */
  readonly #ask = (node: number, rows: number): void => {
    const { frame } = this;
    const { asked, layout } = frame.compiled!;
    const question = this.#question;
    question.views = frame.views;
    question.rows = rows;
    question.to = (frame.pieceAt(0) + layout.hatch) >> 2;
    for (let n = 0; n < asked[node].operands.length; n++) {
      question.operands[n] = question.to + (n + 1) * (HATCH_BYTES >> 2);
    }
    this.asks++;
    lookUp(asked[node], this, question);
  };
}
