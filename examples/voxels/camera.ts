import { CHUNK_SIZE, type Point } from "../../mod.ts";
import { SKY } from "./land.ts";

// The isometric view. A point in the world is drawn on a flat sheet at
//   u = (x - y) * ACROSS,  v = (x + y) / 2 - z
// so the eye looks along (-1, -1, -1), and of two points at one place the higher is the nearer.

export const ACROSS: number = Math.sqrt(3) / 2;
export const LINE_OF_SIGHT: Point = { x: -1, y: -1, z: -1 };

export class Camera {
  /** The place on the sheet that is in the middle of the screen, and the pixels to a unit. */
  u = 0;
  v = -14;
  zoom = 12;

  constructor(private readonly screen: { readonly width: number; readonly height: number }) {}

  /**
   * The pixels to a unit along u and v: `zoom`, rounded so that every corner of a voxel is on a
   * sixteenth of a pixel. The GPU then rounds no vertex, and so opens no crack between merged faces.
   */
  get scale(): Point {
    return { x: snap(this.zoom * ACROSS) / ACROSS, y: snap(this.zoom / 2) * 2 };
  }

  /** The pixel at which the world's origin is drawn. */
  get origin(): Point {
    const { x, y } = this.scale, { width, height } = this.screen;
    return { x: snap(width / 2 - this.u * x), y: snap(height / 2 - this.v * y) };
  }

  pan(pixelsX: number, pixelsY: number): void {
    this.u -= pixelsX / this.scale.x;
    this.v -= pixelsY / this.scale.y;
  }

  /** Zooms so that what is under a pixel stays there. */
  zoomAt(pixel: Point, factor: number): void {
    const x = pixel.x - this.screen.width / 2, y = pixel.y - this.screen.height / 2;
    this.pan(-x, -y);
    this.zoom = Math.min(Math.max(this.zoom * factor, Math.max(this.screen.width, 900) / 200), 60);
    this.pan(x, y);
  }

  /** The point of the sky that is drawn at a pixel. */
  eyeAt(pixel: Point): Point {
    const u = this.u + (pixel.x - this.screen.width / 2) / this.scale.x;
    const v = this.v + (pixel.y - this.screen.height / 2) / this.scale.y;
    return { x: v + SKY + u / ACROSS / 2, y: v + SKY - u / ACROSS / 2, z: SKY };
  }

  /** The columns whose terrain may show, or is within a margin of that, the most central first. */
  columns(margin: number): Point[] {
    const halfU = this.screen.width / 2 / this.zoom + CHUNK_SIZE + margin;
    const halfV = this.screen.height / 2 / this.zoom + 2 * CHUNK_SIZE + margin;
    // A column's terrain is centred about 24 above its foot, so feet are that much lower on the sheet.
    const [first, last] = [-halfV, halfV].map((v) =>
      Math.round((this.v + 24 + v) * 2 / CHUNK_SIZE) - 1
    );
    const [left, right] = [-halfU, halfU].map((u) =>
      Math.round((this.u + u) / ACROSS / CHUNK_SIZE)
    );
    const found: { x: number; y: number; off: number }[] = [];
    for (let sum = first; sum <= last; sum++) {
      for (let gap = left + (left + sum & 1); gap <= right; gap += 2) {
        const off = Math.hypot(2 * sum - first - last, 2 * gap - left - right);
        found.push({ x: (sum + gap) / 2, y: (sum - gap) / 2, off });
      }
    }
    return found.sort((a, b) => a.off - b.off);
  }
}

function snap(pixels: number): number {
  return Math.round(16 * pixels * devicePixelRatio) / 16 / devicePixelRatio;
}
