import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { Object3D, Quaternion, Vector3 } from "three";
import { seeded } from "../../bench/inputs/random.ts";
import { checksum, ChildOf, component, type Entity, Registry, Transforms } from "../../mod.ts";
import { warningsOf } from "../support/console.ts";
import type { Any } from "../support/refusals.ts";

const PLACE = { x: "f64", y: "f64", z: "f64" } as const;
const POSE = { ...PLACE, qx: "f64", qy: "f64", qz: "f64", qw: "f64", scale: "f64" } as const;
const Local = component("Local", POSE, { defaults: { scale: 1 } });
const Global = component("Global", POSE, { defaults: { scale: 1 } });

Deno.test("Transforms in 3D agree with three.js, down a random forest", () => {
  const world = new Registry(), random = seeded(1), any = () => 2 * random() - 1;
  const transforms = new Transforms(world, { local: Local, world: Global, dimensions: 3 });
  const nodes: { entity: Entity; object: Any }[] = [];
  for (let i = 0; i < 300; i++) {
    const object = new Object3D(), scale = 0.7 + 0.6 * random(), isRoot = i % 40 === 0;
    const { x, y, z } = object.position.set(any(), any(), any());
    const { x: qx, y: qy, z: qz, w: qw } = object.quaternion.set(any(), any(), any(), any())
      .normalize();
    const pose = { x, y, z, qx, qy, qz, qw, scale };
    object.scale.setScalar(scale);
    const entity = isRoot ? world.spawn(Global.with(pose)) : world.spawn(Global, Local.with(pose));
    const parent = nodes[Math.floor(i * random())];
    if (!isRoot) world.link(entity, ChildOf, parent.entity), parent.object.add(object);
    nodes.push({ entity, object });
  }
  world.query(Local).sort((a, b) => b - a);
  transforms.update();
  for (const { entity, object } of nodes) {
    const { qx, qy, qz, qw, scale, ...place } = world.get(entity, Global);
    assert(object.getWorldPosition(new Vector3()).distanceTo(place) < 1e-12);
    assert(
      Math.abs(
        Math.abs(object.getWorldQuaternion(new Quaternion()).dot(new Quaternion(qx, qy, qz, qw))) -
          1,
      ) < 1e-12,
    );
    assert(Math.abs(object.getWorldScale(new Vector3()).x - scale) < 1e-12);
  }
});

Deno.test("a quaternion of zeros, or none, is no turn", () => {
  for (const Offset of [Local, component("Offset", PLACE)] as Any[]) {
    const world = new Registry(), half = world.spawn(Global.with({ qz: 1, z: 5 }));
    const [arm, hand] = world.spawnMany(2, Global, Offset.with({ x: 1, z: 1 }));
    world.link(arm, ChildOf, half);
    world.link(hand, ChildOf, arm);
    new Transforms(world, { local: Offset, world: Global, dimensions: 3 }).update();
    assertEquals(world.get(hand, Global), {
      x: -2,
      y: 0,
      z: 7,
      qx: 0,
      qy: 0,
      qz: 1,
      qw: 0,
      scale: 1,
    });
  }
});

Deno.test("a quaternion of any length only turns", () => {
  for (const size of [0.5, 0.7071, 3, -2, 5e-324, 1e-170, 1e170, Number.MAX_VALUE]) {
    const world = new Registry();
    const quarter = { qz: size, qw: size };
    const body = world.spawn(Global.with(quarter));
    const arm = world.spawn(Global, Local.with({ x: 2, ...quarter }));
    const hand = world.spawn(Global, Local.with({ x: 1 }));
    const orphan = world.spawn(Global, Local.with(quarter));
    world.link(arm, ChildOf, body);
    world.link(hand, ChildOf, arm);
    new Transforms(world, { local: Local, world: Global, dimensions: 3 }).update();
    const half = Math.sign(size) * Math.SQRT1_2;
    const poses = [[arm, 0, 2, 1, 0], [hand, -1, 2, 1, 0], [orphan, 0, 0, half, half]] as const;
    for (const [entity, ...expected] of poses) {
      const { x, y, qz, qw } = world.get(entity, Global);
      [x, y, qz, qw].forEach((value, i) => assertAlmostEquals(value, expected[i], 1e-12));
    }
    assertEquals([world.get(body, Global).qz, world.get(arm, Local).qz], [size, size]);
  }
});

