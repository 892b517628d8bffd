// The small systems that most of a game is made of.

import * as bit from "bitecs";
import { createWorld, type Entity, type Trait, trait, type World as KootaWorld } from "koota";
import { World } from "miniplex";
import { component, Registry } from "../../mod.ts";
import { spawn } from "../ecs/bitecs.ts";
import { cycle, DT, speedOf } from "../ecs/workloads.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, type Runner, sum } from "../race.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" });

function denizenWorld(n: number): { world: Registry; result: () => number } {
  const world = new Registry();
  for (let i = 0; i < n; i++) world.spawn(Position, Velocity.with({ x: speedOf(i), y: 1 }));
  const result = (): number =>
    sum([...world.query(Position)].map((e) => sum(Object.values(world.get(e, Position)))));
  return { world, result };
}

type Vector = Trait<{ x: number; y: number }>;

function kootaWorld(
  n: number,
): { P: Vector; V: Vector; world: KootaWorld; entities: Entity[]; result(): number } {
  const P = trait({ x: 0, y: 0 }), V = trait({ x: 0, y: 0 }), world = createWorld();
  const entities = Array.from({ length: n }, (_, i) => world.spawn(P, V({ x: speedOf(i), y: 1 })));
  return {
    P,
    V,
    world,
    entities,
    result: (): number => sum(entities.map((e) => e.get(P)!.x + e.get(P)!.y)),
  };
}

/** Its fields are floats from the start, so V8 never has to change how it stores them. */
class Pair {
  x = 0.5;
  y = 0.5;

  constructor(x: number, y: number) {
    this.x = x;
    this.y = y;
  }
}

export function moveByEach(n: number): Entrants {
  return {
    denizen() {
      const { world, result } = denizenWorld(n), moving = world.query(Position, Velocity);
      const run = (): void =>
        moving.each([Position, Velocity], (p, v) => {
          p.x += v.x * DT;
          p.y += v.y * DT;
        });
      return { run, result };
    },
    koota() {
      const { P, V, world, result } = kootaWorld(n), moving = world.query(P, V);
      const run = (): void =>
        void moving.updateEach(([p, v]) => {
          p.x += v.x * DT;
          p.y += v.y * DT;
        }, { changeDetection: "never" });
      return { run, result };
    },
    miniplex() {
      const world = new World<Record<"p" | "v", Pair>>(),
        moving = world.with("p", "v");
      for (let i = 0; i < n; i++) world.add({ p: new Pair(0, 0), v: new Pair(speedOf(i), 1) });
      const { entities } = moving;
      return {
        run() {
          for (let i = 0; i < entities.length; i++) {
            const { p, v } = entities[i];
            p.x += v.x * DT;
            p.y += v.y * DT;
          }
        },
        result: () => sum(entities.map(({ p }) => p.x + p.y)),
      };
    },
  };
}

export function moveByGetAndSet(n: number): Entrants {
  return {
    denizen() {
      const { world, result } = denizenWorld(n), entities = [...world.query(Position)];
      const run = (): void => {
        for (let i = 0; i < n; i++) {
          const p = world.get(entities[i], Position), v = world.get(entities[i], Velocity);
          world.set(entities[i], Position, { x: p.x + v.x * DT, y: p.y + v.y * DT });
        }
      };
      return { run, result };
    },
    koota() {
      const { P, V, entities, result } = kootaWorld(n);
      const run = (): void => {
        for (let i = 0; i < n; i++) {
          const p = entities[i].get(P)!, v = entities[i].get(V)!;
          entities[i].set(P, { x: p.x + v.x * DT, y: p.y + v.y * DT });
        }
      };
      return { run, result };
    },
  };
}

/** A frame toggles 100 random statuses out of 20, and moves every entity. */
export function statusGame(n: number, sparse: boolean): Runner {
  const { world, result } = denizenWorld(n),
    entities = [...world.query(Position)],
    random = seeded(15);
  const tags = Array.from({ length: 20 }, (_, i) => component(`Status${i}`, {}, { sparse }));
  const moving = world.query(Position, Velocity);
  return {
    run() {
      for (let i = 0; i < 100; i++) {
        const entity = entities[Math.floor(n * random())], tag = tags[Math.floor(20 * random())];
        if (!world.remove(entity, tag)) world.add(entity, tag);
      }
      moving.forEachTable((table) => {
        const { x, y } = table.get(Position), { x: vx, y: vy } = table.get(Velocity), dt = DT;
        for (let i = 0, count = table.length; i < count; i++) {
          x[i] += vx[i] * dt;
          y[i] += vy[i] * dt;
        }
      });
    },
    result: () => [result(), tags.map((tag) => world.query(tag).size)],
  };
}

export function statuses(n: number): Entrants {
  return {
    "denizen, sparse": () => statusGame(n, true),
    "denizen, in tables": () => statusGame(n, false),
    bitecs() {
      const [x, y, vx, vy] = [0, 1, 2, 3].map(() => new Float32Array(n + 1)), random = seeded(15);
      const world = bit.createWorld(),
        P = { x, y },
        V = { x: vx, y: vy },
        tags = Array.from({ length: 20 }, () => ({}));
      const entities = Array.from({ length: n }, () => spawn(world, P, V)), dt = DT;
      entities.forEach((id, i) => (vx[id] = speedOf(i), vy[id] = 1));
      const ids = bit.query(world, [P, V], bit.asBuffer);
      return {
        run() {
          for (let i = 0; i < 100; i++) {
            const id = entities[Math.floor(n * random())], tag = tags[Math.floor(20 * random())];
            if (bit.hasComponent(world, id, tag)) bit.removeComponent(world, id, tag);
            else bit.addComponent(world, id, tag);
          }
          for (let i = 0; i < ids.length; i++) {
            x[ids[i]] += vx[ids[i]] * dt;
            y[ids[i]] += vy[ids[i]] * dt;
          }
        },
        // By `hasComponent`, since a query for each tag would make its toggles slower from then on.
        result: () => [
          sum(x) + sum(y),
          tags.map((tag) => entities.filter((id) => bit.hasComponent(world, id, tag)).length),
        ],
      };
    },
  };
}

/** Spawns `n` entities of two components, and despawns them all at once. */
export function spawning(n: number): Entrants {
  const by = (way: "call" | "command" | "hook") => (): Runner => {
    const world = new Registry(),
      Host = component("Host"),
      spawned = world.query(Position),
      once = world.query(Host);
    world.spawn(Host);
    if (way === "hook") world.onAdd(Position, () => {});
    const plain = (): void => {
      for (let i = 0; i < n; i++) world.spawn(Position, Velocity);
    };
    const queue = (): void => {
      for (let i = 0; i < n; i++) world.commands.spawn(Position, Velocity);
    };
    return cycle(
      way === "command" ? () => once.forEachTable(queue) : plain,
      () => spawned.despawnAll(),
      () => spawned.size,
    );
  };
  return {
    "denizen, by command": by("command"),
    "denizen, with a hook": by("hook"),
    "plain call": by("call"),
  };
}
