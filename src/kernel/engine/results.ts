import { wrongType } from "../../errors/refusal.ts";
import type { Entity } from "../../schema/entity.ts";

const NONE: readonly Entity[] = /* @__PURE__ */ Object.freeze([]);

/** Refuses an `out` that could not be filled, before a run writes anything. */
export function checkOut(action: string, out: unknown): void {
  if (out === undefined || Array.isArray(out) && Object.isExtensible(out)) return;
  throw wrongType(action, "an array that is not frozen as out", out);
}

/** Collects the entities whose result is true. It makes an array only if there is one. */
export class Results {
  #out: Entity[] | undefined;
  #count = 0;

  begin(out: Entity[] | undefined): void {
    this.#out = out;
    this.#count = 0;
  }

  add(handles: Float64Array, row: number): void {
    this.#out ??= [];
    this.#out[this.#count++] = handles[row] as Entity;
  }

  end(): readonly Entity[] {
    const out = this.#out;
    if (out === undefined) return NONE;
    this.#out = undefined;
    // Popping keeps the array's storage, which setting its length would give up.
    while (out.length > this.#count) out.pop();
    return out;
  }
}
