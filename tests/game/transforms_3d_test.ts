import { assert, assertEquals, assertThrows } from "@std/assert";
import { Object3D, Quaternion, Vector3 } from "three";
import { seeded } from "../../bench/inputs/random.ts";
import { ChildOf, component, type Entity, Registry, Transforms } from "../../mod.ts";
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
