// A simulation that every engine must end with the same bits. It uses nothing of the host's.
import { Battle } from "../../examples/battle/battle.ts";
import { Game } from "../../examples/survivors/game.ts";
import {
  checksum,
  ChildOf,
  component,
  constant,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  portableMath,
  random,
  Registry,
  SpatialHash,
  Transforms,
  vec,
  VoxelMap,
  when,
} from "../../mod.ts";
import { play } from "./survivor.ts";

// deno-fmt-ignore
const Body = component("Body", {
  x: "f32", y: "f32", sin: "f32", cos: "f32", exp: "f32", angle: "f32", rest: "f32", least: "f32",
  seed: "u32", heat: "i16", kind: "u8", lit: "bool",
});
const Velocity = component("Velocity", { x: "f32", y: "f32" });
// deno-fmt-ignore
const SPECIAL = [0, -0, NaN, Infinity, -Infinity, 1e-45, -1e-39, 3.4e38, -3e9, 88.7, -103, 1e5, 1];

/** A hash of every field after every step, the number of results, the path that ran, and some checksums. */
export function lockstep() {
  const step = kernel(
    { b: Body, v: Velocity },
    { dt: "f32", turn: "i32", speeds: "f32[]" },
    ({ b, v }, { dt, turn, speeds }) => {
      b.sin = b.x.sin();
      b.cos = b.y.cos();
      b.exp = b.x.exp();
      b.angle = b.y.atan2(b.x);
      b.rest = b.x.mod(b.y);
      b.least = b.x.min(b.y).max(b.y.neg().floor()).lerp(b.x.ceil(), dt);
      b.seed = b.seed.mul(1664525).add(turn).xor(b.seed.shr(b.kind));
      b.heat = b.heat.add(b.x.toI32()).max(-30_000);
      b.kind = b.seed.shr(29);
      b.lit = b.seed.toF32().gt(2e9).and(b.lit.not());
      const pull = vec(b.cos, b.sin).normalize().scale(b.lit.select(constant(1).div(3), -2));
      vec(v).add(pull).limit(speeds.at(b.kind)).storeIn(v);
      vec(v).scale(dt).add(b).storeIn(b);
      return b.angle.gt(b.sin);
    },
  );
  const world = new Registry(), query = world.query(Body, Velocity);
  for (const x of SPECIAL) for (const y of SPECIAL) world.spawn(Body.with({ x, y }), Velocity);
  const Tag = component("Tag"), speeds = Float32Array.of(0.1, 5, 40, 1e-40, 300, 7);
  for (let i = 0; i < 3001; i++) {
    world.spawn(
      Body.with({ x: i / 17 - 88, y: i * 37 % 1001 / 7 - 70, seed: i * i }),
      Velocity,
      Tag,
    );
  }
  const float = new Float32Array(1), bits = new Int32Array(float.buffer);
  let hash = 0, hits = 0;
  const mix = (word: number) => hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d) + 1 | 0;
  for (let turn = 0; turn < 20; turn++) {
    for (const entity of step.run(query, { dt: 1 / 60, turn, speeds })) hits++, mix(entity);
    query.forEachTable((table) => {
      for (const column of [table.get(Body), table.get(Velocity)].flatMap(Object.values)) {
        for (const value of column) {
          // The payload of a NaN may differ.
          float[0] = value;
          mix(!(column instanceof Float32Array) ? value : Number.isNaN(value) ? -1 : bits[0]);
        }
      }
    });
  }
  const paths = new Set([step.ranAs, flock(mix), hunt(mix)]);
  return { hash, hits, ranAs: paths.size === 1 ? step.ranAs : "both", ...checksums() };
}

/** The checksums of the two games, and of a world of the results that come from no kernel. */
function checksums() {
  const battle = new Battle(600, 5), game = new Game(5);
  for (let i = 0; i < 600; i++) battle.step();
  play(game, 1500);
  const Pose = component("Pose", { x: "f64", y: "f64", rotation: "f64" });
  const Local = component("Local", Pose.schema), Note = component("Note", { text: "string" });
  const world = new Registry(), hash = new SpatialHash({ cellSize: 4 });
  const { sin, cos, atan2, exp, log, pow } = portableMath;
  let parent = world.spawn(Pose, Note.with({ text: "é" }));
  hash.set(0, { x: 0, y: 0, z: 0 }, 9);
  for (let i = 1; i <= 1000; i++) {
    const a = i / 7, b = i % 89 / 13;
    world.spawn(
      Pose.with({ x: sin(a) + cos(b), y: atan2(a, -b) + exp(b), rotation: log(a) + pow(a, b) }),
    );
    hash.set(1, { x: a / 29, y: b, z: i % 17 / 9 }, 1);
    const { normal, depth } = hash.contact(0, 1)!;
    world.spawn(Pose.with({ x: normal.x, y: normal.z, rotation: depth }));
    const child = world.spawn(Pose, Local.with({ x: 1, y: b, rotation: a }));
    world.link(child, ChildOf, parent);
    parent = child;
  }
  new Transforms(world, { local: Local, world: Pose }).update();
  return {
    battle: checksum(battle.world),
    survivors: checksum(game.world),
    rules: checksum(world),
  };
}

