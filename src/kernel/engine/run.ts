import { type EntityRows, FieldFinder } from "../../storage/columns.ts";
import type { Recording } from "../formula/recording.ts";
import type { Parameters } from "../parameters.ts";
import { Effects } from "./fetch/effects.ts";
import { Results } from "./results.ts";

/** What the tasks of a kernel share during a run, whichever plans it takes. */
export class Run {
  readonly results: Results = new Results();
  readonly effects: Effects;
  /** By field that is read through handles. */
  readonly finders: readonly FieldFinder[];
  /** Whether it has needed the twin. */
  usedTwin = false;
  #entities: EntityRows | undefined;

  constructor(private readonly recording: Recording, readonly parameters: Parameters) {
    this.effects = new Effects(recording.effects);
    this.finders = recording.fetched.map((column) => new FieldFinder(column));
  }

  get entities(): EntityRows {
    return this.#entities!;
  }

  begin(entities: EntityRows): void {
    this.#entities = entities;
  }

  /** Adds to other entities, which comes after the run's own stores, and lets go of the registry. */
  end(): void {
    if (this.recording.effects.length > 0) this.effects.apply(this.entities);
    for (let i = 0; i < this.finders.length; i++) this.finders[i].release();
    this.#entities = undefined;
  }
}
