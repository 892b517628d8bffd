import { component, type Entity, EntityGrid, Registry } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, totalling } from "../race.ts";

/** Finds which of 50 bullets touch which of 3,000 crowded enemies, in a grid that is up to date. */
export function bullets(): Entrants {
  const Position = component("Position", { x: "f32", y: "f32" }),
    Size = component("Size", { radius: "f32" });
  const Bullet = component("Bullet"),
    Enemy = component("Enemy"),
    world = new Registry(),
    random = seeded(13);
  for (let i = 0; i < 3050; i++) {
    const place = Position.with({ x: 500 * random(), y: 500 * random() });
    world.spawn(place, Size.with({ radius: i < 50 ? 4 : 8 }), i < 50 ? Bullet : Enemy);
  }
  const grid = new EntityGrid(world, Position, {
    cellSize: 16,
    radius: world.field(Size, "radius"),
  });
  const shots = world.query(Bullet), enemies = world.query(Enemy);
  let total = 0;
  const hit = (a: Entity, b: Entity): void => void (total += 3 * a + b);
  const eitherWay = (a: Entity, b: Entity): void => {
    if (shots.has(a)) { if (enemies.has(b)) hit(a, b); }
    else if (shots.has(b) && enemies.has(a)) hit(b, a);
  };
  grid.update();
  return {
    denizen: () =>
      totalling(() => (total = 0, grid.forEachPairBetween(shots, enemies, 0, hit), total)),
    "filtering forEachPair": () =>
      totalling(() => (total = 0, grid.forEachPair(0, eitherWay), total)),
  };
}
