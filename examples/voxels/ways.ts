import { type Cell, CellMap, FlowField, type Point } from "../../mod.ts";
import type { Land } from "./land.ts";

/** How far from its goal a field may reach, and the room that it leaves around a crowd for detours. */
const REACH = { x: 64, y: 64, z: 24 }, MARGIN = 8;

/** Those who are bound for one cell. */
export interface Crowd {
  readonly goal: Cell;
  readonly places: Point[];
}

/** The way to each cell that creatures are called to: one search, however many of them there are. */
export class Ways {
  readonly #fields = new CellMap<{ field: FlowField; revision: number }>();

  constructor(private readonly land: Land) {}

  to({ x, y, z }: Cell): FlowField | undefined {
    return this.#fields.get(x, y, z)?.field;
  }

  forget({ x, y, z }: Cell): void {
    this.#fields.delete(x, y, z);
  }

  /** Drops the fields that no crowd needs, and makes at most one, so that the page does not stall. */
  update(crowds: CellMap<Crowd>): void {
    const { revision, waiting } = this.land;
    for (const cell of this.#fields) if (!crowds.has(cell.x, cell.y, cell.z)) this.forget(cell);
    if (waiting > 0) return;
    for (const { x, y, z } of crowds) {
      if (this.#fields.get(x, y, z)?.revision === revision) continue;
      this.#fields.set(x, y, z, { field: this.#search(crowds.get(x, y, z)!), revision });
      return;
    }
  }

  #search({ goal, places }: Crowd): FlowField {
    const { voxels } = this.land, min = { ...goal }, max = { ...goal };
    for (const axis of ["x", "y", "z"] as const) {
      const all = [goal[axis], ...places.map((place) => place[axis]!)];
      min[axis] = Math.max(Math.min(...all) - MARGIN, goal[axis] - REACH[axis]);
      max[axis] = Math.min(Math.max(...all) + MARGIN, goal[axis] + REACH[axis]);
    }
    // A creature can be on the ground, or a cell above it on its way up or down a step.
    const isFree = (x: number, y: number, z: number): boolean =>
      voxels.get(x, y, z) === 0 && (voxels.get(x, y, z - 1) !== 0 || voxels.get(x, y, z - 2) !== 0);
    const field = new FlowField({ min, max });
    field.update([goal], isFree, { diagonal: true });
    return field;
  }
}

/** The middle of the next cell on the way that is neither over nor under a place, if there is one. */
export function nextStop(field: FlowField, place: Cell): Point | undefined {
  for (let { z } = place;;) {
    const step = field.direction({ ...place, z });
    if (step.x !== 0 || step.y !== 0) {
      const x = Math.floor(place.x) + Math.sign(step.x),
        y = Math.floor(place.y) + Math.sign(step.y);
      return { x: x + 0.5, y: y + 0.5 };
    }
    if (step.z === 0) return undefined;
    z += step.z;
  }
}
