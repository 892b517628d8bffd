// Every picture in the game, drawn in code.

import { Container, Graphics, type Renderer, type Texture } from "pixi.js";
import { TILE, TILES, WALLS } from "./arena.ts";

/** White, so that each entity's tint colours them. */
export function createTextures(
  renderer: Renderer,
): Record<"enemy" | "gem" | "glow", Texture> {
  const bake = (shape: Graphics): Texture =>
    renderer.generateTexture({
      target: shape.rect(-32, -32, 64, 64).fill({ alpha: 0 }),
      resolution: 1,
      antialias: true,
      textureSourceOptions: { autoGenerateMipmaps: true },
    });
  const glow = new Graphics();
  for (let radius = 30; radius > 4; radius -= 2) {
    glow.circle(0, 0, radius).fill({ color: 0xffffff, alpha: 2.2 / radius });
  }
  return {
    enemy: bake(
      new Graphics().circle(0, 0, 28).fill(0xb4b4b4).stroke({ width: 5, color: 0x30303c })
        .circle(0, -4, 21).fill(0xffffff)
        .poly([-18, -12, -4, -4, -6, 5, -17, 2]).poly([18, -12, 4, -4, 6, 5, 17, 2]).fill(0x14101f),
    ),
    gem: bake(
      new Graphics().poly([0, -30, 21, 0, 0, 30, -21, 0]).fill(0xb0b0b0)
        .poly([0, -30, 0, 30, -21, 0]).fill(0xffffff),
    ),
    glow: bake(glow.circle(0, 0, 8).fill(0xffffff)),
  };
}

/** Shapes are drawn this many times too large and scaled down, which keeps their curves smooth. */
const DETAIL = 32;

function shrunk(shape: Graphics): Container {
  shape.scale.set(1 / DETAIL);
  return new Container({ children: [shape] });
}

export function drawFloor(): Graphics {
  const floor = new Graphics(), side = TILES * TILE;
  for (let at = 0; at <= side; at += 2 * TILE) {
    floor.moveTo(at, 0).lineTo(at, side).moveTo(0, at).lineTo(side, at);
  }
  return floor.stroke({ color: 0x172036, pixelLine: true });
}

export function drawWalls(): Graphics {
  const walls = new Graphics();
  const layer = (grow: number, drop: number, color: number): void => {
    for (const [x, y, width, height] of WALLS.map((wall) => wall.map((n) => n * TILE))) {
      walls.rect(x - grow, y - grow + drop, width + 2 * grow, height + 2 * grow);
    }
    walls.fill(color);
  };
  layer(0.2, 0.3, 0x04060c);
  layer(0.2, 0, 0x4c6399);
  layer(0.04, 0, 0x1d2845);
  return walls;
}

export function drawPlayer(): Container {
  const body = new Graphics();
  for (const radius of [46, 36, 28]) {
    body.circle(0, 0, radius).fill({ color: 0x5eead4, alpha: 0.1 });
  }
  return shrunk(
    body.circle(0, 0, 20).fill(0x5eead4).stroke({ width: 4, color: 0xffffff })
      .ellipse(-7, -2, 3.5, 6).ellipse(7, -2, 3.5, 6).fill(0x06231f),
  );
}

export function drawBlade(): Container {
  return shrunk(new Graphics().star(0, 0, 4, 30, 10).fill(0xe6fffb).circle(0, 0, 5).fill(0x14b8a6));
}

/** A ring of radius 1. */
export function drawNova(): Container {
  const ring = new Graphics().circle(0, 0, 256).fill({ color: 0x8fdcff, alpha: 0.14 });
  ring.stroke({ width: 7, color: 0xc8f0ff }).scale.set(1 / 256);
  return new Container({ children: [ring] });
}
