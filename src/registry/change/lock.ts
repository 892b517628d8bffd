import { CommandQueue } from "./command_queue.ts";

/** An error that waits for its operation to finish. */
export type Failure = { readonly error: unknown } | undefined;

/**
 * The one rule for change: while the lock is held rows do not move, and commands wait for the
 * outermost holder to leave. User code that runs in the middle of an operation runs under it.
 */
export class Lock {
  /** The holders. A pass counts itself in and out, as a call to do that could overflow the stack. */
  depth = 0;
  readonly queue: CommandQueue = new CommandQueue();
  #failure: Failure = undefined;

  /** Refuses a structural call while the lock is held. */
  check(call: string): void {
    if (this.depth !== 0) throw lockedError(call);
  }

  /** Follows each release. After the last it applies every command, then throws the first error. */
  settle(): void {
    if (this.depth === 0 && this.queue.pending) this.queue.flush();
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

  /** Starts an operation. Its body must report what it throws to `fail`, and then `leave` with this. */
  enter(): Failure {
    const outer = this.#failure;
    this.#failure = undefined;
    this.depth++;
    return outer;
  }

  /** Ends an operation, and throws the first error that was reported during it. */
  leave(outer: Failure): void {
    const failure = this.#failure;
    this.depth--;
    this.#failure = outer;
    if (failure !== undefined) this.abandon(failure.error);
    this.settle();
  }

  /** Runs `body` as an operation. The hot paths spell this out, as its closure is an allocation. */
  hold<T>(body: () => T): T {
    const outer = this.enter();
    const result = this.attempt(body);
    this.leave(outer);
    return result as T;
  }

  /** Runs part of an operation, which goes on if that throws. */
  attempt<T>(part: () => T): T | undefined {
    try {
      return part();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Reports an error to the innermost operation, which goes on. */
  fail(error: unknown): void {
    this.#failure ??= { error };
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
