import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import {
  checksum,
  component,
  constant,
  type Entity,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  NO_ENTITY,
  Registry,
  restore,
  snapshot,
  startThreads,
  VoxelMap,
} from "../../mod.ts";
import { Frozen } from "../support/components.ts";
import { assertSame, PATHS } from "../support/paths.ts";
import { check } from "../support/property.ts";
import { Dice } from "./random_arithmetic.ts";
import {
  FOES,
  interpret,
  Loot,
  Mark,
  Place,
  randomProgram,
  rolled,
  traced,
  Unit,
} from "./random_systems.ts";

const Rolls = component("Rolls", { a: "f32", b: "f32", c: "f32" }, { sparse: true });
const Stunned = component("Stunned", {}, { sparse: true });
const TERMS = [Place, Unit, Mark, Loot, Frozen, Rolls, Stunned];
const TYPES = {
  step: "u32",
  boss: "entity",
  foes: gridOf(FOES),
  table: "i32[]",
  land: "voxels",
} as const;

const roll = kernel({ r: Rolls }, { step: "u32", boss: "entity" }, ({ r }, inputs) => {
  [r.a, r.b, r.c] = rolled(inputs);
});

/** Entities of several tables, some with handles past 2^32, that name the living, the dead and nobody. */
function populate(world: Registry, dice: Dice, count: number): Entity[] {
  for (let i = 0; i < 300 * dice.below(2); i++) world.spawnMany(9), world.clear();
  const spread = [4, 12, 4000][dice.below(3)];
  const entities = Array.from({ length: count }, () =>
    world.spawn(
      Place.with({ x: dice.below(2 * spread) / 2 - 3, y: dice.below(spread) - 1 }),
      Rolls,
      ...[
        Unit.with({
          heat: dice.below(99) / 7,
          hits: dice.below(40) - 9,
          small: dice.below(9),
          lit: dice.below(2) > 0,
        }),
        Mark.with({ heat: 1 / 3, hits: dice.below(7) }),
        Loot,
        Frozen,
        Stunned,
      ].filter((_, i) => dice.below(10) < [9, 5, 3, 3, 2][i]),
    ));
  for (const entity of entities) {
    for (const c of [Unit, Mark, Loot].filter((c) => world.has(entity, c))) {
      const other = entities[dice.below(count)];
      const foe =
        [other, other, other, entities[0], NO_ENTITY, other + 2 ** 32, 2 ** 52 + 5][dice.below(7)];
      world.set(entity, c as typeof Loot, { foe: foe as Entity });
    }
  }
  return entities;
}

