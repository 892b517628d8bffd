import type { Code, Local, Locals } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import type { Formula } from "../../formula/formula.ts";
import type { Step } from "../../formula/step.ts";
import type { Layout } from "../layout.ts";
import type { Variant } from "../variant.ts";

/** What a routine is written from. */
export interface Blueprint {
  readonly formula: Formula;
  readonly variant: Variant;
  readonly layout: Layout;
  readonly asked: readonly Step[];
  /** By site. Each writes its own code, so a kernel that has none ships none. */
  readonly searches: readonly {
    codeOf(setting: Setting, visit: Step, vectors: readonly number[]): Code;
  }[];
}

/** How many searches of one node have found nothing in this call of the routine, and how many have gone far. */
export interface Counts {
  readonly vain: Local;
  readonly long: Local;
}

/** What the writers of a routine's parts share. */
export interface Setting extends Blueprint {
  readonly locals: Locals;
  readonly frame: Header;
  /** The addresses of the frame and of the piece. */
  readonly frameAt: Local;
  readonly piece: Local;
  /** The first row of the turn, within its span. */
  readonly row: Local;
  countsOf(visit: Step): Counts;
  /** Leaves the routine, which is called again once it has what it `lacks`. */
  stopFor(lacks: Code): Code;
  /** The variable that has a step's value in the nth vector of a turn. A uniform step has one for all. Only the nearest has a second word. */
  valueOf(step: Step, vector: number, word?: number): Local;
  /** The code of some steps, each for the given vectors of a turn. */
  take(steps: readonly Step[], vectors: readonly number[]): Code;
}