Deno.test("a parent whose quaternion drifts as it spins keeps its child at one distance", () => {
  const world = new Registry();
  const transforms = new Transforms(world, { local: Local, world: Global, dimensions: 3 });
  const parent = world.spawn(Global.with({ qw: 1 }));
  const child = world.spawn(Global, Local.with({ x: 2 }));
  world.link(child, ChildOf, parent);
  for (let step = 0; step < 600; step++) {
    const { qz, qw } = world.get(parent, Global);
    world.set(parent, Global, { qz: qz + 0.025 * qw, qw: qw - 0.025 * qz });
    transforms.update();
    const { x, y } = world.get(child, Global);
    assertAlmostEquals(Math.hypot(x, y), 2, 1e-5);
  }
  assert(Math.hypot(world.get(parent, Global).qz, world.get(parent, Global).qw) > 1.2);
});

Deno.test("small errors of length do not add up down a long chain", () => {
  const world = new Registry();
  const chain = world.spawnMany(50_000, Global, Local.with({ qz: 0.6, qw: 0.800001 }));
  for (let i = 1; i < chain.length; i++) world.link(chain[i - 1], ChildOf, chain[i]);
  new Transforms(world, { local: Local, world: Global, dimensions: 3 }).update();
  const { qz, qw } = world.get(chain[0], Global);
  assertAlmostEquals(Math.hypot(qz, qw), 1, 1e-5);
});

Deno.test("unit quaternions in float32 give the bits that they were released with", () => {
  const place = { x: "f32", y: "f32", z: "f32" } as const;
  const schema = { ...place, qx: "f32", qy: "f32", qz: "f32", qw: "f32" } as const;
  const local = component("Local", schema);
  const global = component("Global", schema);
  const world = new Registry();
  const random = seeded(2);
  const chain: Entity[] = [];
  for (let i = 0; i < 3200; i++) {
    const [x, y, z, ...turn] = Array.from({ length: 7 }, () => 2 * random() - 1);
    const { x: qx, y: qy, z: qz, w: qw } = new Quaternion(...turn).normalize();
    chain.push(world.spawn(global, local.with({ x, y, z, qx, qy, qz, qw })));
    if (i % 32 !== 0) world.link(chain[i], ChildOf, chain[i - 1]);
  }
  new Transforms(world, { local, world: global, dimensions: 3 }).update();
  assertEquals(checksum(world), 3707962064);
});

Deno.test("Transforms warns of a z that it leaves alone, and refuses a 3D pose that lacks a field", () => {
  const world = new Registry();
  const make = (schema: Any, dimensions?: Any) =>
    new Transforms(world, { local: component("Offset", schema) as Any, world: Global, dimensions });
  const [warning, ...more] = warningsOf(() => {
    const transforms = make(PLACE);
    for (let i = 0; i < 3; i++) transforms.update();
  });
  assert(
    warning.includes("Global.z") && warning.includes("dimensions: 3") && more.length === 0,
    warning,
  );
  assertEquals(warningsOf(() => [make(PLACE, 2), make(PLACE, 3)]), []);
  assertThrows(
    () => make({ x: "f32", y: "f32" }, 3),
    TypeError,
    "Offset.z has to be an f32 or f64 field",
  );
  assertThrows(
    () => make({ ...PLACE, qx: "f32", qy: "f32", qz: "f32" }, 3),
    TypeError,
    "Offset.qw has to be",
  );
  assertThrows(
    () => make({ ...PLACE, rotation: "f32" }, 3),
    TypeError,
    "give it qx, qy, qz and qw",
  );
  assertThrows(() => make(PLACE, 4), RangeError, "2 or 3 dimensions");
});
