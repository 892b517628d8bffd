import type { AttributeColumns, Look } from "./column_look.ts";
import type { Bounds } from "pixi.js";

/** Grows `bounds` around what one table draws, as it would grow around a `Sprite` for each row. */
export function addRows(
  bounds: Bounds,
  columns: AttributeColumns,
  look: Look,
  between: number,
): void {
  const { aX, aY, aFromX = aX, aFromY = aY, aSize, aRotation, aFrame } = columns;
  const { list } = look.pictures;
  let cos = Math.cos(look.rotation);
  let sin = Math.sin(look.rotation);
  for (let row = 0; row < aX.length; row++) {
    const picture = list[aFrame === undefined ? 0 : aFrame[row]];
    const size = aSize === undefined ? look.size : aSize[row];
    if (picture === undefined || !(size > 0)) continue;
    if (aRotation !== undefined) {
      cos = Math.cos(aRotation[row]);
      sin = Math.sin(aRotation[row]);
    }
    const { middleX, middleY, width, height } = picture;
    const x = aFromX[row] + (aX[row] - aFromX[row]) * between +
      size * (cos * middleX - sin * middleY);
    const y = aFromY[row] + (aY[row] - aFromY[row]) * between +
      size * (sin * middleX + cos * middleY);
    const reachX = size * (Math.abs(cos) * width + Math.abs(sin) * height) / 2;
    const reachY = size * (Math.abs(sin) * width + Math.abs(cos) * height) / 2;
    if (!Number.isFinite(x + y + reachX)) continue;
    if (x - reachX < bounds.minX) bounds.minX = x - reachX;
    if (y - reachY < bounds.minY) bounds.minY = y - reachY;
    if (x + reachX > bounds.maxX) bounds.maxX = x + reachX;
    if (y + reachY > bounds.maxY) bounds.maxY = y + reachY;
  }
}
