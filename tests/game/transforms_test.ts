import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import {
  ChildOf,
  type Component,
  component,
  type Entity,
  Registry,
  restore,
  snapshot,
  Transforms,
} from "../../mod.ts";

const FLAT = { x: "f64", y: "f64" } as const;
const FULL = { ...FLAT, rotation: "f64", scale: "f64" } as const;
const SCHEMAS = [FULL, FLAT, { ...FLAT, rotation: "f64" }, { ...FLAT, scale: "f64" }];
const ORIGIN = { x: 0, y: 0, rotation: 0, scale: 1 };
const Local = component("Local", FLAT), Global = component("Global", FLAT);

type Pose = Component<typeof FULL>;

function naive(world: Registry, local: Pose, global: Pose, entity: Entity): typeof ORIGIN {
  if (entity === 0) return ORIGIN;
  const above = () => naive(world, local, global, world.target(entity, ChildOf));
  if (!world.has(entity, global)) return above();
  if (!world.has(entity, local)) return { ...ORIGIN, ...world.get(entity, global) };
  const parent = above(), own = { ...ORIGIN, ...world.get(entity, local) };
  const angle = parent.rotation + Math.atan2(own.y, own.x);
  const reach = parent.scale * Math.hypot(own.x, own.y);
  return {
    x: parent.x + reach * Math.cos(angle),
    y: parent.y + reach * Math.sin(angle),
    rotation: parent.rotation + own.rotation,
    scale: parent.scale * own.scale,
  };
}

Deno.test("update() agrees with a recursion, for any fields, dense or sparse, under churn", () => {
  for (let seed = 0; seed < 64; seed++) {
    const random = seeded(seed + 1), world = new Registry();
    const local = component("L", SCHEMAS[seed & 3] as typeof FULL, { sparse: (seed & 16) > 0 });
    const global = component("G", SCHEMAS[seed >> 2 & 3] as typeof FULL, { sparse: seed >= 32 });
    const transforms = new Transforms(world, { local, world: global });
    const some = (pose: Pose) =>
      pose.with(
        Object.fromEntries(Object.keys(pose.schema).map((name) => [name, 2 * random() - 0.5])),
      );
    let saved = snapshot(world);
    for (let turn = 0; turn < 200; turn++) {
      const all = [...world.query({})], roll = all.length < 2 ? 0 : random();
      const [a, b] = [0, 1].map(() => all[Math.floor(random() * all.length)]);
      if (roll < 0.35) world.spawn(...[local, global].filter(() => random() < 0.75).map(some));
      else if (roll < 0.8) {
        if (!world.hierarchy(ChildOf, a).includes(b)) world.link(a, ChildOf, b);
      } else if (roll < 0.84) world.despawn(a);
      else if (roll < 0.88) world.remove(a, random() < 0.5 ? local : global);
      else if (roll < 0.92) world.add(a, some(random() < 0.5 ? local : global));
      else if (roll < 0.98) saved = snapshot(world);
      else restore(world, saved, [local, global, ChildOf]);
      const placed = [...world.query(global)];
      const expected = placed.map((entity) => naive(world, local, global, entity));
      transforms.update();
      placed.forEach((entity, i) => {
        for (const [name, value] of Object.entries(world.get(entity, global))) {
          assertAlmostEquals(value, expected[i][name as "x"], 1e-9, `seed ${seed}, turn ${turn}`);
        }
      });
    }
  }
});

Deno.test("update() follows a chain of 100,000, whichever end comes first", () => {
  for (const reversed of [false, true]) {
    const world = new Registry();
    const chain = [...world.spawnMany(100_000, Local.with({ x: 1, y: -2 }), Global)];
    if (reversed) chain.reverse();
    for (let i = chain.length - 1; i > 0; i--) world.link(chain[i], ChildOf, chain[i - 1]);
    new Transforms(world, { local: Local, world: Global }).update();
    assertEquals(world.get(chain.at(-1)!, Global), { x: 100_000, y: -200_000 });
  }
});

Deno.test("update() passes over each ancestor without the components only once", () => {
  const world = new Registry(), bare = [...world.spawnMany(500)];
  const leaves = bare.map(() => world.spawn(Local.with({ x: 1 }), Global));
  bare.forEach((entity, i) => {
    world.link(entity, ChildOf, bare[i - 1] ?? world.spawn(Global.with({ x: 7, y: 3 })));
    world.link(leaves[i], ChildOf, entity);
  });
  const target = world.target.bind(world);
  let climbs = 0;
  world.target = (entity, relation) => (climbs++, target(entity, relation));
  new Transforms(world, { local: Local, world: Global }).update();
  for (const leaf of leaves) assertEquals(world.get(leaf, Global), { x: 8, y: 3 });
  assert(climbs <= 2 * world.size, `${climbs} climbs`);
});

Deno.test("Transforms refuses components that will not do", () => {
  const make = (local: unknown) => () =>
    new Transforms(new Registry(), { local: local as never, world: Global });
  assertThrows(make(Global), TypeError, "cannot be both");
  assertThrows(make(component("A", { x: "f32" })), TypeError, "A.y has to be");
  assertThrows(make(component("A", { ...FLAT, scale: "u8" })), TypeError, "A.scale has to be");
  assertThrows(make(undefined), TypeError, "component");
});
