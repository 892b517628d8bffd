/** One library's way to do a workload, set up and ready. */
export interface Runner {
  /** The timed part. It must be repeatable, and leave what it computes where `result` sees it. */
  run(): void | Promise<void>;
  /** A summary of the work so far, which has to be the same for every library. */
  result(): unknown;
  /** If one run in so many does more, it is timed over whole periods, so that the extra is counted in. */
  readonly period?: number;
}

/** Set-up functions by name. The first is the baseline. */
export type Entrants = Record<string, (() => Runner | Promise<Runner>) | undefined>;
