import type { ComponentField, Definition } from "../../schema/component.ts";
import type { Node } from "./node.ts";

/** The types of item that a kernel can read: from a column, or from an array. */
export type ItemType = "f32" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8";

/** What an entity does outside its own row where a condition holds. It waits for the end of the run. */
export interface Effect {
  readonly condition: Node;
  readonly values: readonly Node[];
}

/** The calls of `addTo` for one field. The values of each are the target's slot and the amount. */
export interface Addition {
  readonly target: ComponentField;
  readonly calls: readonly Effect[];
}

/** A call of `print`. Its values are the words of the entity's handle, and then those to print. */
export interface Printing extends Effect {
  readonly label: string;
  /** By argument: its type, or those of a vector's axes. */
  readonly types: readonly (readonly ("f32" | "i32" | "u32" | "bool" | "entity")[])[];
}

/** What a kernel's function did, as nodes. A node's `value` is an index into one of the lists. */
export interface Recording {
  /** What `"column"` and `"other"` nodes read, and by column the words of its new value, if any. */
  readonly columns: readonly ComponentField[];
  readonly stores: readonly (readonly Node[] | undefined)[];
  /** What `"get"` nodes read, what `"has"` nodes ask for, and the type of the array of each `"item"`. */
  readonly fetched: readonly ComponentField[];
  readonly terms: readonly Definition[];
  readonly arrays: readonly ItemType[];
  /** The words that the parameters take. */
  readonly scalars: number;
  readonly additions: readonly Addition[];
  readonly prints: readonly Printing[];
  readonly result: Node | undefined;
}

/** Whether the nth column is assigned to and also read through handles, which have to see its old values. */
export function isStoredAndFetched({ columns, stores, fetched }: Recording, n: number): boolean {
  return stores[n] !== undefined && fetched.some(({ field }) => field === columns[n].field);
}
