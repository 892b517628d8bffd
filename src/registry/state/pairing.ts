import type { Definition } from "../../schema/component.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { Plan } from "./plan.ts";

/** A plan, and how much of a registry is to become like it. */
export interface Goal {
  readonly plan: Plan;
  /** Whether the order of links counts too, and the fields that the save lacks. */
  readonly exact: boolean;
  /** The slot that a saved entity has here just now, or 0. */
  locate(handle: number): number;
  /** The slots of the entities that are to die. `isKept` tells those that are in the plan. */
  findDying(isKept: (slot: number) => boolean): number[];
  /** Whether an entity is to lose a term that the plan does not give it. */
  covers(term: Definition): boolean;
}

/** Which entity of a registry each entity of a plan is, before anything has changed. */
export class Pairing {
  /** By slot of the plan: the slot here, or 0 for an entity that is new. */
  readonly here: Int32Array;
  readonly dying: readonly number[];
  /** By slot here. */
  readonly isDying: Uint8Array;
  readonly #kept: Uint8Array;
  readonly #slots = new Map<Float64Array, Int32Array>();

  constructor({ handles: { live } }: EntityRows, private readonly goal: Goal) {
    const { plan } = goal;
    this.here = new Int32Array(plan.live.length);
    this.#kept = new Uint8Array(live.length);
    this.isDying = new Uint8Array(live.length);
    for (const { handles } of plan.tables) {
      const slots = this.slotsOf(handles);
      for (let row = 0; row < slots.length; row++) {
        if (slots[row] === 0) continue;
        this.#kept[slots[row]] = 1;
        // Only links go by the plan's slots.
        if (plan.links.length > 0) this.here[plan.find(handles[row])] = slots[row];
      }
    }
    for (const { handles } of plan.sparse) this.slotsOf(handles);
    this.dying = goal.findDying((slot) => this.isKept(slot));
    for (const slot of this.dying) this.isDying[slot] = 1;
  }

  /** Whether the entity in a slot here is in the plan. */
  isKept(slot: number): boolean {
    return this.#kept[slot] === 1;
  }

  /** For the handles of one of the plan's groups: the slot that each had here, or 0. */
  slotsOf(handles: Float64Array): Int32Array {
    let slots = this.#slots.get(handles);
    if (slots === undefined) {
      slots = new Int32Array(handles.length);
      for (let row = 0; row < slots.length; row++) slots[row] = this.goal.locate(handles[row]);
      this.#slots.set(handles, slots);
    }
    return slots;
  }
}
