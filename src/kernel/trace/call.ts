/** A call that the user made while a kernel was traced, for its errors to point at. */
export class Call {
  /** `entry` is the function that the user called. */
  constructor(readonly action: string, private readonly entry: object) {}

  /** A method that the user called. Minifiers leave the names of methods alone. */
  static of(method: { readonly name: string }): Call {
    return new Call(method.name, method);
  }

  /** An error whose stack starts at the user's line, where the engine can cut it so. */
  refusal(cause: string): TypeError {
    const error = new TypeError(`Cannot ${this.action}: ${cause}`);
    (Error as { captureStackTrace?(error: Error, above: object): void })
      .captureStackTrace?.(error, this.entry);
    return error;
  }
}
