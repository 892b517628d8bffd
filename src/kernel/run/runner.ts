import type { Entity } from "../../schema/entity.ts";
import type { StoredTable } from "../../storage/table.ts";
import { Program } from "../../wasm/program.ts";
import type { Formula } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";
import type { Engine } from "./frame.ts";
import { Hits } from "./hits.ts";
import { InPlace } from "./in_place.ts";
import { ScratchStage } from "./scratch_stage.ts";
import { simdEngine } from "./simd_engine.ts";
import { type Stage, Staging } from "./staging.ts";
import { Twin } from "./twin.ts";

/**
 * Takes each table the fastest way that is open: SIMD in place, SIMD on a copy, or the twin. No
 * user code runs meanwhile, so rows cannot move and the registry needs no lock.
 */
export class Runner {
  /** Whether the last run needed the twin. */
  usedTwin = false;
  readonly #hits = new Hits();
  readonly #program: Program<{ run: Engine }>;
  readonly #inPlace: InPlace;
  readonly #staging: Staging;
  readonly #scratch: ScratchStage;
  #twin: Twin | undefined;

  constructor(private readonly formula: Formula, private readonly parameters: Parameters) {
    this.#program = new Program(() => ({ run: simdEngine(formula) }));
    this.#inPlace = new InPlace(formula, this.#program, parameters, this.#hits);
    this.#staging = new Staging(formula, this.#hits);
    this.#scratch = new ScratchStage(formula, this.#program);
  }

  run(tables: readonly StoredTable[], out: Entity[] | undefined): readonly Entity[] {
    const inPlace = this.#inPlace, staging = this.#staging;
    if (this.parameters.arrays.length > 0) this.parameters.copyAliases(tables);
    this.#hits.begin(out);
    inPlace.begin();
    let served = false;
    for (let i = 0, next: number; i < tables.length; i = Math.max(next, i + 1)) {
      const table = tables[next = i];
      if (table.length === 0) continue;
      // Each way finishes before the other starts, so that the hits come in the order of the rows.
      if (staging.stage !== undefined && table.region.arena !== undefined) staging.flush();
      served = true;
      if ((next = inPlace.run(tables, i)) > i) continue;
      staging.stage ??= this.#openStage(tables);
      staging.add(table, 0, table.length);
    }
    if (staging.stage !== undefined) staging.flush();
    this.usedTwin = served ? staging.stage instanceof Twin : !this.#program.usable;
    staging.stage = undefined;
    return this.#hits.end();
  }

  #openStage(tables: readonly StoredTable[]): Stage {
    if (this.#scratch.open(this.parameters)) return this.#scratch;
    let rows = 0;
    for (let i = 0; i < tables.length; i++) rows += tables[i].length;
    return (this.#twin ??= new Twin(this.formula, this.parameters)).open(rows);
  }
}
