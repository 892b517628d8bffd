import { component, type Point } from "../../../mod.ts";
import type { Camera } from "../../page/camera.ts";
import { Gestures } from "../../page/gestures.ts";
import { show } from "../../page/page.ts";
import type { Battle } from "../battle.ts";
import { marching, type Order } from "../orders.ts";

/**
 * Where a selected unit's ring is drawn. It is sparse, so selecting moves no row and the battle
 * replays without it.
 */
export const Selected = component("Selected", { x: "f32", y: "f32" }, { sparse: true });

/** Turns the player's gestures into a selection, orders and moves of the camera. */
export class Controls {
  /** The corners of the box that is being dragged, on the field. */
  box: { readonly from: Point; readonly to: Point } | undefined;
  /** The order whose progress the message follows, and the number that it shows. */
  #order: Order | undefined;
  #shown = 0;

  constructor(canvas: HTMLCanvasElement, private readonly battle: Battle, camera: Camera) {
    new Gestures(canvas, {
      tap: (at) => this.#send(camera.locate(at)),
      drag: (from, to, press) => {
        if (press.button !== 0 || press.shiftKey) camera.pan(to.x - from.x, to.y - from.y);
        else this.box = { from: this.box?.from ?? camera.locate(from), to: camera.locate(to) };
      },
      endDrag: (letGo) => {
        if (letGo && this.box !== undefined) this.#select(this.box.from, this.box.to);
        this.box = undefined;
      },
      pan: (x, y) => camera.pan(x, y),
      zoom: (at, factor) => camera.zoomAt(at, factor),
    });
  }

  /** Keeps the message about the last order true, as its units arrive or fall. */
  report(): void {
    if (this.#order === undefined) return;
    const count = marching(this.battle.world, this.#order);
    if (count === this.#shown) return;
    this.#shown = count;
    if (count > 0) show("message", `${count.toLocaleString("en")} are on their way.`, "good");
    else show("message", "No unit is on its way any more.");
  }

  #select(from: Point, to: Point): void {
    this.#order = undefined;
    const { world, armies: [, blue] } = this.battle;
    const min = { x: Math.min(from.x, to.x), y: Math.min(from.y, to.y) };
    const max = { x: Math.max(from.x, to.x), y: Math.max(from.y, to.y) };
    // Searching is only looking. An `update()` here would be a write that no replay repeats.
    const units = blue.grid.inBox(min, max);
    world.query(Selected).removeFromAll(Selected);
    for (const unit of units) world.add(unit, Selected);
    show(
      "message",
      units.length > 0 ? "Now point at where they should go." : "No blue unit is there.",
    );
  }

  #send({ x, y }: Point): void {
    const units = [...this.battle.world.query(Selected)];
    if (units.length === 0) return show("message", "Drag over some blue units first.");
    this.#order = { units, x, y };
    this.#shown = 0;
    this.battle.give(this.#order);
  }
}
