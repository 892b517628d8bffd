import type { Point } from "../../mod.ts";

/** What a page does about each gesture. All places are pixels of the canvas. */
export interface GestureHandlers {
  /** A press that ended where it began. */
  tap(at: Point): void;
  /** A step of one finger, or of the mouse with a button down. */
  drag(from: Point, to: Point, press: PointerEvent): void;
  /** A drag is over: it was let go, or else cut short by a second finger or by the browser. */
  endDrag?(letGo: boolean): void;
  /** Two fingers moved together. */
  pan(pixelsX: number, pixelsY: number): void;
  /** The wheel turned, or two fingers pinched. */
  zoom(at: Point, factor: number): void;
}

/** How many pixels a press may stray and still be a tap. */
const MOUSE_SLACK = 5, FINGER_SLACK = 10;

/** Reads taps, drags, pinches and the wheel, from a mouse, a pen or fingers alike. */
export class Gestures {
  /** The pixel that the mouse is over, or that a finger last tapped. */
  at: Point | undefined;
  /** Where each pointer that is down was last acted on. */
  readonly #down = new Map<number, Point>();
  /** A second finger ends the press, so that neither taps nor drags as a pinch lets go. */
  #press: { event: PointerEvent; dragged: boolean } | undefined;

  constructor(canvas: HTMLCanvasElement, private readonly handlers: GestureHandlers) {
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#down.set(event.pointerId, pixelOf(event));
      if (this.#press?.dragged) handlers.endDrag?.(false);
      this.#press = this.#down.size === 1 ? { event, dragged: false } : undefined;
      if (isFinger(event)) this.at = undefined;
    };
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      if (!this.#down.delete(event.pointerId)) return;
      const tapped = event.type === "pointerup" && this.#press?.dragged === false;
      if (this.#press?.dragged) handlers.endDrag?.(event.type === "pointerup");
      this.#press = undefined;
      if (tapped) handlers.tap(this.at = pixelOf(event));
    };
    canvas.onpointerleave = (event) => {
      if (!isFinger(event)) this.at = undefined;
    };
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      handlers.zoom(pixelOf(event), 2 ** (-event.deltaY / 500));
    }, { passive: false });
  }

  #move(event: PointerEvent): void {
    const from = this.#down.get(event.pointerId), to = pixelOf(event), press = this.#press;
    if (!isFinger(event)) this.at = to;
    if (from === undefined) return;
    if (press !== undefined) {
      press.dragged ||= distance(from, to) >= (isFinger(event) ? FINGER_SLACK : MOUSE_SLACK);
      if (!press.dragged) return;
      this.handlers.drag(from, to, press.event);
    } else if (this.#down.size === 2) {
      const [, other] = [...this.#down].find(([id]) => id !== event.pointerId)!;
      const middle = { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 };
      const [before, after] = [from, to].map((end) => Math.max(distance(end, other), 1));
      this.handlers.pan((to.x - from.x) / 2, (to.y - from.y) / 2);
      this.handlers.zoom(middle, after / before);
    }
    this.#down.set(event.pointerId, to);
  }
}

export function pixelOf(event: MouseEvent): Point {
  return { x: event.offsetX, y: event.offsetY };
}

function isFinger(event: PointerEvent): boolean {
  return event.pointerType === "touch";
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
