import { type EntityRows, FieldFinder } from "../../storage/columns.ts";
import { current } from "../../wasm/team.ts";
import type { Recording } from "../formula/recording.ts";
import type { Parameters } from "../parameters.ts";
import { Additions } from "./fetch/additions.ts";
import { Prints } from "./fetch/prints.ts";
import { Results } from "./results.ts";

/** What the tasks of a kernel share during a run, whichever plans it takes. */
export class Run {
  readonly results: Results = new Results();
  /** By field that is added to. */
  readonly additions: readonly Additions[];
  readonly prints: Prints;
  /** By field that is read through handles. */
  readonly finders: readonly FieldFinder[];
  /** Whether it has needed the twin. */
  usedTwin = false;
  #entities: EntityRows | undefined;

  constructor(recording: Recording, readonly parameters: Parameters) {
    this.additions = recording.additions.map(({ target }) => new Additions(target));
    this.prints = new Prints(recording.prints);
    this.finders = recording.fetched.map((column) => new FieldFinder(column));
  }

  get entities(): EntityRows {
    return this.#entities!;
  }

  begin(entities: EntityRows): void {
    this.#entities = entities;
    current.team = entities.tables.memory.team;
  }

  /** Adds to other entities, which comes after the run's own stores, and lets go of the registry. */
  end(): void {
    current.team = undefined;
    for (let i = 0; i < this.additions.length; i++) this.additions[i].end(this.entities);
    for (let i = 0; i < this.finders.length; i++) this.finders[i].release();
    this.#entities = undefined;
  }
}
