import { assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { ChildOf, component, type Entity, load, Registry, Replica, snapshot } from "../../mod.ts";
import { sorted } from "../support/property.ts";

const Id = component("Id", { id: "f64", friend: "entity" }), Tag = component("Tag");
const Mark = component("Mark", { id: "f64" }, { sparse: true });
const DEFINITIONS = [Id, Tag, Mark, ChildOf];

function churn(world: Registry, random: () => number): Registry {
  for (let turn = 0; turn < 150; turn++) {
    const all = [...world.query({})], other = all[Math.floor(random() * all.length)];
    if (other !== undefined && random() < 0.3) world.despawn(other);
    else {
      const entity = world.spawn(Id.with({ id: random(), friend: other ?? 0 }));
      if (random() < 0.5) world.add(entity, Tag);
      if (random() < 0.3) world.add(entity, Mark.with({ id: random() }));
      if (other !== undefined && random() < 0.3) world.link(entity, ChildOf, other);
    }
  }
  return world;
}

function factsOf(world: Registry, entity: Entity) {
  const { id, friend } = world.get(entity, Id), idOf = (of: Entity) => world.tryGet(of, Id)?.id;
  const parent = world.target(entity, ChildOf);
  return [id, idOf(friend), idOf(parent), world.has(entity, Tag), world.tryGet(entity, Mark)];
}

Deno.test("load() gives handles that sort as the saved ones did, in a new world or a churned one", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const random = seeded(seed), source = churn(new Registry(), random), world = new Registry();
    if (seed % 3 > 0) churn(world, random).query(Tag).despawnAll();
    const before = [...world.query({})], facts = before.map((entity) => factsOf(world, entity));
    const entered: number[] = [];
    world.onAdd(Id, (entity) => entered.push(entity));
    const copies = load(world, snapshot(source), DEFINITIONS);
    const saved = sorted(source.query({})) as Entity[], given = sorted(entered) as Entity[];
    assertEquals(saved.map((entity) => copies.get(entity)), given);
    assertEquals(given.map((e) => factsOf(world, e)), saved.map((e) => factsOf(source, e)));
    assertEquals(before.map((entity) => factsOf(world, entity)), facts);
    for (const entity of given) world.despawn(entity);
    assertEquals(sorted(world.query({})), sorted(before));
  }
});

Deno.test("a Replica in a churned world follows a churning source", () => {
  const random = seeded(7), source = new Registry(), world = churn(new Registry(), random);
  const replica = new Replica(world, DEFINITIONS), own = world.size;
  for (let round = 0; round < 10; round++) {
    replica.apply(snapshot(churn(source, random)));
    assertEquals(world.size, own + source.size);
    for (const entity of source.query({})) {
      assertEquals(factsOf(world, replica.local(entity)), factsOf(source, entity));
    }
  }
});
