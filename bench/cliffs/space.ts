// Shapes and callbacks that should cost a search little, each against its plain counterpart.

import { component, type Entity, EntityGrid, Registry, SpatialHash } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, type Runner, totalling } from "../race.ts";
import { points, RADIUS } from "../space/points.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Bullet = component("Bullet");

export function pillars(count: number): Entrants {
  const ofHeight = (height: number): Runner => {
    const hash = new SpatialHash({ cellSize: 2 });
    const random = seeded(1);
    const ids = Float64Array.from({ length: count }, (_, id) => id);
    const [x, z] = [0, 1].map(() => ids.map(() => 2 * Math.sqrt(count) * random()));
    const [half, halfY] = [0.5, height / 2].map((size) => ids.map(() => size));
    hash.rebuild({ ids, x, y: halfY, z, halfX: half, halfY, halfZ: half });
    return totalling(() => hash.pairs(0).a.length);
  };
  return { denizen: () => ofHeight(100), "1 high": () => ofHeight(1) };
}

function filled(count: number): { world: Registry; grid: EntityGrid } {
  const world = new Registry();
  const { x, y } = points(count, "even");
  for (let i = 0; i < count; i++) {
    world.spawn(Position.with({ x: x[i], y: y[i] }), ...i < 20 ? [Bullet] : []);
  }
  const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
  grid.update();
  return { world, grid };
}

export function setInsidePairs(count: number): Entrants {
  const setting = (inside: boolean): Runner => {
    const { world, grid } = filled(count);
    const [bullets, all] = [world.query(Bullet), world.query(Position)];
    const first = bullets.first()!;
    return totalling(() => {
      let pairs = 0;
      grid.forEachPairBetween(
        bullets,
        all,
        RADIUS,
        () => pairs++ === 0 && inside && grid.set(first),
      );
      if (!inside) grid.set(first);
      return pairs;
    });
  };
  return { denizen: () => setting(true), "after it": () => setting(false) };
}

/** A thousand searches over three cells, of which about one in twenty finds anything. */
export function nearestOfFew(count: number): Entrants {
  const filter = (entity: Entity): boolean => entity % 1000 === 0;
  const maxDistance = 3 * RADIUS;
  const searching = (
    search: (grid: EntityGrid, spot: { x: number; y: number }, out: Entity[]) => unknown,
  ): Runner => {
    const { grid } = filled(count);
    const { x, y } = points(count, "even");
    const spots = Array.from({ length: 1000 }, (_, i) => ({ x: x[i], y: y[i + 1] }));
    const out: Entity[] = [];
    return totalling(() => {
      let found = 0;
      for (const spot of spots) {
        search(grid, spot, out);
        found += Math.min(out.length, 1);
      }
      return found;
    });
  };
  return {
    denizen: () =>
      searching((grid, spot, out) => grid.nearest(spot, 1, { filter, maxDistance, out })),
    inRadius: () =>
      searching((grid, spot, out) => grid.inRadius(spot, maxDistance, { filter, out })),
  };
}

/** The pairs of a hash that has not changed since one body was set to a new cell. */
export function pairsAfterSet(count: number): Entrants {
  const enter = (isEdited: boolean) => (): Runner => {
    const random = seeded(8);
    const ids = Float64Array.from({ length: count }, (_, id) => id);
    const [x, y] = [0, 1].map(() => ids.map(() => 3 * Math.sqrt(count) * random()));
    const hash = new SpatialHash({ cellSize: 2 });
    const moved = { x: x[1], y: y[1] };
    if (!isEdited) [x[0], y[0]] = [moved.x, moved.y];
    hash.rebuild({ ids, x, y });
    if (isEdited) hash.set(0, moved);
    return totalling(() => hash.pairs(2).a.length);
  };
  return { denizen: enter(true), "without it": enter(false) };
}
