import { apply, Branch, type Node } from "../formula/node.ts";
import type { Call } from "./call.ts";
import type { Recorder } from "./recorder.ts";

/** The call that made a value, or all the axes of a vector, until something uses that. */
export interface Provenance {
  /** Its stack starts at the user's line. */
  readonly error: Error;
  /** Whether never using it is refused, as for a condition, and not just worth a warning. */
  readonly refused: boolean;
}

let current: KernelScope | undefined;

/** The scope of the kernel whose function is running, or an error if none is. */
export function currentScope(call: Call): KernelScope {
  if (current === undefined) throw call.refusal("it can be called only inside a kernel's function");
  return current;
}

/** The branch that a value belongs to if it is made now, even if it is a constant. */
export function currentBranch(): Branch | undefined {
  return current?.branch;
}

/** Does the work of a call that is made of other calls, whose own results need no watching. */
export function composing<T>(work: () => T): T {
  const scope = current;
  if (scope === undefined) return work();
  scope.composing++;
  try {
    return work();
  } finally {
    scope.composing--;
  }
}

/** One call of a kernel's function. Values from two of them cannot be mixed. */
export class KernelScope {
  finished = false;
  /** The side of a `when` that is running, if any is. */
  branch: Branch | undefined = undefined;
  composing = 0;
  readonly unused: Set<Provenance> = new Set();

  constructor(readonly recorder: Recorder) {}

  /** Runs the kernel's function. */
  enter<T>(body: () => T): T {
    const outer = current;
    current = this;
    try {
      return body();
    } finally {
      current = outer;
      this.finished = true;
    }
  }

  /** Runs one side of a `when`. */
  inBranch(condition: Node, body: () => unknown): unknown {
    const outer = this.branch;
    const branch = new Branch(outer ? apply("and", outer.condition, condition) : condition, outer);
    this.branch = branch;
    try {
      return this.recorder.inBranch(branch, body);
    } finally {
      branch.open = false;
      this.branch = outer;
    }
  }

  /** Starts to watch for the use of a condition. */
  watchCondition(call: Call): Provenance {
    const cause = "a condition is made here and never used. An if, && or ?: cannot test one, as " +
      "the function runs only once: use when(condition, ...), condition.select(ifTrue, ifFalse), " +
      "and, or, or return it";
    return this.#watch({ error: call.refusal(cause), refused: true });
  }

  /** The same for any other result. */
  watchResult(call: Call): Provenance | undefined {
    if (this.composing > 0) return undefined;
    // A new error would take a stack of its own first, and stacks are most of the cost of tracing.
    const error = Reflect.has(Error, "captureStackTrace") ? {} as Error : new Error();
    return this.#watch({ error: call.adopt(error), refused: false });
  }

  /** Refuses a condition that was never used, and warns once for each line with another such result. */
  checkUnused(): void {
    const warnings = new Map<string, string>();
    for (const { error, refused } of this.unused) {
      if (refused) throw error;
      const place = placeOf(error);
      // A line is named once, however many results it drops.
      warnings.set(
        place.replace(/:\d+\)?$/, ""),
        `Denizen: a kernel makes a result and never uses it, ${place}. A value never changes, ` +
          "so assign the result, as in p.x = p.x.add(1). To test a value, use when or select.",
      );
    }
    for (const warning of warnings.values()) console.warn(warning);
  }

  #watch(origin: Provenance): Provenance {
    this.unused.add(origin);
    return origin;
  }
}

/** The user's line, or the whole stack on an engine that cannot cut the library's own off it. */
function placeOf({ stack = "" }: Error): string {
  const frames = stack.split("\n").filter((line) => /:\d+:\d+/.test(line));
  const place = ("captureStackTrace" in Error ? frames.slice(0, 1) : frames).join("\n").trim();
  return place.startsWith("at ") ? place : `at ${place}`;
}
