// A game that makes a new registry for each level, and drops the one before.

import { component, EntityGrid, kernel, Registry } from "../../mod.ts";
import { DT, speedOf } from "../registry/workloads.ts";
import { type Entrants, type Runner, sum } from "../race.ts";
import { points, RADIUS } from "../space/points.ts";

const WAVE = 500;
const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" });

/** A level fills while its grid is in use, and so both outgrow their memory again and again. */
function level(n: number): Runner {
  const world = new Registry();
  const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
  const { x, y } = points(n, "even");
  for (let i = 0; i < n; i++) {
    world.spawn(Position.with({ x: x[i], y: y[i] }), Velocity.with({ x: speedOf(i), y: 1 }));
    if ((i + 1) % WAVE === 0) grid.update();
  }
  const query = world.query(Position, Velocity);
  const move = kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
    p.x = p.x.add(v.x.mul(DT));
    p.y = p.y.add(v.y.mul(DT));
  });
  return {
    run: () => void move.run(query),
    result: () => sum([...query].map((entity) => sum(Object.values(world.get(entity, Position))))),
  };
}

/** A kernel in registry number `last` against one in the first, each with `n` entities. */
export function lateLevel(last: number, n: number): Entrants {
  return {
    // Entrants are set up in this order.
    "the first registry": () => level(n),
    denizen() {
      for (let number = 2; number < last; number++) level(n).run();
      return level(n);
    },
  };
}