Deno.test("random programs agree with a model that runs one entity at a time, on both paths", () => {
  const cases = fc.property(
    fc.nat(),
    fc.constantFrom(1, 7, 60, 60, 330),
    fc.boolean(),
    fc.boolean(),
    (seed, count, sparse, onGrid) => {
      const dice = new Dice(seed), world = new Registry(), entities = populate(world, dice, count);
      const components = { p: Place, u: Unit, ...sparse ? { m: Mark } : {} };
      const program = randomProgram(dice, sparse ? ["u", "m"] : ["u"], onGrid);
      const grid = new EntityGrid(world, Place, { cellSize: [1, 3][dice.below(2)] }),
        land = new VoxelMap();
      land.fill({ x: -2, y: 0, z: 0 }, { x: 1, y: 5, z: 0 }, 6);
      const table = new Int32Array([9, 1e5][dice.below(2)]).map((_, i) => 3 - i);
      const inputs = { step: seed, boss: entities[dice.below(count)], foes: grid, table, land };
      const query = world.query({
        all: Object.values(components),
        none: dice.below(2) ? [Stunned] : [],
      });
      grid.update();
      const centres = new Map(entities.map((entity) => [entity, world.get(entity, Place)]));
      for (const entity of dice.below(2) ? entities : []) {
        const fate = dice.below(12);
        if (fate === 0) world.despawn(entity), world.spawn(Place, Unit, Rolls);
        else if (fate === 1) world.add(entity, Frozen);
        else if (fate === 2) world.set(entity, Place, { x: 1 });
      }
      roll.run(world.query(Rolls), inputs);
      const saved = snapshot(world), distance = [1, 2.5, 20][dice.below(3)];
      const order = onGrid
        ? gridKernel(components, {}, () => constant(true)).run(grid, distance)
        : [...query];
      const randomsOf = (entity: Entity) => Object.values(world.get(entity, Rolls));
      const expected = interpret(
        program,
        components,
        order,
        { world, inputs, centres, randomsOf },
        distance,
      );
      const state = () =>
        [...world.query(Place)].flatMap((e) =>
          Object.values(world.inspect(e)).flatMap(Object.values)
        );
      const after = state();
      for (const path of PATHS) {
        restore(world, saved, TERMS);
        const body = (...given: [unknown, unknown, unknown?]) => traced(program, ...given);
        const [onTables, onCrowd] = onGrid
          ? [undefined, gridKernel(components, TYPES, body)]
          : [kernel(components, TYPES, body)];
        const run = () => onTables?.run(query, inputs) ?? onCrowd!.run(grid, distance, inputs);
        assertSame(path === "simd" ? run() : withoutWasm(run), expected, path);
        assertSame(state(), after, path);
        assertEquals((onTables ?? onCrowd)!.ranAs, path);
      }
    },
  );
  check(cases, 150);
});

/** What may befall a registry between two runs, and changes no entity. */
const UPSETS: ((world: Registry) => void)[] = [
  () => {},
  (world) => world.shrink(),
  (world) => restore(world, snapshot(world), TERMS),
  (world) => world.query(Place).forEachTable((table) => void table.get(Place)),
];

Deno.test("random programs give equal worlds on 1 to 3 threads, as tables grow, move and roll back", async () => {
  const worlds = [1, 2, 3].map(() => new Registry());
  using _two = await startThreads(worlds[1], { size: 2 });
  using _three = await startThreads(worlds[2], { size: 3 });
  const land = new VoxelMap(), table = new Int32Array(9).map((_, i) => 3 - i);
  land.fill({ x: -2, y: 0, z: 0 }, { x: 1, y: 5, z: 0 }, 6);
  for (let seed = 1; seed <= 16; seed++) {
    const onGrid = seed % 4 === 0, program = randomProgram(new Dice(seed), ["u"], onGrid);
    const body = (...given: [unknown, unknown, unknown?]) => traced(program, ...given);
    const components = { p: Place, u: Unit };
    const [onTables, onCrowd] = onGrid
      ? [undefined, gridKernel(components, TYPES, body)]
      : [kernel(components, TYPES, body)];
    const games = worlds.map((world, w) => {
      const dice = new Dice(seed), query = world.query(Place, Unit), seen: number[] = [];
      const foes = new EntityGrid(world, Place, { cellSize: 1 + w });
      world.clear();
      const [boss] = populate(world, dice, 1300), saved = snapshot(world);
      for (let step = 0; step < 4; step++) {
        if (step === 1) populate(world, dice, 900);
        if (step === 3) restore(world, saved, TERMS);
        UPSETS[(seed + step + w) % UPSETS.length](world);
        foes.update();
        const inputs = { step, boss, foes, table, land };
        const run = () =>
          seen.push(...onTables?.run(query, inputs) ?? onCrowd!.run(foes, 2, inputs));
        let runs = 0;
        if ((seed + step) % 3 !== w) run();
        else query.forEachTable(() => runs++ === 0 && run());
        seen.push(checksum(world));
      }
      return seen;
    });
    for (const game of games.slice(1)) assertSame(game, games[0], `seed ${seed}`);
    assertEquals((onTables ?? onCrowd)!.ranAs, "simd");
  }
});
