import { assert, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { ChildOf, component, kernel, portableMath, Registry, Transforms } from "../../mod.ts";
import type { Any } from "../support/refusals.ts";

// deno-fmt-ignore
const SPECIAL = [
  0, -0, NaN, Infinity, -Infinity, 1e-45, -1e-39, 3.4e38, -3e9, 7e9, 88.7, -103.9, 1e5, 1, -1, 2, -3, 0.5,
  Math.PI, 16777215, -16777215, 1e-300, 1e300,
];

Deno.test("portableMath gives a kernel's bits", () => {
  const names = ["sin", "cos", "atan2", "exp", "log", "pow"] as const;
  const In = component("In", { a: "f32", b: "f32" });
  const Out = component("Out", {
    sin: "f32",
    cos: "f32",
    atan2: "f32",
    exp: "f32",
    log: "f32",
    pow: "f32",
  });
  const world = new Registry(), random = seeded(1);
  const anyFloat = () => new Float32Array(Uint32Array.of(random() * 2 ** 32).buffer)[0];
  const inputs = SPECIAL.flatMap((a) => SPECIAL.map((b) => [a, b]));
  for (let i = 0; i < 20_000; i++) {
    inputs.push([anyFloat(), anyFloat()], [200 * random() - 100, 20 * random() - 10]);
    inputs.push([4 * random() - 2, Math.round(200 * random() - 100)]);
  }
  const entities = inputs.map(([a, b]) => world.spawn(In.with({ a, b }), Out));
  kernel({ i: In, out: Out }, {}, ({ i: { a, b }, out }) => {
    Object.assign(out, { sin: a.sin(), cos: a.cos(), atan2: a.atan2(b) });
    Object.assign(out, { exp: a.exp(), log: a.log(), pow: a.pow(b) });
  }).run(world.query(In, Out));
  const wrong = inputs.flatMap(([a, b], i) =>
    names.filter((name) => !Object.is(portableMath[name](a, b), world.get(entities[i], Out)[name]))
      .map((name) => `${name}(${a}, ${b})`)
  );
  assertEquals(wrong.slice(0, 5), []);
});

Deno.test("portableMath refuses what is no number", () => {
  assertThrows(
    () => portableMath.sin("1" as Any),
    TypeError,
    'compute sin: expected a number, got "1"',
  );
  assertThrows(() => portableMath.pow(2, undefined as Any), TypeError, "compute pow");
});

Deno.test("Transforms turns an f64 pose with all its digits", () => {
  const Pose = component("Pose", { x: "f64", y: "f64", rotation: "f64" });
  const Local = component("Local", Pose.schema), random = seeded(2);
  const world = new Registry(), transforms = new Transforms(world, { local: Local, world: Pose });
  const parent = world.spawn(Pose), child = world.spawn(Pose, Local.with({ x: 1 }));
  world.link(child, ChildOf, parent);
  for (let i = 0; i < 3000; i++) {
    const rotation = i < 17 ? (i - 8) * Math.PI / 4 : (random() - 0.5) * [7, 1e3, 2e6, 1e9][i % 4];
    world.set(parent, Pose, { rotation });
    transforms.update();
    const { x, y } = world.get(child, Pose);
    const error = Math.hypot(x - Math.cos(rotation), y - Math.sin(rotation));
    // Beyond a million, the error is under the spacing of the angles themselves.
    assert(
      error < (Math.abs(rotation) < 1e6 ? 4e-16 : 1e-16 * Math.abs(rotation)),
      `${rotation}: ${error}`,
    );
  }
});
