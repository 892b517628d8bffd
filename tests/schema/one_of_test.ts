import { assertEquals, assertThrows } from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import { component, oneOf, prefab, Registry, relation, Watcher } from "../../mod.ts";

const State = oneOf("idle", "chase", "flee");
type Name = typeof State.names[number];
const LIST = 'expected one of "idle", "chase", "flee", got';

Deno.test("oneOf() refuses no names, a name twice, more than 256, and what is no string", () => {
  const names = Array.from({ length: 257 }, (_, i) => `n${i}`);
  assertThrows(() => oneOf(), RangeError, "expected 1 to 256 names, got 0");
  assertThrows(() => oneOf(...names), RangeError, "got 257");
  assertThrows(() => oneOf("a", "b", "a"), TypeError, 'the name "a" is given twice');
  // @ts-expect-error: the names are the arguments
  assertThrows(() => oneOf(["a", "b"]), TypeError, "a string as each name, got an array");
  const Most = component("Most", { n: oneOf(...names.slice(1)) }), world = new Registry();
  assertEquals(world.get(world.spawn(Most.with({ n: "n256" })), Most), { n: "n256" });
});

for (const sparse of [false, true]) {
  const Brain = component("Brain", { state: State, next: State }, {
    defaults: { next: "flee" },
    sparse,
  });
  const kind = sparse ? "sparse" : "in a table";

  Deno.test(`a oneOf field is written and read by name, in every way (${kind})`, () => {
    const world = new Registry(), brains = world.query(Brain), Tag = component("Tag");
    const entity = world.spawn(Brain), state = world.field(Brain, "state");
    const seen = () => {
      const names = [world.get(entity, Brain).state, state.get(entity)];
      brains.each([Brain], (brain, each) => void (each === entity && names.push(brain.state)));
      assertType<IsExact<typeof names, Name[]>>(true);
      return [...new Set([...names, world.inspect(entity).Brain.state])];
    };
    assertEquals(world.get(entity, Brain), { state: "idle", next: "flee" });
    const writes: ((name: Name) => unknown)[] = [
      (name) => world.set(entity, Brain, { state: name }),
      (name) => state.set(entity, name),
      (name) => brains.each([Brain], (brain) => void (brain.state = name)),
      (name) => world.add(entity, prefab(Brain.with({ state: name }), Tag)),
      (name) => brains.each([], () => world.commands.add(entity, Brain.with({ state: name }))),
      (name) => brains.addToAll(Brain.with({ state: name })),
    ];
    for (const write of writes) {
      for (const name of ["flee", "idle", "chase"] as const) {
        write(name);
        assertEquals(seen(), [name]);
      }
      for (const wrong of ["walk", 1, undefined, "constructor"]) {
        assertThrows(() => write(wrong as Name), TypeError, `Cannot set Brain.state: ${LIST}`);
        assertEquals(seen(), ["chase"]);
      }
    }
    const others = [world.clone(entity), ...world.spawnMany(2, Brain.with({ state: "chase" }))];
    assertEquals(others.map((other) => state.get(other)), ["chase", "chase", "chase"]);
  });
}

const Brain = component("Brain", { state: State });

Deno.test("a wrong name does not compile", () => {
  const world = new Registry(), entity = world.spawn(Brain);
  const mistakes = [
    // @ts-expect-error: no such name
    () => Brain.with({ state: "walk" }),
    // @ts-expect-error: an index is for the column alone
    () => world.field(Brain, "state").set(entity, 1),
    // @ts-expect-error: no such name
    () => component("Other", { state: State }, { defaults: { state: "walk" } }),
    // @ts-expect-error: no such name
    () => world.resource(Brain).state = "walk",
  ];
  for (const mistake of mistakes) assertThrows(mistake, TypeError, LIST);
});

Deno.test("a oneOf column holds indexes, and one past the names is the first", () => {
  const world = new Registry(), brains = world.query(Brain);
  const all = (["flee", "chase", "idle"] as const).map((state) =>
    world.spawn(Brain.with({ state }))
  );
  const watcher = new Watcher(brains, [Brain]);
  watcher.poll();
  brains.forEachTable((table) => {
    const { state } = table.get(Brain);
    assertType<IsExact<typeof state, Uint8Array>>(true);
    assertEquals(Array.from(state, (index) => State.names[index]), ["flee", "chase", "idle"]);
    state.set([3, 2, 255]);
  });
  const viewed: string[] = [], state = world.field(Brain, "state");
  brains.each([Brain], (brain) => void viewed.push(brain.state));
  for (
    const names of [
      viewed,
      all.map((e) => state.get(e)),
      all.map((e) => world.get(e, Brain).state),
    ]
  ) {
    assertEquals(names, ["idle", "flee", "idle"]);
  }
  assertEquals(watcher.poll().changed, [all[0], all[1]]);
  brains.sortBy(Brain, "state");
  brains.forEachTable((table) => assertEquals([...table.entities], [all[0], all[2], all[1]]));
});

Deno.test("resources and links hold names too, and a clone keeps those of its links", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2);
  const Feels = relation("Feels", { mood: oneOf("calm", "cross") });
  world.resource(Brain).state = "flee";
  world.link(a, Feels, b);
  assertEquals([world.resource(Brain).state, world.getLink(a, Feels, b)], ["flee", {
    mood: "calm",
  }]);
  world.setLink(a, Feels, b, { mood: "cross" });
  assertThrows(() => world.setLink(a, Feels, b, { mood: "sad" as "calm" }), TypeError, '"cross"');
  assertEquals(world.getLink(world.clone(a), Feels, b), { mood: "cross" });
});
