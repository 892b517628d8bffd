import { outsideCells } from "../collections/cell.ts";
import { wrongType } from "../errors/refusal.ts";

/** A position or a direction. Pixi and three.js vectors pass as they are. */
export interface Point {
  /** The first axis. */
  readonly x: number;
  /** The second axis. */
  readonly y: number;
  /** The third axis. It counts as 0 when absent. */
  readonly z?: number | undefined;
}

/** Refuses anything but a point whose cells, at `cellSize`, are 32-bit integers. */
export function checkPoint(action: string, point: Point, cellSize: number): void {
  if (typeof point !== "object" || point === null) throw wrongType(action, "{ x, y, z? }", point);
  checkCoordinate(action, point.x, cellSize);
  checkCoordinate(action, point.y, cellSize);
  if (point.z !== undefined) checkCoordinate(action, point.z, cellSize);
}

export function checkCoordinate(action: string, coordinate: number, cellSize: number): void {
  const cell = typeof coordinate === "number" ? coordinate / cellSize : NaN;
  if (!(cell >= -0x80000000 && cell < 0x80000000)) throw outsideCells(action, coordinate);
}

/** A point as an array, for code that treats the axes alike. */
export function toTriple({ x, y, z = 0 }: Point): [number, number, number] {
  return [x, y, z];
}
