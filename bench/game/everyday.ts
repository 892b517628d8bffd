// The small systems that most of a game is made of.

import * as bit from "bitecs";
import { createWorld, type Entity, type Trait, trait, type World as KootaWorld } from "koota";
import { World } from "miniplex";
import { component, kernel, type Query, Registry } from "../../mod.ts";
import { spawn } from "../registry/bitecs.ts";
import { cycle, DT, speedOf } from "../registry/workloads.ts";
import { seeded, shuffled } from "../inputs/random.ts";
import { type Entrants, type Runner, sum } from "../race.ts";
import { denizenSystems, kootaSystems, miniplexSystems, type Prop } from "./other_systems.ts";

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

/** Moves `n` entities by a library's easy loop, which other systems have been through first. */
export function moveByEach(n: number): Entrants {
  return {
    denizen() {
      const { world, result } = denizenWorld(n), moving = world.query(Position, Velocity);
      const others = denizenSystems(world);
      const run = (): void =>
        moving.each([Position, Velocity], (p, v) => {
          p.x += v.x * DT;
          p.y += v.y * DT;
        });
      return { run, result: () => [result(), others] };
    },
    koota() {
      const { P, V, world, result } = kootaWorld(n), moving = world.query(P, V);
      const others = kootaSystems(world);
      const run = (): void =>
        void moving.updateEach(([p, v]) => {
          p.x += v.x * DT;
          p.y += v.y * DT;
        }, { changeDetection: "never" });
      return { run, result: () => [result(), others] };
    },
    miniplex() {
      const world = new World<Partial<Record<"p" | "v", Pair>> & Prop>(),
        moving = world.with("p", "v");
      for (let i = 0; i < n; i++) world.add({ p: new Pair(0, 0), v: new Pair(speedOf(i), 1) });
      const { entities } = moving;
      const others = miniplexSystems(world);
      return {
        run() {
          for (let i = 0; i < entities.length; i++) {
            const { p, v } = entities[i];
            p.x += v.x * DT;
            p.y += v.y * DT;
          }
        },
        result: () => [sum(entities.map(({ p }) => p.x + p.y)), others],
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

function moveByKernel(moving: Query): () => void {
  const move = kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
    p.x = p.x.add(v.x.mul(DT));
    p.y = p.y.add(v.y.mul(DT));
  });
  return () => void move.run(moving);
}

function moveByLoop(moving: Query): () => void {
  return () =>
    moving.forEachTable((table) => {
      const { x, y } = table.get(Position);
      const { x: vx, y: vy } = table.get(Velocity);
      const dt = DT;
      const count = table.length;
      for (let i = 0; i < count; i++) {
        x[i] += vx[i] * dt;
        y[i] += vy[i] * dt;
      }
    });
}

/** Whether the `i`th entity starts with the status that stops it. Half do, as in the long run. */
function startsStopped(n: number): Uint8Array {
  const stopped = new Uint8Array(n);
  for (const i of shuffled(n, 16).subarray(0, n / 2)) stopped[i] = 1;
  return stopped;
}

/** A frame toggles 100 random statuses out of 20, and moves the entities that lack the first. */
export function statusGame(n: number, sparse: boolean): Runner {
  const { world, result } = denizenWorld(n);
  const entities = [...world.query(Position)];
  const random = seeded(15);
  const tags = Array.from({ length: 20 }, (_, i) => component(`Status${i}`, {}, { sparse }));
  const stopped = startsStopped(n);
  for (let i = 0; i < n; i++) if (stopped[i] === 1) world.add(entities[i], tags[0]);
  const moving = world.query({ all: [Position, Velocity], none: [tags[0]] });
  // Ordinary tags soon leave one entity in each table, which is too few for a kernel.
  const move = sparse ? moveByKernel(moving) : moveByLoop(moving);
  return {
    run() {
      for (let i = 0; i < 100; i++) {
        const entity = entities[Math.floor(n * random())];
        const tag = tags[Math.floor(20 * random())];
        if (!world.remove(entity, tag)) world.add(entity, tag);
      }
      move();
    },
    result: () => [result(), tags.map((tag) => world.query(tag).size)],
  };
}

interface BitecsWorld {
  readonly world: bit.World;
  readonly entities: number[];
  /** By id, 1 for an entity that stays where it is. */
  readonly stopped: Uint8Array;
  move(): void;
  result(): number;
}

/** A flag kept beside the tag is as fast as a `Not` query if half have it, and faster if few do. */
function bitecsWorld(n: number): BitecsWorld {
  const [x, y, vx, vy] = [0, 1, 2, 3].map(() => new Float32Array(n + 1));
  const stopped = new Uint8Array(n + 1);
  const world = bit.createWorld();
  const P = { x, y };
  const V = { x: vx, y: vy };
  const entities = Array.from({ length: n }, () => spawn(world, P, V));
  entities.forEach((id, i) => {
    vx[id] = speedOf(i);
    vy[id] = 1;
  });
  const ids = bit.query(world, [P, V], bit.asBuffer);
  const dt = DT;
  const move = (): void => {
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      // Multiplying by 0 or 1 is no slower than a branch, however many are stopped.
      const step = dt * (1 - stopped[id]);
      x[id] += vx[id] * step;
      y[id] += vy[id] * step;
    }
  };
  return { world, entities, stopped, move, result: () => sum(x) + sum(y) };
}

export function statuses(n: number): Entrants {
  return {
    "denizen, sparse": () => statusGame(n, true),
    "denizen, in tables": () => statusGame(n, false),
    bitecs() {
      const { world, entities, stopped, move, result } = bitecsWorld(n);
      const random = seeded(15);
      const tags = Array.from({ length: 20 }, () => ({}));
      startsStopped(n).forEach((flag, i) => {
        stopped[entities[i]] = flag;
        if (flag === 1) bit.addComponent(world, entities[i], tags[0]);
      });
      return {
        run() {
          for (let i = 0; i < 100; i++) {
            const id = entities[Math.floor(n * random())];
            const tag = tags[Math.floor(20 * random())];
            if (bit.hasComponent(world, id, tag)) bit.removeComponent(world, id, tag);
            else bit.addComponent(world, id, tag);
            if (tag === tags[0]) stopped[id] ^= 1;
          }
          move();
        },
        // By `hasComponent`, since a query for each tag would make its toggles slower from then on.
        result: () => [
          result(),
          tags.map((tag) => entities.filter((id) => bit.hasComponent(world, id, tag)).length),
        ],
      };
    },
  };
}

/** `few` entities have a tag. In a frame half of them lose it, as many gain it, and the rest move. */
export function toggling(n: number, few: number): Entrants {
  const queue = shuffled(n, 17);
  const frames = (
    tag: (i: number) => void,
    untag: (i: number) => void,
    move: () => void,
  ): () => void => {
    let oldest = 0;
    for (let k = 0; k < few; k++) tag(queue[k]);
    return (): void => {
      for (let k = 0; k < few / 2; k++) {
        untag(queue[oldest]);
        tag(queue[(oldest + few) % n]);
        oldest = (oldest + 1) % n;
      }
      move();
    };
  };
  return {
    denizen() {
      const { world, result } = denizenWorld(n);
      const entities = [...world.query(Position)];
      const Frozen = component("Frozen", {}, { sparse: true });
      const run = frames(
        (i) => world.add(entities[i], Frozen),
        (i) => world.remove(entities[i], Frozen),
        moveByKernel(world.query({ all: [Position, Velocity], none: [Frozen] })),
      );
      return { run, result: () => [result(), queue.filter((i) => world.has(entities[i], Frozen))] };
    },
    bitecs() {
      const { world, entities, stopped, move, result } = bitecsWorld(n);
      const Frozen = {};
      const tag = (i: number): void => {
        bit.addComponent(world, entities[i], Frozen);
        stopped[entities[i]] = 1;
      };
      const untag = (i: number): void => {
        bit.removeComponent(world, entities[i], Frozen);
        stopped[entities[i]] = 0;
      };
      const isFrozen = (i: number): boolean => bit.hasComponent(world, entities[i], Frozen);
      return { run: frames(tag, untag, move), result: () => [result(), queue.filter(isFrozen)] };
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
