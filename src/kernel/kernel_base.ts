import type { Internals } from "../registry/internals.ts";
import type { Entity } from "../schema/entity.ts";
import type { Engine } from "./engine/engine.ts";
import { checkOut } from "./engine/results.ts";
import { Formula } from "./formula/formula.ts";
import type { Call } from "./trace/call.ts";
import type { KernelDefinition } from "./trace/trace_kernel.ts";

/** What a plain kernel and a grid kernel do alike before and after a run. */
export abstract class KernelBase<Run extends { readonly engine: Engine }> {
  /** Made at the first run, and again after one that broke off. */
  #run: Run | undefined;
  #ranAs: "simd" | "javascript" | undefined;

  constructor(protected readonly definition: KernelDefinition) {}

  get ranAs(): "simd" | "javascript" | undefined {
    return this.#ranAs;
  }

  /** How often the last run's routine called the imported function. Tests and benchmarks read it. */
  get asks(): number {
    return this.#run?.engine.asks ?? 0;
  }

  protected abstract makeRun(formula: Formula): Run;

  /** A kernel that has no parameters may be given `out` in their place. */
  protected outIn(values: unknown): Entity[] | undefined {
    return this.definition.parameters.all.length === 0 && Array.isArray(values)
      ? values
      : undefined;
  }

  /** Makes the last checks, after which nothing is refused. */
  protected begin(action: string, internals: Internals, out: Entity[] | undefined): Run {
    checkOut(action, out);
    this.definition.parameters.check(internals.rows);
    this.#run ??= this.makeRun(new Formula(this.definition.recording, true));
    const run = this.#run;
    run.engine.begin(internals);
    run.engine.results.begin(out);
    return run;
  }

  protected refuse(call: Call, error: unknown): Error {
    this.definition.parameters.release();
    return call.adopt(error as Error);
  }

  /** Starts afresh after a run that broke off, as one does when a worker dies. */
  protected abandon(): void {
    this.#run!.engine.release();
    this.#run = undefined;
    this.definition.parameters.release();
  }

  protected end({ engine }: Run): readonly Entity[] {
    const { internals } = engine;
    engine.end();
    engine.parameters.release();
    this.#ranAs = engine.usedTwin ? "javascript" : "simd";
    const results = engine.results.end();
    // These come when the run is over, since a hook or a replaced console may run this kernel again.
    try {
      engine.effects.births?.apply(internals);
    } finally {
      engine.effects.prints?.apply(internals);
    }
    return results;
  }
}
