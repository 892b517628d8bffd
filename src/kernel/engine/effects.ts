import type { Views } from "../../memory/views.ts";
import type { Internals } from "../../registry/internals.ts";
import { type ChangeLog, type Keeper, type Log, logOf } from "../formula/log.ts";
import type { Recording } from "../formula/recording.ts";
import { Claims } from "./claims.ts";
import { FieldChanges } from "./field_changes.ts";
import type { KernelRoutines } from "./simd/routine.ts";

/** All that a run does outside its own rows. It takes the logs in the order of the pieces, whoever wrote them. */
export class Effects {
  /** Each is there if the kernel has such effects, and serves all its variants. */
  declare readonly claims: Keeper | undefined;
  declare readonly births: Keeper | undefined;
  declare readonly prints: Keeper | undefined;
  /** By log: the stores and additions that go by slot. Which those are depends on the variant. */
  readonly #changes = new Map<Log, FieldChanges>();
  /** Additions by address stay where they were logged. In twos: the start and the end of a series of records. */
  readonly #series: number[] = [];
  #seriesLength = 0;

  constructor({ claims, births, prints }: Recording) {
    this.claims = claims.length > 0 ? new Claims(logOf("claims", claims)) : undefined;
    this.births = births.at(0)?.makeKeeper(logOf("births", births));
    this.prints = prints.at(0)?.makeKeeper(logOf("prints", prints));
  }

  /** Takes the records between two addresses. */
  keep(log: Log, views: Views, start: number, end: number): void {
    if (start === end) return;
    switch (log.kind) {
      case "byAddress":
        this.#series[this.#seriesLength++] = start;
        this.#series[this.#seriesLength++] = end;
        return;
      case "stores":
      case "bySlot":
        return this.#changesOf(log).keep(views, start, end);
      case "claims":
        return this.claims!.keep(views, start, end);
      case "births":
        return this.births!.keep(views, start, end);
      case "prints":
        return this.prints!.keep(views, start, end);
    }
  }

  /** Applies the stores and additions log after log, and then the claims. It comes after the run's other stores. */
  apply(logs: readonly Log[], internals: Internals, routines: KernelRoutines | undefined): void {
    const series = this.#series;
    for (let n = 0; n < logs.length; n++) {
      if (logs[n].kind !== "byAddress") this.#changes.get(logs[n])?.apply(internals);
      else for (let i = 0; i < this.#seriesLength; i += 2) routines!.add(series[i], series[i + 1]);
    }
    this.#seriesLength = 0;
    this.claims?.apply(internals);
  }

  #changesOf(log: ChangeLog): FieldChanges {
    if (!this.#changes.has(log)) this.#changes.set(log, new FieldChanges(log));
    return this.#changes.get(log)!;
  }
}