/** Mixes in what a grid kernel returns and writes, and the pairs. It returns the path that ran. */
function flock(mix: (word: number) => void) {
  const Place = component("Place", { x: "f32", y: "f32", z: "f32" });
  const steer = gridKernel({ p: Place, v: Velocity }, { dt: "f32" }, ({ p, v }, { dt }, near) => {
    const crowd = near.count().max(1), mean = near.sum((other) => other.v.x).div(crowd);
    v.x = mean.add(near.sum((other) => p.x.sub(other.p.x).sin()).mul(dt));
    v.y = near.max((other) => other.v.x.sub(mean).abs()).clamp(-1, 1).sub(v.y.mul(dt));
    p.x = p.x.add(v.x.mul(dt));
    p.y = p.y.add(v.y.mul(dt));
    return crowd.gt(4);
  });
  const float = new Float32Array(1), bits = new Int32Array(float.buffer);
  // A flat world whose cells are numbered, and a deep one that a far body makes hashed.
  for (const depth of [0, 1]) {
    const world = new Registry(), grid = new EntityGrid(world, Place, { cellSize: 2 });
    for (let i = 0; i < 2001; i++) {
      const at = { x: i * 37 % 1001 / 13, y: i * i % 503 / 11, z: depth * (i % 5) };
      world.spawn(Place.with(at), Velocity.with({ x: i % 7 - 3 }));
    }
    world.spawn(Place.with({ x: 1e6 * depth }), Velocity);
    for (let turn = 0; turn < 6; turn++) {
      grid.update();
      const distance = [2, 3, 5][turn % 3], { a, b } = grid.pairs(distance);
      for (const ids of [a, b, steer.run(grid, distance, { dt: 0.1 })]) {
        for (const id of ids) mix(id);
      }
      for (const entity of world.query(Place)) {
        for (float[0] of Object.values(world.get(entity, Velocity))) mix(bits[0]);
      }
    }
  }
  return steer.ranAs;
}

/** The same for a kernel that follows handles, searches, reads voxels and rolls dice. */
function hunt(mix: (word: number) => void) {
  const Hunter = component("Hunter", { x: "f32", y: "f32", hp: "f32", bag: "i32", prey: "entity" });
  const types = { others: gridOf({ h: Hunter }), land: "voxels", turn: "u32" } as const;
  const step = kernel({ h: Hunter }, types, ({ h }, { others, land, turn }) => {
    when(h.prey.isAlive().not(), () => {
      h.prey = others.near(h, random(turn).mul(9)).where((other) => other.h.hp.lt(h.hp)).nearest();
    }, () => {
      const push = others.near(h, 2).sum((other) => vec(h).sub(other.h).normalize());
      vec(h.prey.get(Hunter)).sub(h).limit(0.3).add(push.scale(0.1)).add(h).storeIn(h);
      h.prey.addTo(Hunter, { hp: random(turn).add(1).pow(h.hp.log()).neg(), bag: land.at(h) });
    });
    h.bag = h.bag.div(3).add(h.x.mul(1e9).mod(97).round().toI32().mod(h.bag));
    return h.hp.le(1);
  });
  const world = new Registry(), query = world.query(Hunter), land = new VoxelMap();
  const others = new EntityGrid(world, Hunter, { cellSize: 2 });
  const float = new Float32Array(1), bits = new Int32Array(float.buffer);
  land.fill({ x: 0, y: 0, z: 0 }, { x: 30, y: 20, z: 0 }, 77);
  for (let turn = 0; turn < 20; turn++) {
    for (let i = query.size; i < 1500; i++) {
      world.spawn(Hunter.with({ x: i * 37 % 1001 / 13, y: i * i % 503 / 11, hp: 2 + i % 41 }));
    }
    others.update();
    for (const dead of step.run(query, { others, land, turn })) mix(dead), world.despawn(dead);
    for (const entity of query) {
      for (float[0] of Object.values(world.get(entity, Hunter))) {
        mix(Number.isNaN(float[0]) ? -1 : bits[0]);
      }
    }
  }
  return step.ranAs;
}
