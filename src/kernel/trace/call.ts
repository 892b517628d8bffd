/** The errors that already point at a call. Any other may be the user's own, and keeps its stack. */
const refusals = /* @__PURE__ */ new WeakSet<object>();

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

  /** Does checks that run no user code, so that what they refuse points at the user's line too. */
  checking<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.adopt(error as Error);
    }
  }

  /** Does work that may run user code, and takes over what another call refuses in it. */
  within<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw refusals.has(error as object) ? this.adopt(error as Error) : error;
    }
  }

  /** Cuts the stack of one of the library's errors, where the engine can. */
  adopt<E extends Error>(error: E): E {
    (Error as { captureStackTrace?(error: Error, above: object): void })
      .captureStackTrace?.(error, this.entry);
    refusals.add(error);
    return error;
  }
}
