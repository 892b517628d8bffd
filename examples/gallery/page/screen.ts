import { autoDetectRenderer, type Container, isWebGLSupported, type Renderer } from "pixi.js";
import type { Point } from "../../../mod.ts";

/** Pixi's renderer for layers, or none where there is no WebGL. Most of the programs do without. */
export async function startRenderer(): Promise<Renderer | undefined> {
  if (!isWebGLSupported()) return undefined;
  return await autoDetectRenderer({ preference: "webgl", backgroundAlpha: 0 });
}

/** A pixel of an `ImageData`, from a colour as CSS writes it. */
export function colourOf(rgb: number, brightness = 1): number {
  const [red, green, blue] = [16, 8, 0].map((shift) =>
    Math.min((rgb >> shift & 255) * brightness, 255)
  );
  return 255 << 24 | blue << 16 | green << 8 | red;
}

/** A square canvas that shows a whole field. It takes pixels from any arrays, so it serves a plain loop too. */
export class Screen {
  /** The pixels along a side, and those to a unit of the field. */
  size = 0;
  scale = 1;
  pixels: Int32Array = new Int32Array(0);
  readonly #context: CanvasRenderingContext2D;
  readonly #renderer: Renderer | undefined;
  #image = new ImageData(1, 1);

  /** `renderer` draws layers, on a clear canvas of its own. */
  constructor(readonly canvas: HTMLCanvasElement, renderer: Renderer | undefined) {
    this.#renderer = renderer;
    this.#context = canvas.getContext("2d")!;
  }

  /** Fits the canvas into its parent, for a field of a side. */
  fit(side: number): void {
    const { clientWidth, clientHeight } = this.canvas.parentElement!;
    const shown = Math.max(Math.min(clientWidth, clientHeight), 1);
    const size = Math.round(Math.min(shown * devicePixelRatio, Math.max(shown, 800)));
    this.scale = size / side;
    this.canvas.style.width = `${shown}px`;
    if (size === this.size) return;
    this.size = size;
    this.canvas.width = size;
    this.canvas.height = size;
    this.#renderer?.resize(size, size);
    this.#image = new ImageData(size, size);
    this.pixels = new Int32Array(this.#image.data.buffer);
  }

  /** Where in the field a pointer is. */
  locate({ offsetX, offsetY }: PointerEvent): Point {
    const units = this.size / this.scale / this.canvas.clientWidth;
    return { x: offsetX * units, y: offsetY * units };
  }

  /** Darkens every pixel by a quarter, so that what moves leaves a trail. */
  fade(): void {
    const { pixels } = this;
    for (let i = 0; i < pixels.length; i++) {
      pixels[i] = (pixels[i] >> 1 & 0x7f7f7f) + (pixels[i] >> 2 & 0x3f3f3f) | 255 << 24;
    }
  }

  /** A square of so many pixels a side, round a point of the field. */
  dot(x: number, y: number, width: number, colour: number): void {
    const { size, pixels, scale } = this;
    const left = x * scale - width / 2 + 0.5 | 0;
    const top = y * scale - width / 2 + 0.5 | 0;
    if (left < 0 || top < 0 || left + width > size || top + width > size) return;
    for (let row = top; row < top + width; row++) {
      for (let column = left; column < left + width; column++) pixels[row * size + column] = colour;
    }
  }

  line(x: number, y: number, toX: number, toY: number, colour: number): void {
    const dots = Math.min(
      Math.ceil(this.scale * Math.max(Math.abs(toX - x), Math.abs(toY - y))),
      this.size,
    );
    for (let i = 0; i < dots; i++) {
      this.dot(x + (toX - x) * i / dots, y + (toY - y) * i / dots, 1, colour);
    }
  }

  ring(x: number, y: number, radius: number, colour: number): void {
    const step = 1 / (radius * this.scale);
    for (let angle = 0; angle < 2 * Math.PI; angle += step) {
      this.dot(x + radius * Math.cos(angle), y + radius * Math.sin(angle), 2, colour);
    }
  }

  /** Shows the pixels, and a layer over them if there is one. */
  present(layer: Container | undefined): void {
    this.#context.putImageData(this.#image, 0, 0);
    if (layer === undefined) return;
    if (this.#renderer === undefined) {
      this.#context.fillStyle = "white";
      this.#context.fillText("This picture needs WebGL.", 12, 24);
      return;
    }
    layer.scale.set(this.scale);
    this.#renderer.render(layer);
    this.#context.drawImage(this.#renderer.canvas, 0, 0);
  }
}
