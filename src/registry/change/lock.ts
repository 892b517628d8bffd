/**
 * The one rule for change: while the lock is held rows do not move, and commands wait for the
 * outermost holder to leave. User code that runs in the middle of an operation runs under it.
 */
export class Lock {
  /** The holders. Each counts itself in and out, as a call to do that could overflow the stack. */
  depth = 0;
  readonly #queue: (() => void)[] = [];
  #flushing = false;
  #failure: { error: unknown } | undefined = undefined;

  /** Whether any command is still to be applied. */
  get pending(): boolean {
    return this.#queue.length > 0;
  }

  /** Refuses a structural call while the lock is held. */
  check(call: string): void {
    if (this.depth !== 0) throw lockedError(call);
  }

  /** Follows each release. After the last it applies every command, then throws the first error. */
  settle(): void {
    if (this.depth === 0 && this.#queue.length > 0) this.#flush();
  }

  /** The same after `error`, which outranks that of any command, and is thrown on. */
  abandon(error: unknown): never {
    try {
      this.settle();
    } catch {
      // The commands are all applied, and only one error can be thrown.
    }
    throw error;
  }

  /** Runs `body` under the lock, and then throws the first error that it threw or reported. */
  hold<T>(body: () => T): T {
    const outer = this.#failure;
    let result: T | undefined;
    this.#failure = undefined;
    this.depth++;
    try {
      result = body();
    } catch (error) {
      this.#failure ??= { error };
    }
    this.depth--;
    const failure = this.#failure as { error: unknown } | undefined;
    this.#failure = outer;
    if (failure !== undefined) this.abandon(failure.error);
    this.settle();
    return result as T;
  }

  /** Reports an error to the innermost {@linkcode hold}, whose body goes on. */
  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  /** Runs a command now if the lock is free, and otherwise when it becomes so. */
  defer(command: () => void): void {
    if (this.depth === 0) command();
    else this.#queue.push(command);
  }

  #flush(): void {
    // Commands that a command causes join the queue, so a long chain of them needs no stack.
    if (this.#flushing) return;
    this.#flushing = true;
    const errors: unknown[] = [];
    for (const command of this.#queue) {
      try {
        command();
      } catch (error) {
        errors.push(error);
      }
    }
    this.#queue.length = 0;
    this.#flushing = false;
    if (errors.length > 0) throw errors[0];
  }
}

function lockedError(call: string): Error {
  const advice = ["spawn", "despawn", "add", "remove", "link", "unlink"].includes(call)
    ? `use world.commands.${call}, which applies when that ends`
    : "call it afterwards, or queue single changes with world.commands";
  return new Error(
    `Cannot ${call} inside a table pass or a hook, where rows must not move: ${advice}`,
  );
}
