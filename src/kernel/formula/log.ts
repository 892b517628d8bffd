// Effects wait in logs, which are applied in the order of the rows. A log has a record for each vector of
// four rows in which any of its effects happens:
//
//   [ the first effect's first word, four times | its second word | … | the next effect's | … ]

import type { Views } from "../../memory/views.ts";
import type { Internals } from "../../registry/internals.ts";
import type { CheckedPart, ComponentField } from "../../schema/component.ts";
import type { Words } from "./node.ts";

/** The bytes of one word of a record. */
export const WORD_BYTES = 16;

/** What an entity does outside its own row. It happens in the rows where its first word is not 0. */
export interface Effect {
  words: Words;
  /** For a birth, whose words can be assigned later: what each was at first. */
  readonly initial?: Words;
}

/** An `addTo` for one field, whose words are the target and the amount, or a store, whose are a slot and the value. */
export interface FieldChange extends Effect {
  readonly column: ComponentField;
}

/** A call of `claim`. Its words are the slot of the entity that is claimed, the priority, and those of the claimant's handle. */
export type Claim = FieldChange;

/** A call of `spawn`. Its words are all ones, and then those of each field that the kernel assigns. */
export interface Birth extends Effect {
  /** All of its components and values, merged into one. */
  readonly parts: readonly [CheckedPart];
  readonly columns: readonly AssignedField[];
  /** It brings its keeper along, so a game that never calls `spawn` ships none. */
  makeKeeper(log: BirthLog): Keeper;
}

/** A field of a birth, and the number of its first word among the birth's. */
export interface AssignedField extends ComponentField {
  readonly word: number;
}

/** The type of a value that a word or two can hold. That of a `oneOf` is its list of names. */
export type StoredType = "f32" | "i32" | "u32" | "bool" | "entity" | readonly string[];

/** A call of `print`. Its words are all ones, those of the entity's handle, and then those to print. */
export interface Printing extends Effect {
  readonly label: string;
  /** By argument: its type, or those of a vector's axes. */
  readonly types: readonly (readonly StoredType[])[];
  /** It brings its keeper along, as a birth does. */
  makeKeeper(log: PrintLog): Keeper;
}

/** What holds the records of one log until the run is over. */
export interface Keeper {
  /** Takes the records between two addresses. */
  keep(views: Views, start: number, end: number): void;
  apply(internals: Internals): void;
}

interface Records<Kind, E extends Effect> {
  readonly kind: Kind;
  readonly effects: readonly E[];
  /** By effect: the number of its first word. */
  readonly firsts: readonly number[];
  /** Those of a record. */
  readonly bytes: number;
}

/** Additions name their targets by address where the registry is at home, so a routine can apply them, and otherwise by slot. */
export type ChangeLog = Records<"stores" | "byAddress" | "bySlot", FieldChange>;
export type ClaimLog = Records<"claims", Claim>;
export type BirthLog = Records<"births", Birth>;
export type PrintLog = Records<"prints", Printing>;
export type Log = ChangeLog | ClaimLog | BirthLog | PrintLog;

export function logOf<Kind extends string, E extends Effect>(
  kind: Kind,
  effects: readonly E[],
): Records<Kind, E> {
  const firsts: number[] = [];
  let words = 0;
  for (const effect of effects) {
    firsts.push(words);
    words += effect.words.length;
  }
  return { kind, effects, firsts, bytes: WORD_BYTES * words };
}
