import type { ComponentField, Definition } from "../../schema/component.ts";
import type { Birth, Claim, FieldChange, Printing } from "./log.ts";
import type { Node, Words } from "./node.ts";

/** The types of item that a kernel can read: from a column, or from an array. */
export type ItemType = "f32" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8";

/** The calls of `near` that can share a crowd. */
export interface Site {
  /** Which of the grid parameters it searches, or {@linkcode OWN_GRID}. */
  readonly grid: number;
  /** The distance, if it is a constant or a parameter, and so is known before a run. */
  readonly distance: Node | undefined;
}

/** The grid that a grid kernel runs on. */
export const OWN_GRID = -1;

/** What a kernel's function did, as nodes. A node's `value` is an index into one of the lists. */
export interface Recording {
  /** What `"column"` and `"other"` nodes read, and by column the words of its new value, if any. */
  readonly columns: readonly ComponentField[];
  readonly stores: readonly (Words | undefined)[];
  /** What `"get"`, `"has"` and `"target"` nodes ask of another entity. */
  readonly fetched: readonly ComponentField[];
  readonly terms: readonly Definition[];
  readonly targets: readonly ComponentField[];
  /** What `"item"`, `"voxel"` and `"raycast"` nodes read. */
  readonly arrays: readonly (ItemType | "voxels")[];
  /** The words that the parameters take. */
  readonly scalars: number;
  /** A grid kernel's own neighbours are the first. */
  readonly sites: readonly Site[];
  readonly additions: readonly FieldChange[];
  readonly claims: readonly Claim[];
  readonly births: readonly Birth[];
  readonly prints: readonly Printing[];
  readonly result: Node | undefined;
}

export function isOnGrid({ sites }: Recording): boolean {
  return sites[0]?.grid === OWN_GRID;
}

/**
 * Whether a run would overwrite a field that handles have to show as it was. A grid kernel never does, as
 * it writes to its tables only at the end.
 */
export function isOverwritten(recording: Recording, { field }: ComponentField): boolean {
  const { columns, stores, fetched } = recording;
  return !isOnGrid(recording) && fetched.some((other) => other.field === field) &&
    columns.some((own, n) => own.field === field && stores[n] !== undefined);
}
