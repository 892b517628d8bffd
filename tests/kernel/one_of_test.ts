import { assertEquals, assertThrows } from "@std/assert";
import {
  component,
  constant,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  oneOf,
  type OneOfType,
  print,
  Registry,
  spawn,
  startThreads,
  when,
} from "../../mod.ts";
import { captured } from "../support/console.ts";
import { PATHS, runBy } from "../support/paths.ts";

const State = oneOf("idle", "chase", "flee");
const Position = component("Position", { x: "f32", y: "f32" });
const Brain = component("Brain", { state: State, was: State, fear: "f32", friend: "entity" });
const Other = component("Other", {
  mood: oneOf("chase", "idle", "flee"),
  same: oneOf("idle", "chase", "flee"),
});

const thinking = (of: typeof Brain) =>
  kernel({ brain: of }, {}, ({ brain }) => {
    brain.was = brain.state;
    when(brain.state.eq("idle"), () => {
      brain.state = brain.fear.gt(0.5).select("flee", "chase");
    }, () => {
      when(brain.state.ne("flee"), () => brain.state = brain.friend.get(of).state);
    });
    when(brain.fear.eq(0), () => brain.state = constant("idle"));
    return brain.state.eq(brain.was);
  });

/** Checks a step of `thinking` against the same rule by names. Some indexes are past the names. */
function checkStep(world: Registry, of: typeof Brain, count: number, run: () => readonly number[]) {
  const all = [...world.spawnMany(count, of)];
  all.forEach((entity, i) =>
    world.set(entity, of, {
      state: State.names[i % 3],
      fear: i % 5 / 4,
      friend: all[(7 * i + 1) % count],
    })
  );
  world.despawn(all.pop()!);
  if (of === Brain) {
    world.query(of).forEachTable((table) => {
      for (let row = 0; row < table.length; row += 7) table.get(of).state[row] = 3 + row % 253;
    });
  }
  const expected = all.map((entity) => {
    const { state: was, fear, friend } = world.get(entity, of);
    let state = was;
    if (was === "idle") state = fear > 0.5 ? "flee" : "chase";
    else if (was !== "flee") state = world.tryGet(friend, of)?.state ?? "idle";
    return { state: fear === 0 ? "idle" : state, was, fear, friend };
  });
  const unchanged = run();
  assertEquals(all.map((entity) => world.get(entity, of)), expected);
  assertEquals(unchanged, all.filter((_, i) => expected[i].state === expected[i].was));
}

for (const path of PATHS) {
  Deno.test(`a kernel compares, chooses and assigns names (${path})`, () => {
    for (const  of of[Brain, component("Brain", Brain.schema, { sparse: true })]) {
      for (const count of [9, 3000]) {
        const world = new Registry();
        checkStep(world, of, count, () => runBy(path, thinking(of), world.query(of), {}));
      }
    }
  });

  Deno.test(`names reach newborns, neighbours and print (${path})`, () => {
    const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
    const [seer] = State.names.map((state) => world.spawn(Position, Brain.with({ state })));
    const breed = kernel({ p: Position, brain: Brain }, { grid: gridOf({ brain: Brain }) }, (
      { p, brain },
      { grid },
    ) => {
      when(brain.state.eq("idle"), () => {
        brain.friend = grid.near(p, 1).where((other) => other.brain.state.eq("flee")).nearest();
        const cub = spawn({ brain: Brain }, Brain.with({ was: "flee" }));
        cub.brain.state = cub.brain.was.eq("flee").select("chase", brain.state);
        print("states", cub.brain.state, brain.fear.eq(0).select("calm", "tense"));
      });
    });
    grid.update();
    const lines = captured("log", () => runBy(path, breed, world.query(Position, Brain), { grid }));
    assertEquals(lines, [["%s", `states (entity ${seer})`, "chase", "calm"]]);
    assertEquals(world.get(world.get(seer, Brain).friend, Brain).state, "flee");
    const cub = world.query({ all: [Brain], none: [Position] }).first()!;
    assertEquals(world.get(cub, Brain), { state: "chase", was: "flee", fear: 0, friend: 0 });
  });
}

