import { Graphics } from "pixi.js";
import { type Land, TILE } from "../land.ts";

/** The grass, and the rocks with their shadows. */
export function drawGround(land: Land): Graphics {
  const ground = new Graphics().rect(0, 0, land.width, land.height).fill(0x26351f);
  const rocks: { x: number; y: number }[] = [];
  for (let y = 0; y < land.height; y += TILE) {
    for (let x = 0; x < land.width; x += TILE) if (!land.isOpen(x, y)) rocks.push({ x, y });
  }
  // Each tile is a boulder with six corners, whose shape is fixed by its place.
  const boulder = (x: number, y: number, shift: number, radius: number): number[] =>
    [0, 1, 2, 3, 4, 5].flatMap((corner) => {
      const angle = corner * Math.PI / 3 + x * y + 0.3 * Math.sin(x + 7 * y + 5 * corner);
      const middle = TILE / 2 + shift;
      return [x + middle + radius * Math.cos(angle), y + middle + radius * Math.sin(angle)];
    });
  for (
    const [shift, radius, colour] of [[0.6, 2.9, 0x161f13], [0, 2.7, 0x565c5a], [
      -0.4,
      1.7,
      0x737a76,
    ]]
  ) {
    for (const { x, y } of rocks) ground.poly(boulder(x, y, shift, radius));
    ground.fill(colour);
  }
  return ground;
}
