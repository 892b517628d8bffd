import type { Point } from "../../mod.ts";
import type { Camera } from "./camera.ts";

/** Turns dragging into panning and the wheel into zoom, and reports the presses that are clicks. */
export class Pointer {
  /** The pixel that it is over, while it is on the canvas. */
  at: Point | undefined;
  #press: { from: Point; dragged: boolean } | undefined;

  constructor(canvas: HTMLCanvasElement, camera: Camera, click: (pixel: Point) => void) {
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#press = { from: pixelOf(event), dragged: false };
    };
    canvas.onpointermove = (event) => {
      const at = this.at = pixelOf(event), press = this.#press;
      if (press === undefined) return;
      const dx = at.x - press.from.x, dy = at.y - press.from.y;
      if (!press.dragged && Math.hypot(dx, dy) < 5) return;
      camera.pan(dx, dy);
      this.#press = { from: at, dragged: true };
    };
    canvas.onpointerup = (event) => {
      if (this.#press?.dragged === false) click(pixelOf(event));
      this.#press = undefined;
    };
    canvas.onpointerleave = () => this.at = undefined;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      camera.zoomAt(pixelOf(event), 2 ** (-event.deltaY / 500));
    }, { passive: false });
  }
}

export function pixelOf(event: MouseEvent): Point {
  return { x: event.offsetX, y: event.offsetY };
}
