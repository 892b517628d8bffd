/**
 * Thrown for bytes that cannot be read: cut short, damaged, of another kind, or past a limit.
 *
 * @example
 * ```ts
 * import { FormatError, VoxelMap } from "@denizen/denizen";
 *
 * try {
 *   VoxelMap.fromBytes(new Uint8Array(3));
 * } catch (error) {
 *   if (!(error instanceof FormatError)) throw error;
 *   console.log(`That file is damaged. ${error.message}`);
 * }
 * ```
 */
export class FormatError extends Error {
  /** Always `"FormatError"`. */
  override readonly name = "FormatError";
}
