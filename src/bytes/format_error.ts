/** Thrown for bytes that cannot be read: cut short, damaged, of another kind, or past a limit. */
export class FormatError extends Error {
  /** Always `"FormatError"`. */
  override readonly name = "FormatError";
}
