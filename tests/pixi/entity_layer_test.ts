import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  Container,
  Graphics,
  GraphicsContext,
  RenderLayer,
  Sprite,
  Texture,
  TextureSource,
} from "pixi.js";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, load, Registry, Replica, restore, snapshot } from "../../mod.ts";
import { EntityLayer, type EntityLayerOptions } from "../../pixi.ts";
import { sorted } from "../support/property.ts";

const Pose = component("Pose", { x: "f64", y: "f64", rotation: "f64", scale: "f64" });
const Tag = component("Tag"), Hidden = component("Hidden", {}, { sparse: true });
const DEFINITIONS = [Pose, Tag, Hidden];

function layered(options: Partial<EntityLayerOptions<Container>> = {}, world = new Registry()) {
  const query = world.query({ all: [Pose], none: [Hidden] }), made: Container[] = [];
  const create = () => made[made.length] = new Container();
  const layer = new EntityLayer(query, { position: Pose, create, ...options });
  const drawn = () => (layer.update(), layer.sortChildren(), layer.children);
  return { world, query, layer, made, drawn };
}

Deno.test("an EntityLayer has one object for each match, in order, by every route", () => {
  for (let seed = 1; seed <= 8; seed++) {
    const random = seeded(seed), world = new Registry(), server = new Registry();
    const order = (entity: Entity) => Math.floor(3 * world.get(entity, Pose).y);
    const { query, layer, made, drawn } = layered({ order }, world);
    const pose = () => Pose.with({ x: random(), y: random(), rotation: random(), scale: random() });
    const replica = new Replica(world, DEFINITIONS);
    let saved = snapshot(world);
    const routes: ((entity: Entity) => unknown)[] = [
      () => world.spawn(pose()),
      () => world.spawnMany(random() < 0.2 ? 120 : 3, pose(), Tag),
      (entity) => world.despawn(entity),
      (entity) => world.clone(entity),
      (entity) => world.add(entity, pose()),
      (entity) => world.remove(entity, Pose),
      (entity) => world.remove(entity, Hidden) || world.add(entity, Hidden),
      (entity) => query.each([], (e) => void (e === entity && world.commands.despawn(e))),
      () => world.commands.spawn(pose()),
      () => world.query(Tag).despawnAll(),
      () => world.query(Tag).addToAll(Hidden),
      () => world.query(Tag).removeFromAll(Hidden),
      () => world.clear(),
      () => saved = snapshot(world),
      () => restore(world, saved, DEFINITIONS),
      () => restore(world, saved, DEFINITIONS, { fresh: true }),
      () => load(world, saved, DEFINITIONS),
      () => (server.spawn(pose()), replica.apply(snapshot(server))),
      () => (server.clear(), replica.apply(snapshot(server))),
    ];
    for (let turn = 0; turn < 250; turn++) {
      const all = [...world.query({})];
      routes[Math.floor(random() * routes.length)](
        all[Math.floor(random() * all.length)] ?? world.spawn(),
      );
      if (random() < 0.5) continue;
      const objects = [...drawn()];
      const entities = (sorted(query) as Entity[]).sort((a, b) => order(a) - order(b));
      assertEquals(objects.length, entities.length);
      assertEquals(made.filter((object) => !object.destroyed).length, entities.length);
      entities.forEach((entity, i) => {
        const { x, y, rotation, scale } = objects[i];
        assert(layer.get(entity) === objects[i]);
        assertEquals({ x, y, rotation, scale: scale.y }, world.get(entity, Pose));
      });
    }
  }
});

Deno.test("a handle that comes back from a save as another entity gets another object", () => {
  const { world, layer, drawn } = layered(), entity = world.spawn(Pose), [first] = drawn();
  restore(world, snapshot(world), DEFINITIONS);
  assert(drawn()[0] === first);
  restore(world, snapshot(world), DEFINITIONS, { fresh: true });
  assert(layer.get(entity) !== first);
  assertEquals([drawn().length, first.destroyed], [1, true]);
});

Deno.test("a load into a churned world draws in the same order", () => {
  const source = layered(), target = layered();
  for (const { world } of [source, target]) {
    world.spawnMany(40, Tag).forEach((entity, i) => i % 3 === 0 && world.despawn(entity));
  }
  for (let x = 0; x < 30; x++) source.world.spawn(Pose.with({ x }), ...x % 2 ? [Tag] : []);
  load(target.world, snapshot(source.world), DEFINITIONS);
  assertEquals(target.drawn().map(({ x }) => x), source.drawn().map(({ x }) => x));
});

Deno.test("get() in an exit hook gives the entity's object, and leaves none behind", () => {
  const { world, query, layer, drawn } = layered(), seen: unknown[] = [];
  query.onExit((entity) => seen.push(layer.get(entity)));
  const entity = world.spawn(Pose), [object] = drawn();
  world.despawn(entity);
  world.despawn(world.spawn(Pose));
  assert(seen[0] === object);
  assertEquals(drawn().length, 0);
  assertStrictEquals(layer.get(entity), undefined);
});

