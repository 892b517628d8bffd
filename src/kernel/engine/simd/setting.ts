import type { VoxelAccess } from "../../../voxel/voxel_access.ts";
import type { Code, Local, Locals } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import type { Formula } from "../../formula/formula.ts";
import type { Node } from "../../formula/node.ts";
import type { FrameLayout } from "../frame_layout.ts";
import type { Variant } from "../variant.ts";

/** The supplies that write their own code. A game that has none of them ships none of that code. */
export interface SelfWriting {
  /** By site. */
  readonly searches: readonly {
    codeOf(setting: Setting, search: Node, vectors: readonly number[]): Code;
  }[];
  /** By array or map, in the run that first needs the routine. */
  readonly maps: readonly (VoxelAccess | undefined)[];
}

/** What a routine is written from. */
export interface Blueprint {
  readonly formula: Formula;
  readonly variant: Variant;
  readonly layout: FrameLayout;
  readonly asked: readonly Node[];
  readonly supplies: SelfWriting;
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
  /** The first row of the iteration, within its span. */
  readonly row: Local;
  countsOf(search: Node): Counts;
  /** Leaves the routine, which is called again once it has what it `lacks`. */
  stopFor(lacks: Code): Code;
  /** The variable that has a node's value in the nth vector of an iteration. A uniform node has one for all. Only the nearest has a second word. */
  valueOf(node: Node, vector: number, word?: number): Local;
  /** The code of some nodes, each for the given vectors of an iteration. */
  take(nodes: readonly Node[], vectors: readonly number[]): Code;
}
