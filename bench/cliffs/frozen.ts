// Work on a query with `none: [Frozen]`, where `Frozen` is sparse, against the same without the term.

import {
  component,
  type Entity,
  EntityGrid,
  kernel,
  type Query,
  Registry,
  Watcher,
} from "../../mod.ts";
import { DT, speedOf } from "../registry/workloads.ts";
import { shuffled } from "../inputs/random.ts";
import type { Entrants, Runner } from "../race.ts";
import { points, RADIUS } from "../space/points.ts";
import { modelled } from "./modelled.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" });

interface Scene {
  readonly world: Registry;
  readonly query: Query;
  readonly entities: readonly Entity[];
  /** Where each entity starts. */
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** Whether the query should match the `i`th entity. */
  matches(i: number): boolean;
}

function scene(n: number, frozenCount: number, hasTerm: boolean): Scene {
  const Frozen = component("Frozen", {}, { sparse: true });
  const world = new Registry();
  const { x, y } = points(n, "even");
  const entities = Array.from(
    x,
    (_, i) =>
      world.spawn(Position.with({ x: x[i], y: y[i] }), Velocity.with({ x: speedOf(i), y: 1 })),
  );
  const frozen = new Set(shuffled(n, 18).subarray(0, frozenCount));
  for (const i of frozen) world.add(entities[i], Frozen);
  const query = world.query({ all: [Position, Velocity], none: hasTerm ? [Frozen] : [] });
  return { world, query, entities, x, y, matches: (i) => !hasTerm || !frozen.has(i) };
}

/** Moves the matches by a kernel. */
export function moving({ world, query, entities, x, y, matches }: Scene): Runner {
  const move = kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
    p.x = p.x.add(v.x.mul(DT));
    p.y = p.y.add(v.y.mul(DT));
  });
  const model = (runs: number): number[] =>
    entities.flatMap((_, i) => {
      const place = Float32Array.of(x[i], y[i]);
      for (let run = 0; run < runs && matches(i); run++) {
        place[0] += speedOf(i) * DT;
        place[1] += DT;
      }
      return [...place];
    });
  return modelled(
    () => move.run(query),
    () => entities.flatMap((entity) => Object.values(world.get(entity, Position))),
    model,
  );
}

/** Updates a grid of the matches. The check is of its size, and of who is near 100 places. */
export function indexing({ world, query, entities, x, y, matches }: Scene): Runner {
  const grid = new EntityGrid(world, Position, { cellSize: RADIUS, query });
  const reach = 5 * RADIUS;
  const probes = Array.from({ length: 100 }, (_, i) => ({ x: x[i], y: y[i] }));
  const found = probes.map((probe) =>
    entities.filter((_, i) => matches(i) && Math.hypot(x[i] - probe.x, y[i] - probe.y) <= reach)
  );
  return modelled(
    () => grid.update(),
    () => [grid.size, ...probes.flatMap((probe) => ascending(grid.inRadius(probe, reach)))],
    () => [entities.filter((_, i) => matches(i)).length, ...found.flatMap(ascending)],
  );
}

/** Writes to 1% of the entities, and polls a watcher of the matches. */
export function polling({ world, query, entities, matches }: Scene): Runner {
  const watcher = new Watcher(query, [Position]);
  const field = world.field(Position, "x");
  const touched = [...shuffled(entities.length, 19).subarray(0, entities.length / 100)];
  let changes = watcher.poll();
  let frame = 0;
  const work = (): void => {
    frame++;
    for (const i of touched) field.set(entities[i], -frame);
    changes = watcher.poll();
  };
  return modelled(
    work,
    () => [changes.added.length, changes.removed.length, ...ascending(changes.changed)],
    () => [0, 0, ...ascending(touched.filter(matches).map((i) => entities[i]))],
  );
}

function ascending(entities: readonly Entity[]): Entity[] {
  return entities.toSorted((a, b) => a - b);
}

/** Races some work on `n` entities, of which some are frozen in both worlds. */
export function frozen(work: (scene: Scene) => Runner, n: number, frozenCount: number): Entrants {
  return {
    denizen: () => work(scene(n, frozenCount, true)),
    "without the term": () => work(scene(n, frozenCount, false)),
  };
}
