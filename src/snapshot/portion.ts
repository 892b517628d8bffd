import { checkOptions, wrongType } from "../errors/refusal.ts";
import type { Query } from "../registry/state/state.ts";
import { type Term, termOf } from "../schema/relation.ts";

/** What a partial snapshot holds, or what a checksum covers. */
export interface SnapshotOptions {
  /** Just these components, relations and resources. By default all but the resources. */
  readonly only?: readonly Term[] | undefined;
  /** Just the entities that match, and the links among them. By default all. */
  readonly query?: Query | undefined;
}

const OPTIONS = ["only", "query"];

/** Refuses bad options, other than the query. It allocates nothing. */
export function checkPortion(action: string, options: SnapshotOptions): void {
  checkOptions(action, options, OPTIONS);
  const { only } = options;
  if (only === undefined) return;
  if (!Array.isArray(only)) throw wrongType(action, "an array as only", only);
  for (let i = 0; i < only.length; i++) termOf(action, only[i]);
}
