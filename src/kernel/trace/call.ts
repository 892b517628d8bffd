/** The form of Denizen's messages. An engine's, such as "Cannot read properties of", has no colon. */
const REFUSAL = /^Cannot [^:]+: /;

/** A call that the user made to make or run a kernel, for its errors to point at. */
export class Call {
  /** `entry` is the function that the user called. */
  constructor(readonly action: string, private readonly entry: object) {}

  /** A method that the user called. Minifiers leave the names of methods alone. */
  static of(method: { readonly name: string }): Call {
    return new Call(method.name, method);
  }

  /** An error whose stack starts at the user's line. */
  refusal(cause: string): TypeError {
    return this.adopt(new TypeError(`Cannot ${this.action}: ${cause}`));
  }

  /** Does part of the call, so that what other code refuses in it points at the user's line too. */
  within<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.adopt(error);
    }
  }

  /** Cuts a refusal's stack, where the engine can. An error from a user's getter keeps its own. */
  adopt<E>(error: E): E {
    if (error instanceof Error && REFUSAL.test(error.message)) {
      (Error as { captureStackTrace?(error: Error, above: object): void })
        .captureStackTrace?.(error, this.entry);
    }
    return error;
  }
}
