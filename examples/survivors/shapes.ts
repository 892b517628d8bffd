// Every picture in the game, drawn in code.

import { Container, Graphics, type Renderer, Sprite, type Texture } from "pixi.js";
import { TILE, TILES, WALLS } from "./arena.ts";

/** Those of the horde are white, so that each entity's tint colours them. */
export function createTextures(
  renderer: Renderer,
): Record<"enemy" | "gem" | "glow" | "blade" | "player", Texture> {
  const bake = (shape: Graphics): Texture =>
    renderer.generateTexture({
      target: shape.rect(-32, -32, 64, 64).fill({ alpha: 0 }),
      resolution: 2,
      antialias: true,
      textureSourceOptions: { autoGenerateMipmaps: true },
    });
  const glow = new Graphics();
  for (let radius = 30; radius > 4; radius -= 2) {
    glow.circle(0, 0, radius).fill({ color: 0xffffff, alpha: 2.2 / radius });
  }
  const aura = new Graphics();
  for (const radius of [31, 24, 19]) {
    aura.circle(0, 0, radius).fill({ color: 0x5eead4, alpha: 0.1 });
  }
  return {
    player: bake(
      aura.circle(0, 0, 13).fill(0x5eead4).stroke({ width: 2.5, color: 0xffffff })
        .ellipse(-4.5, -1, 2.3, 4).ellipse(4.5, -1, 2.3, 4).fill(0x06231f),
    ),
    blade: bake(new Graphics().star(0, 0, 4, 30, 10).fill(0xe6fffb).circle(0, 0, 5).fill(0x14b8a6)),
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

export function spriteOf(texture: Texture, size: number): Sprite {
  return new Sprite({ texture, anchor: 0.5, width: size, height: size });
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

/** A ring of radius 1. */
export function drawRing(color: number, alpha: number): Container {
  const ring = new Graphics().circle(0, 0, 256).fill({ color, alpha });
  ring.stroke({ width: 7, color }).scale.set(1 / 256);
  return new Container({ children: [ring] });
}
