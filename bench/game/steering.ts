// Steer to a point, limit the speed, move, and bounce off the edges of a square.

import { asBuffer, createWorld, query, removeEntity } from "bitecs";
import {
  component,
  type Entity,
  kernel,
  type Query,
  Registry,
  type Table,
  vec,
} from "../../mod.ts";
import { spawn } from "../registry/bitecs.ts";
import { respawned } from "../registry/workloads.ts";
import { seeded } from "../inputs/random.ts";
import { withoutWasm } from "../inputs/without_wasm.ts";
import { type Entrants, roughly, type Runner } from "../race.ts";

const SIDE = 1000, PULL = 60, TOP_SPEED = 90;

/** The point runs round just inside the edges, or else the crowd would settle and never bounce. */
class Quarry {
  x = 0.5;
  y = 0.5;
  readonly dt = 1 / 60;
  #time = 0;

  advance(): this {
    this.#time += this.dt;
    this.x = SIDE * (0.5 + 0.49 * Math.cos(this.#time / 3));
    this.y = SIDE * (0.5 + 0.49 * Math.sin(this.#time / 2));
    return this;
  }
}

type System = (query: Query, quarry: Quarry) => void;

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" });

/** The entities: how many, of how many kinds, and whether a random half was replaced first. */
export interface Crowd {
  readonly count: number;
  readonly kinds?: number;
  readonly churn?: boolean;
}

type Born<Id> = (kind: number, x: number, y: number, vx: number, vy: number) => Id;

function populate<Id>(
  { count, kinds = 1, churn }: Crowd,
  born: Born<Id>,
  kill: (ids: Id[]) => void,
): void {
  const random = seeded(11), speed = (): number => 160 * random() - 80;
  const next = (i: number): Id =>
    born(i % kinds, SIDE * random(), SIDE * random(), speed(), speed());
  const ids = Array.from({ length: count }, (_, i) => next(i));
  if (!churn) return;
  kill(Array.from(respawned(count), (i) => ids[i]));
  respawned(count).forEach(next);
}

function denizenRunner(crowd: Crowd, system: System): Runner {
  const world = new Registry(), all = world.query(Position, Velocity), quarry = new Quarry();
  const tags = Array.from({ length: crowd.kinds ?? 1 }, (_, i) => component(`Kind${i}`));
  populate<Entity>(
    crowd,
    (kind, x, y, vx, vy) =>
      world.spawn(tags[kind], Position.with({ x, y }), Velocity.with({ x: vx, y: vy })),
    (entities) => entities.forEach((entity) => world.despawn(entity)),
  );
  return {
    run: () => system(all, quarry.advance()),
    result() {
      const columns: Float32Array[][] = [[], [], [], []];
      all.forEachTable((table) => {
        const p = table.get(Position), v = table.get(Velocity);
        [p.x, p.y, v.x, v.y].forEach((column, i) => columns[i].push(column));
      });
      return columns.map((parts) => roughly(...parts));
    },
  };
}

function byKernel(): System {
  const parameters = { x: "f32", y: "f32", dt: "f32" } as const;
  const steer = kernel({ p: Position, v: Velocity }, parameters, ({ p, v }, { x, y, dt }) => {
    const toward = vec(x, y).sub(p), far = toward.length();
    const pull = far.gt(0).select(dt.mul(PULL).div(far), 0);
    vec(v).add(toward.scale(pull)).limit(TOP_SPEED).storeIn(v);
    vec(p).add(vec(v).scale(dt)).storeIn(p);
    for (const axis of ["x", "y"] as const) {
      v[axis] = p[axis].lt(0).or(p[axis].gt(SIDE)).select(v[axis].neg(), v[axis]);
      p[axis] = p[axis].clamp(0, SIDE);
    }
  });
  return (query, quarry) => void steer.run(query, quarry);
}

function byLoop(query: Query, quarry: Quarry): void {
  query.forEachTable((table) => steerTable(table, quarry));
}

function steerTable(table: Table, quarry: Quarry): void {
  const { x, y } = table.get(Position), { x: vx, y: vy } = table.get(Velocity);
  const { x: toX, y: toY, dt } = quarry;
  for (let i = 0, count = table.length; i < count; i++) {
    const dx = toX - x[i], dy = toY - y[i], far = Math.sqrt(dx * dx + dy * dy);
    const pull = far > 0 ? dt * PULL / far : 0;
    let u = vx[i] + dx * pull, w = vy[i] + dy * pull;
    const squared = u * u + w * w;
    if (squared > TOP_SPEED * TOP_SPEED) {
      const share = TOP_SPEED / Math.sqrt(squared);
      u *= share;
      w *= share;
    }
    let a = x[i] + u * dt, b = y[i] + w * dt;
    if (a < 0 || a > SIDE) u = -u, a = a < 0 ? 0 : SIDE;
    if (b < 0 || b > SIDE) w = -w, b = b < 0 ? 0 : SIDE;
    x[i] = a;
    y[i] = b;
    vx[i] = u;
    vy[i] = w;
  }
}

/** The same loop, written out over arrays that never change, which V8 takes for constants. */
function bitecsRunner(crowd: Crowd): Runner {
  const [x, y, vx, vy] = [0, 1, 2, 3].map(() => new Float32Array(crowd.count + 1));
  const world = createWorld(), P = { x, y }, V = { x: vx, y: vy };
  const tags = Array.from({ length: crowd.kinds ?? 1 }, () => ({}));
  query(world, [P, V]);
  populate<number>(crowd, (kind, ...values) => {
    const id = spawn(world, tags[kind], P, V);
    [x[id], y[id], vx[id], vy[id]] = values;
    return id;
  }, (ids) => {
    for (const id of ids) removeEntity(world, id);
    query(world, [P, V]);
  });
  const ids = query(world, [P, V], asBuffer), quarry = new Quarry();
  return {
    run() {
      const { x: toX, y: toY, dt } = quarry.advance();
      for (let n = 0; n < ids.length; n++) {
        const i = ids[n], dx = toX - x[i], dy = toY - y[i], far = Math.sqrt(dx * dx + dy * dy);
        const pull = far > 0 ? dt * PULL / far : 0;
        let u = vx[i] + dx * pull, w = vy[i] + dy * pull;
        const squared = u * u + w * w;
        if (squared > TOP_SPEED * TOP_SPEED) {
          const share = TOP_SPEED / Math.sqrt(squared);
          u *= share;
          w *= share;
        }
        let a = x[i] + u * dt, b = y[i] + w * dt;
        if (a < 0 || a > SIDE) u = -u, a = a < 0 ? 0 : SIDE;
        if (b < 0 || b > SIDE) w = -w, b = b < 0 ? 0 : SIDE;
        x[i] = a;
        y[i] = b;
        vx[i] = u;
        vy[i] = w;
      }
    },
    result: () => [x, y, vx, vy].map((column) => roughly(column)),
  };
}

export function steering(crowd: Crowd): Entrants {
  return {
    "denizen, kernel": () => denizenRunner(crowd, byKernel()),
    "denizen, loop": () => denizenRunner(crowd, byLoop),
    bitecs: () => bitecsRunner(crowd),
  };
}

/** The kernel's JavaScript twin against a plain loop over the same columns. */
export function steeringWithoutWasm(crowd: Crowd): Entrants {
  return {
    denizen() {
      const system = byKernel();
      withoutWasm(() => system(new Registry().query(Position, Velocity), new Quarry()));
      return denizenRunner(crowd, system);
    },
    "plain loop": () => denizenRunner(crowd, byLoop),
  };
}

/** Traces, compiles and first runs a kernel of 50 operations, which is new each time. */
export function compiling(): Entrants {
  return {
    denizen() {
      const world = new Registry(), all = world.query(Position, Velocity);
      let made = 0;
      world.spawn(Position, Velocity);
      return {
        run() {
          const step = ++made / 1024;
          kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
            for (let i = 0; i < 10; i++) p.x = p.x.mul(v.x.add(step + i)).sub(p.y).max(v.y).abs();
          }).run(all);
        },
        result: () => made,
      };
    },
  };
}
