import type { Point } from "../../mod.ts";

interface Size {
  readonly width: number;
  readonly height: number;
}

/** The part of the field that is on screen. It opens on all of it, and never strays off it. */
export class Camera {
  /** The most pixels to a unit. */
  maxScale = Infinity;
  #magnification = 1;
  #middle: Point;

  constructor(private readonly screen: Size, private readonly field: Size) {
    this.#middle = { x: field.width / 2, y: field.height / 2 };
  }

  /** The pixels to a unit. */
  get scale(): number {
    return Math.max(Math.min(this.#fit * this.#magnification, this.maxScale), this.#fit);
  }

  get #fit(): number {
    return Math.min(this.screen.width / this.field.width, this.screen.height / this.field.height);
  }

  /** Where in the world a pixel is. */
  locate(pixel: Point): Point {
    const { scale, screen } = this;
    const along = (at: number, middle: number, pixels: number, length: number): number => {
      const half = Math.min(pixels / scale, length) / 2;
      return Math.min(Math.max(middle, half), length - half) + (at - pixels / 2) / scale;
    };
    return {
      x: along(pixel.x, this.#middle.x, screen.width, this.field.width),
      y: along(pixel.y, this.#middle.y, screen.height, this.field.height),
    };
  }

  pan(pixelsX: number, pixelsY: number): void {
    const { width, height } = this.screen;
    this.#middle = this.locate({ x: width / 2 - pixelsX, y: height / 2 - pixelsY });
  }

  /** Zooms so that what is under a pixel stays there, as far as the field's edges allow. */
  zoomAt(pixel: Point, factor: number): void {
    const { x, y } = this.locate(pixel), { width, height } = this.screen;
    this.#magnification = this.scale * factor / this.#fit;
    this.#middle = {
      x: x - (pixel.x - width / 2) / this.scale,
      y: y - (pixel.y - height / 2) / this.scale,
    };
  }
}