Deno.test("an object that stays is not disturbed when many others go", () => {
  const { world, drawn } = layered(), above = new RenderLayer();
  world.spawn(Pose);
  world.spawnMany(200, Pose, Tag);
  above.attach(drawn()[0]);
  world.query(Tag).despawnAll();
  assertEquals([drawn().length, above.renderLayerChildren.length], [1, 1]);
});

Deno.test("an object takes its own graphics context along, but no shared context or texture", () => {
  const shared = new GraphicsContext().rect(0, 0, 1, 1).fill(0), owned: GraphicsContext[] = [];
  const texture = new Texture({ source: new TextureSource() });
  const create = () => {
    const own = new Graphics(), inner = new Container({ children: [own] });
    owned.push(own.context);
    return new Container({ children: [inner, new Graphics(shared), new Sprite(texture)] });
  };
  const { world, layer, drawn } = layered({ create }), [first] = world.spawnMany(2, Pose);
  drawn();
  world.despawn(first);
  drawn();
  assertEquals(owned.map(({ destroyed }) => destroyed), [true, false]);
  layer.destroy();
  assertEquals([owned[1].destroyed, shared.destroyed, texture.destroyed], [true, false, false]);
});

Deno.test("a callback that throws leaves no dead object, and the next update catches up", () => {
  for (const name of ["create", "update", "order"]) {
    let broken = false;
    const callback = () => broken ? JSON.parse("{") : name === "create" ? new Container() : 0;
    const { world, drawn } = layered({ [name]: callback });
    const entity = world.spawn(Pose), [object] = drawn();
    world.spawnMany(2, Pose);
    world.despawn(entity);
    broken = true;
    assertThrows(drawn, SyntaxError);
    broken = false;
    assertEquals([object.destroyed, drawn().length], [true, 2]);
  }
});

Deno.test("a destroyed layer makes no more objects, even if a callback destroyed it", () => {
  const { world, layer, made } = layered({ update: () => layer.destroy() });
  const [entity] = world.spawnMany(3, Pose);
  layer.update();
  layer.update();
  layer.destroy();
  assertStrictEquals(layer.get(entity), undefined);
  assertEquals(made.map(({ destroyed }) => destroyed), [true]);
});

Deno.test("an EntityLayer refuses what it cannot show", () => {
  assertThrows(() => layered({ position: Tag as never }), TypeError, "x and y");
  assertThrows(() => layered({ order: 1 as never }), TypeError, "function");
  assertThrows(
    () => layered({ position: component("Other", { x: "f32", y: "f32" }) }),
    Error,
    "Other",
  );
  const { world, drawn } = layered({ create: () => ({}) as never });
  world.spawn(Pose);
  assertThrows(drawn, TypeError, "a display object");
});

Deno.test("an EntityLayer places its objects between their previous and present positions", () => {
  for (const sparse of [false, true]) {
    const Previous = component("Previous", { x: "i16", y: "f32", rotation: "f32" }, { sparse });
    const world = new Registry();
    const seen: number[] = [];
    const layer = new EntityLayer(world.query(Pose, Previous), {
      position: Pose,
      previous: Previous,
      create: () => new Container(),
      update: (object) => seen.push(object.x),
    });
    const pose = Pose.with({ x: 10, y: 0.1, rotation: 2 });
    const entity = world.spawn(pose, Previous.with({ x: 2, y: 40, rotation: 1 }));
    const placeAt = (between: number) => {
      layer.between = between;
      layer.update();
      const { x, y, rotation } = layer.get(entity)!;
      return [x, y, rotation];
    };
    assertEquals(placeAt(layer.between), [10, 0.1, 2]);
    assertEquals(placeAt(0), [2, 40, 2]);
    world.set(entity, Pose, { y: 0 });
    assertEquals(placeAt(0.25), [4, 30, 2]);
    assertEquals(placeAt(1.5), [14, -20, 2]);
    assertEquals(seen, [10, 2, 4, 14]);
  }
});

Deno.test("between moves nothing without previous, or with the position as previous", () => {
  for (const previous of [undefined, Pose]) {
    const { world, layer, drawn } = layered({ previous });
    world.spawn(Pose.with({ x: 0.1 }));
    layer.between = 0.3;
    assertEquals(drawn()[0].x, 0.1);
  }
});

Deno.test("an EntityLayer refuses a bad previous or between", () => {
  const Other = component("Other", { x: "f32", y: "f32" });
  assertThrows(() => layered({ previous: Tag as never }), TypeError, "x and y as previous");
  assertThrows(() => layered({ previous: null as never }), TypeError, "x and y as previous");
  assertThrows(() => layered({ previous: Other }), Error, "Other");
  const { layer } = layered();
  assertThrows(() => layer.between = NaN, RangeError, "Cannot set between");
  assertThrows(() => layer.between = "1" as never, TypeError, "a finite number");
  assertEquals(layer.between, 1);
});
