import type { Arena } from "../../wasm/arena.ts";
import { BOXED, COLUMNS, DEEP, RADIUS, ROUND, TO_X, TO_Y, TO_Z, X, Y, Z } from "../level/shape.ts";
import { SourceColumn } from "./source_column.ts";

/** Some bodies on their way into an index, in arrays of any numeric type. */
export class SourcePart {
  length = 0;
  /** In the order of {@linkcode COLUMNS}. */
  readonly columns: readonly SourceColumn[] = COLUMNS.map(() => new SourceColumn());
  /** Whether the last three columns are half sides about x, y and z, and not the far corner. */
  centred = true;
  /** The arena in which its arrays lie, if they are the columns of a table. */
  arena: Arena | undefined = undefined;

  /** The columns that it may need. Its values can turn out to need fewer. */
  get shape(): number {
    const deep = this.#has(Z) || this.#has(TO_Z);
    const boxed = this.#has(TO_X) || this.#has(TO_Y) || this.#has(TO_Z);
    return (deep ? DEEP : 0) | (this.#has(RADIUS) ? ROUND : 0) | (boxed ? BOXED : 0);
  }

  /** Whether its coordinates are float32. */
  get float32(): boolean {
    const { columns } = this;
    return columns[X].float32 && columns[Y].float32 && columns[Z].float32;
  }

  #has(column: number): boolean {
    return this.columns[column].array !== undefined;
  }
}

/** All the bodies of one build, in order. */
export type BodySource = readonly SourcePart[];

export const HALVES = ["halfX", "halfY", "halfZ"] as const;
