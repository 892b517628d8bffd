import type { Container } from "pixi.js";
import type { Component, Point, Query } from "../../../mod.ts";
import type { Bodies } from "../plain/columns.ts";
import type { Screen } from "./screen.ts";

/** One program of the gallery, as the page shows it. */
export interface Exhibit {
  readonly about: string;
  /** What its size counts, and the sizes on offer. The middle one comes first. */
  readonly unit: string;
  readonly sizes: readonly number[];
  start(size: number, isPlain: boolean, dice: () => number): Showing;
}

/** A program that is running, by its kernels or by its plain loop. */
export interface Showing {
  /** That of its square field. */
  readonly side: number;
  /** Drawn over the screen's pixels, in the units of the field. The page destroys it in the end. */
  readonly layer?: Container;
  /** Only this is timed. */
  step(): void;
  /** Comes before each step, with where the pointer is held down, if it is. */
  touch(at: Point | undefined): void;
  /** Also gives a line about what is going on. */
  draw(screen: Screen): string;
}

/** Lends some bodies for the time of a call, since a table's columns last only for a pass. */
type Lender = (visit: (bodies: Bodies) => void) => void;

type Flat = Component<{ x: "f32"; y: "f32" }>;

/** Lends the bodies of a plain loop if there is one, and else those of a query that has one table. */
export function lenderOf(
  plain: Bodies | undefined,
  query: Query,
  Position: Flat,
  Velocity: Flat,
): Lender {
  if (plain !== undefined) return (visit) => visit(plain);
  return (visit) =>
    query.forEachTable((table) => {
      const { x: vx, y: vy } = table.get(Velocity);
      visit({ ...table.get(Position), vx, vy });
    });
}

/** Gives the bodies within a radius of a point a speed that takes them round it. */
export function stir({ x, y, vx, vy }: Bodies, at: Point, radius: number, speed: number): void {
  for (let i = 0; i < x.length; i++) {
    const dx = x[i] - at.x;
    const dy = y[i] - at.y;
    const length = Math.sqrt(dx * dx + dy * dy);
    if (length >= radius || length === 0) continue;
    vx[i] = speed * (-dy - 0.3 * dx) / length;
    vy[i] = speed * (dx - 0.3 * dy) / length;
  }
}
