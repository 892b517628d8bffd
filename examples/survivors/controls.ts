import { element } from "../page/page.ts";

const KEYS: Readonly<Record<string, readonly [number, number]>> = {
  KeyW: [0, -1],
  KeyA: [-1, 0],
  KeyS: [0, 1],
  KeyD: [1, 0],
  ArrowUp: [0, -1],
  ArrowLeft: [-1, 0],
  ArrowDown: [0, 1],
  ArrowRight: [1, 0],
};
/** The pixels of a drag that mean full speed. */
const REACH = 44;

/** Keeps `input` at what the keys say, or a drag on the canvas, which works as a stick. */
export function steerBy(canvas: HTMLCanvasElement, input: { x: number; y: number }): void {
  const held = new Set<string>(), stick = element("stick");
  let press: PointerEvent | undefined;

  function readKeys(): void {
    [input.x, input.y] = [0, 1].map((axis) =>
      Math.sign([...held].reduce((sum, code) => sum + KEYS[code][axis], 0))
    );
  }
  addEventListener("keydown", ({ code }) => code in KEYS && (held.add(code), readKeys()));
  addEventListener("keyup", ({ code }) => held.delete(code) && readKeys());
  addEventListener("blur", () => (held.clear(), readKeys()));

  canvas.onpointerdown = (event) => {
    if (press !== undefined) return;
    canvas.setPointerCapture((press = event).pointerId);
    stick.style.translate = `${event.clientX}px ${event.clientY}px`;
    stick.hidden = false;
    canvas.onpointermove!(event);
  };
  canvas.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (pointerId !== press?.pointerId) return;
    const x = clientX - press.clientX, y = clientY - press.clientY;
    const length = Math.max(Math.hypot(x, y), REACH);
    input.x = x / length;
    input.y = y / length;
    element("knob").style.translate = `${REACH * input.x}px ${REACH * input.y}px`;
  };
  canvas.onpointerup = canvas.onpointercancel = ({ pointerId }) => {
    if (pointerId !== press?.pointerId) return;
    press = undefined;
    stick.hidden = true;
    readKeys();
  };
}
