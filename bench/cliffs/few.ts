// Kernels on a few entities, whose cost should not follow the size of what lies around them.

import { component, EntityGrid, gridKernel, kernel, Registry } from "../../mod.ts";
import { DT, speedOf } from "../registry/workloads.ts";
import { seeded } from "../inputs/random.ts";
import type { Entrants, Runner } from "../race.ts";
import { points } from "../space/points.ts";
import { modelled } from "./modelled.ts";

const Position = component("Position", { x: "f32", y: "f32" });

function burning(few: number, n: number): Runner {
  const Health = component("Health", { hp: "f32" });
  const Burning = component("Burning", { heat: "f32" }, { sparse: true });
  const world = new Registry();
  const entities = world.spawnMany(n, Health);
  const alight = Array.from({ length: few }, (_, i) => entities[Math.floor(i * n / few)]);
  alight.forEach((entity, i) => world.add(entity, Burning.with({ heat: speedOf(i) })));
  const query = world.query(Health, Burning);
  const burn = kernel({ health: Health, fire: Burning }, {}, ({ health, fire }) => {
    health.hp = health.hp.sub(fire.heat.mul(DT));
  });
  const hp = world.field(Health, "hp");
  return {
    run: () => void burn.run(query),
    result: () => Array.from(entities, (entity) => hp.get(entity)).filter((value) => value !== 0),
  };
}

/** A kernel over a sparse component that `few` of `n` have. */
export function rareComponent(few: number, n: number): Entrants {
  return { denizen: () => burning(few, n), "those alone": () => burning(few, few) };
}

function reading(n: number, side: number): Runner {
  const Walker = component("Walker", { tile: "i32", toll: "i32" });
  const world = new Registry();
  const random = seeded(20);
  const tolls = new Uint8Array(side * side).map(() => 256 * random());
  const tiles = Array.from({ length: n }, () => Math.floor(tolls.length * random()));
  const entities = tiles.map((tile) => world.spawn(Walker.with({ tile })));
  const query = world.query(Walker);
  const pay = kernel({ walker: Walker }, { tolls: "u8[]" }, ({ walker }, { tolls }) => {
    walker.toll = walker.toll.add(tolls.at(walker.tile));
  });
  const parameters = { tolls };
  return modelled(
    () => pay.run(query, parameters),
    () => entities.map((entity) => world.get(entity, Walker).toll),
    (runs) => tiles.map((tile) => runs * tolls[tile]),
  );
}

/** `n` entities each read one byte of a square array. */
export function largeArray(n: number): Entrants {
  return { denizen: () => reading(n, 2048), "a 32 × 32 array": () => reading(n, 32) };
}

function scouting(few: number, n: number, distance: number): Runner {
  const Scout = component("Scout", { met: "f32" });
  const world = new Registry();
  const { x, y } = points(n, "even");
  // Scouts go in twos, so that there is someone to meet at any distance.
  for (let i = 1; i < few; i += 2) {
    x[i] = x[i - 1] + 1;
    y[i] = y[i - 1];
  }
  const entities = Array.from(x, (_, i) => world.spawn(Position.with({ x: x[i], y: y[i] })));
  const scouts = entities.slice(0, few);
  for (const scout of scouts) world.add(scout, Scout);
  const grid = new EntityGrid(world, Position, { cellSize: 2 });
  grid.update();
  const meet = gridKernel({ scout: Scout }, {}, ({ scout }, _, near) => {
    scout.met = scout.met.add(near.count());
  });
  const around = (i: number): number =>
    scouts.filter((_, j) => j !== i && Math.hypot(x[i] - x[j], y[i] - y[j]) <= distance).length;
  return modelled(
    () => meet.run(grid, distance, {}),
    () => scouts.map((scout) => world.get(scout, Scout).met),
    (runs) => scouts.map((_, i) => runs * around(i)),
  );
}

/** A grid kernel whose component `few` of the grid's `n` have. The cells are 2 wide. */
export function farSearch(few: number, n: number): Entrants {
  return { denizen: () => scouting(few, n, 50), "at distance 2": () => scouting(few, n, 2) };
}