Deno.test("names give the same results on two threads", async () => {
  const world = new Registry();
  using _threads = await startThreads(world, { size: 2 });
  checkStep(world, Brain, 120_000, () => thinking(Brain).run(world.query(Brain)));
});

Deno.test("a grid kernel reads its neighbours' names", () => {
  const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
  const all = (["idle", "flee", "flee"] as const).map((state) =>
    world.spawn(Position, Brain.with({ state }))
  );
  grid.update();
  gridKernel({ brain: Brain }, {}, ({ brain }, _, near) => {
    brain.fear = near.where((other) => other.brain.state.eq(brain.state)).count();
    brain.state = brain.fear.gt(0).select("chase", brain.state);
  }).run(grid, 1);
  assertEquals(all.map((entity) => world.get(entity, Brain).state), ["idle", "chase", "chase"]);
});

Deno.test("equal lists of names mix, and two plain names compare", () => {
  const world = new Registry(), entity = world.spawn(Brain, Other.with({ same: "flee" }));
  kernel({ brain: Brain, other: Other }, {}, ({ brain, other }) => {
    brain.state = other.same;
    const side = brain.fear.eq(0).select("left", "right");
    brain.fear = side.eq("left").and(side.ne(constant("right"))).select(1, 2);
  }).run(world.query(Brain, Other));
  assertEquals(world.get(entity, Brain), { state: "flee", was: "idle", fear: 1, friend: 0 });
});

Deno.test("a wrong name, another list and arithmetic on a name are refused", () => {
  type Body = Parameters<
    typeof kernel<{ brain: typeof Brain; other: typeof Other }, Record<never, never>>
  >[2];
  const refused = (text: string, body: Body) =>
    assertThrows(() => kernel({ brain: Brain, other: Other }, {}, body), TypeError, text);
  const wrong = 'expected one of "idle", "chase", "flee", got "walk"';
  // @ts-expect-error: no such name
  refused(wrong, ({ brain }) => brain.state.eq("walk"));
  // @ts-expect-error: no such name
  refused(wrong, ({ brain }) => void (brain.state = constant("walk")));
  // @ts-expect-error: no such name
  refused(wrong, ({ brain }) => void (brain.state = brain.fear.gt(0).select("walk", brain.was)));
  // @ts-expect-error: no such name
  refused(wrong, ({ brain }) => void (brain.state = brain.fear.gt(0).select("idle", "walk")));
  const mixed = "two lists of names do not mix";
  refused(mixed, ({ brain, other }) => brain.state.eq(other.mood));
  refused(mixed, ({ brain, other }) => void (brain.state = other.mood));
  refused(mixed, ({ brain, other }) => brain.fear.gt(0).select(brain.was, other.mood).eq("idle"));
  // @ts-expect-error: an index is no name
  refused('"flee", got a number', ({ brain }) => brain.state.eq(1));
  // @ts-expect-error: a name is no number
  refused("compare it by eq or ne", ({ brain }) => void (brain.fear = brain.state));
  // @ts-expect-error: names have no order
  refused("compare it by eq or ne", ({ brain }) => brain.state.lt("flee"));
  // @ts-expect-error: a name and a number
  refused("got a number", ({ brain }) => brain.fear.gt(0).select("idle", 1));
  // @ts-expect-error: a name is no number
  refused("its type is oneOf", ({ brain }) => brain.friend.addTo(Brain, { state: 1 }));
});

Deno.test("a kernel can be generic over the names", () => {
  const toggler = <N extends string>(type: OneOfType<N>, a: N, b: N) => {
    const Switch = component("Switch", { state: type }), world = new Registry();
    const entity = world.spawn(Switch);
    kernel({ own: Switch }, {}, ({ own }) => {
      own.state = own.state.eq(a).select(constant(b), a);
    }).run(world.query(Switch));
    return world.get(entity, Switch).state;
  };
  assertEquals(toggler(State, "idle", "flee"), "flee");
});
