import type { Entity } from "../schema/entity.ts";
import type { EntityRows } from "../storage/columns.ts";
import { current } from "../wasm/team.ts";
import { Engine } from "./engine/engine.ts";
import { checkOut } from "./engine/results.ts";
import type { Call } from "./trace/call.ts";
import type { KernelDefinition } from "./trace/trace_kernel.ts";

/** What a plain kernel and a grid kernel do alike before and after a run. */
export abstract class KernelBase {
  protected engine: Engine;
  #ranAs: "simd" | "javascript" | undefined;

  constructor(protected readonly definition: KernelDefinition) {
    this.engine = new Engine(definition.recording, definition.parameters);
  }

  get ranAs(): "simd" | "javascript" | undefined {
    return this.#ranAs;
  }

  /** Makes the last checks, after which nothing is refused. */
  protected begin(action: string, entities: EntityRows, out: Entity[] | undefined): void {
    checkOut(action, out);
    this.definition.parameters.check(entities);
    this.engine.run.begin(entities);
    this.engine.run.results.begin(out);
  }

  protected refuse(call: Call, error: unknown): Error {
    this.definition.parameters.release();
    return call.adopt(error as Error);
  }

  /** Starts afresh after a run that broke off, as one does when a worker dies. */
  protected abandon(): void {
    const { recording, parameters } = this.definition;
    current.team = undefined;
    parameters.release();
    this.engine = new Engine(recording, parameters);
  }

  protected end(): readonly Entity[] {
    const { run } = this.engine;
    run.end();
    run.parameters.release();
    this.#ranAs = run.usedTwin ? "javascript" : "simd";
    const results = run.results.end();
    run.prints.flush();
    return results;
  }
}
