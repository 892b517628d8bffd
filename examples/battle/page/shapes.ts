// Every picture is seen from above and faces right. It is drawn in a square from -10 to 10.

import { CanvasSource, Rectangle, Texture } from "pixi.js";
import { PACES } from "../units.ts";

type Pen = CanvasRenderingContext2D;

/** The pixels along a picture's side. */
const SIDE = 64;
const INK = "#10140f";
const STEEL = "#e3e8ee";
const WOOD = "#c9a066";

/** A side's cloth, and a paler shade of it. */
export type Colours = readonly [cloth: string, pale: string];

/** The frames of a walk, and then that of a thrust. */
export function soldier([cloth, pale]: Colours): Texture[] {
  return atlas(PACES + 1, (pen, frame) => {
    const thrust = frame === PACES ? 3.4 : swingOf(frame) / 2;
    body(pen, frame, cloth);
    stroke(pen, `M${thrust - 6} 3.4H${thrust + 4}`, WOOD, 1);
    fill(pen, `M${thrust + 3} 2.2l3.3 1.2l-3.3 1.2z`, STEEL);
    oval(pen, 2.6, -2.2, 1.5, 3.4, pale);
    oval(pen, -0.8, 0, 2.1, 2.1, STEEL);
  });
}

/** The frames of a walk, and then that of a drawn bow. */
export function archer([cloth, pale]: Colours): Texture[] {
  return atlas(PACES + 1, (pen, frame) => {
    const string = frame === PACES ? -1 : 3;
    body(pen, frame, pale);
    stroke(pen, `M3 -5.5L${string} 0L3 5.5`, STEEL, 0.4);
    stroke(pen, "M3 -5.5Q9 0 3 5.5", WOOD, 1.2);
    oval(pen, -0.8, 0, 2.1, 2.1, cloth);
  });
}

export function arrow(): Texture {
  return atlas(1, (pen) => {
    stroke(pen, "M-8 0H6", "#fff3c4", 1.3);
    fill(pen, "M5 -1.8L9.5 0L5 1.8z", "#fff");
  })[0];
}

/** Those who have fallen, one frame for each side. */
export function fallen(sides: readonly Colours[]): Texture[] {
  return atlas(sides.length, (pen, side) => {
    pen.globalAlpha = 0.3;
    stroke(pen, "M-7 -3L-2 0L-7 2M-2 0H3M1 -5L2 0L0 5", sides[side][0], 3);
    oval(pen, 5.5, 0, 1.8, 1.8, STEEL);
  });
}

export function ring(): Texture {
  return atlas(1, (pen) => stroke(pen, "M8 0A8 8 0 1 0 8 0.01", "#ffe680", 2))[0];
}

/** How far forward the left foot is. */
function swingOf(frame: number): number {
  return [0, 3, 0, -3, 2][frame];
}

function body(pen: Pen, frame: number, cloth: string): void {
  oval(pen, swingOf(frame) - 1, -2, 2, 1.2, "#3b2f24");
  oval(pen, -swingOf(frame) - 1, 2, 2, 1.2, "#3b2f24");
  oval(pen, -1, 0, 3.8, 5.6, cloth);
}

function oval(pen: Pen, x: number, y: number, across: number, down: number, colour: string): void {
  const path = new Path2D();
  path.ellipse(x, y, across, down, 0, 0, 2 * Math.PI);
  stroke(pen, path, INK, 0.9);
  fill(pen, path, colour);
}

function fill(pen: Pen, path: string | Path2D, colour: string): void {
  pen.fillStyle = colour;
  pen.fill(new Path2D(path));
}

function stroke(pen: Pen, path: string | Path2D, colour: string, width: number): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke(new Path2D(path));
}

/** Frames side by side in one source, as a `ColumnLayer` needs them. */
function atlas(count: number, paint: (pen: Pen, frame: number) => void): Texture[] {
  const canvas = document.createElement("canvas");
  canvas.width = count * SIDE;
  canvas.height = SIDE;
  const pen = canvas.getContext("2d")!;
  pen.lineCap = "round";
  for (let frame = 0; frame < count; frame++) {
    pen.setTransform(SIDE / 20, 0, 0, SIDE / 20, (frame + 0.5) * SIDE, SIDE / 2);
    paint(pen, frame);
  }
  // Mipmaps keep a unit of two pixels from flickering.
  const source = new CanvasSource({ resource: canvas, autoGenerateMipmaps: true });
  return Array.from(
    { length: count },
    (_, frame) => new Texture({ source, frame: new Rectangle(frame * SIDE, 0, SIDE, SIDE) }),
  );
}
