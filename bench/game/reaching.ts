// Kernels that reach beyond their own entity, against the calls that do the same without one.

import {
  component,
  type Entity,
  EntityGrid,
  gridOf,
  kernel,
  Registry,
  vec,
  when,
} from "../../mod.ts";
import { modelled } from "../cliffs/modelled.ts";
import { seeded, shuffled } from "../inputs/random.ts";
import { HEIGHT, terrain } from "../inputs/terrain.ts";
import { threadsFor } from "../inputs/threads.ts";
import { type Entrants, roughly, type Runner, sum } from "../race.ts";
import { points } from "../space/points.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" });
const Health = component("Health", { hp: "f32" });
const Gun = component("Gun", { target: "entity" });
const SPEED = 3;
/** A few targets are dead. */
const DEAD = 50;

/**
 * Each unit's target is another, at random. With several `kinds` they lie in as many tables of unlike sizes,
 * whose columns were read while the registry grew, as a renderer does.
 */
function hunters(n: number, kinds = 1): { world: Registry; result(): string[] } {
  const world = new Registry();
  const tags = Array.from({ length: kinds }, (_, i) => component(`Kind${i}`));
  const { x, y } = points(n + DEAD, "even");
  const columns = (): Float32Array[][] => {
    const found: Float32Array[][] = [[], []];
    world.query(Gun).forEachTable((table) => {
      found[0].push(table.get(Velocity).x);
      found[1].push(table.get(Health).hp);
    });
    return found;
  };
  const units = Array.from(x, (x, i) => {
    if (kinds > 1 && i % 100 === 0) columns();
    const tag = tags[Math.floor(Math.sqrt(i % (kinds * kinds)))];
    return world.spawn(Position.with({ x, y: y[i] }), Velocity, Health, Gun, tag);
  });
  const targets = shuffled(units.length, 3);
  units.forEach((unit, i) => world.set(unit, Gun, { target: units[targets[i]] }));
  for (const unit of units.slice(n)) world.despawn(unit);
  return { world, result: () => columns().map((parts) => roughly(...parts)) };
}

async function hunting(n: number, kinds: number, threads = 1): Promise<Runner> {
  const { world, result } = hunters(n, kinds);
  const query = world.query(Position, Velocity, Gun);
  const hunt = kernel({ p: Position, v: Velocity, gun: Gun }, {}, ({ p, v, gun }) => {
    when(gun.target.isAlive(), () => {
      vec(gun.target.get(Position)).sub(p).limit(SPEED).storeIn(v);
      gun.target.addTo(Health, { hp: -1 });
    });
  });
  if (threads > 1) await threadsFor(world, threads);
  return { run: () => void hunt.run(query), result };
}

export function followingOn(n: number): Entrants {
  return { ...following(n), "denizen, two threads": () => hunting(n, 1, 2) };
}

/** Each heads for its target and hits it. */
export function following(n: number, kinds = 1): Entrants {
  return {
    denizen: () => hunting(n, kinds),
    "each with accessors"(): Runner {
      const { world, result } = hunters(n, kinds);
      const query = world.query(Position, Velocity, Gun);
      const [x, y, hp] = [
        world.field(Position, "x"),
        world.field(Position, "y"),
        world.field(Health, "hp"),
      ];
      const run = (): void =>
        query.each([Position, Velocity, Gun], (p, v, { target }) => {
          if (!world.isAlive(target)) return;
          const dx = x.get(target) - p.x;
          const dy = y.get(target) - p.y;
          const scale = SPEED / Math.max(Math.sqrt(dx * dx + dy * dy), SPEED);
          v.x = dx * scale;
          v.y = dy * scale;
          hp.set(target, hp.get(target) - 1);
        });
      return { run, result };
    },
  };
}

/** Each stores the voxel under it, somewhere in a terrain. */
export function standing(n: number): Entrants {
  const Walker = component("Walker", { x: "f32", y: "f32", z: "f32", ground: "u32" });
  const entrant = (read: (world: Registry) => () => void) => (): Runner => {
    const world = new Registry();
    const random = seeded(5);
    for (let i = 0; i < n; i++) {
      world.spawn(Walker.with({ x: 256 * random(), y: HEIGHT * random(), z: 256 * random() }));
    }
    const result = (): number =>
      sum(Array.from(world.query(Walker), (e) => world.get(e, Walker).ground));
    return { run: read(world), result };
  };
  return {
    denizen: entrant((world) => {
      const stand = kernel({ w: Walker }, { land: "voxels" }, ({ w }, { land }) => {
        w.ground = land.at(w);
      });
      const [query, parameters] = [world.query(Walker), { land: terrain(256) }];
      return () => void stand.run(query, parameters);
    }),
    getMany: entrant((world) => {
      const [query, land] = [world.query(Walker), terrain(256)];
      return () =>
        query.forEachTable((table) =>
          void land.getMany(table.get(Walker), table.get(Walker).ground)
        );
    }),
  };
}

function seeking(n: number, every: number): Runner {
  const Seeker = component("Seeker", { seeks: "bool", target: "entity" });
  const world = new Registry();
  const { x, y } = points(n, "even");
  const units = Array.from(
    x,
    (x, i) => world.spawn(Position.with({ x, y: y[i] }), Seeker.with({ seeks: i % every === 0 })),
  );
  const parameters = { others: new EntityGrid(world, Position, { cellSize: 4 }) };
  const query = world.query(Position, Seeker);
  parameters.others.update();
  const seek = kernel(
    { p: Position, s: Seeker },
    { others: gridOf({}) },
    ({ p, s }, { others }) => {
      when(s.seeks, () => void (s.target = others.near(p, 12).nearest()));
    },
  );
  const nearestTo = (i: number): Entity | undefined =>
    parameters.others.nearest({ x: x[i], y: y[i] }, 1, {
      maxDistance: 12,
      filter: (id) => id !== units[i],
    })[0];
  return modelled(
    () => seek.run(query, parameters),
    () => units.map((unit) => world.get(unit, Seeker).target),
    () => units.map((_, i) => i % every === 0 ? nearestTo(i) ?? 0 : 0),
  );
}

/** A search for the nearest, inside a `when` that holds for one in a hundred. */
export function rareSearch(n: number): Entrants {
  return { denizen: () => seeking(n, 100), "all search": () => seeking(n, 1) };
}
