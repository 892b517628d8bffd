import { assert, assertAlmostEquals, assertStringIncludes } from "@std/assert";
import { KERNELS } from "../../examples/swarm/kernels.ts";
import { LOOPS } from "../../examples/swarm/loops.ts";
import { Position, Spark, Velocity } from "../../examples/swarm/rules.ts";
import { Walls } from "../../examples/swarm/walls.ts";
import { EntityGrid, Registry } from "../../mod.ts";
import { run } from "../support/process.ts";

function runExample(name: string, ...flags: string[]): Promise<string> {
  return run(Deno.execPath(), ["run", "--no-prompt", ...flags, `examples/terminal/${name}.ts`]);
}

Deno.test("the skirmish example runs with no permission", async () => {
  const output = await runExample("skirmish");
  assertStringIncludes(output, "Turn 0: 24 stand. The scout's handle is alive: true");
  assertStringIncludes(output, "Turn 24: 8 stand. The scout's handle is alive: false");
});

Deno.test("the rollback example ends with equal bytes", async () => {
  const output = await runExample("rollback");
  assertStringIncludes(output, "rolls back");
  assertStringIncludes(output, "The peers' snapshots are equal");
});

Deno.test("the orbits example gets equal results from workers, and exits", async () => {
  assertStringIncludes(await runExample("orbits", "-R"), "The results are equal: true");
});

Deno.test("the swarm's kernels and its plain loops do the same", () => {
  const [byKernels, byLoops] = [KERNELS, LOOPS].map((systems) => {
    const world = new Registry(), all = world.query(Position, Velocity, Spark);
    const grid = new EntityGrid(world, Position, { cellSize: 4 });
    for (let i = 0; i < 4000; i++) {
      const x = 1.25 + 31 * ((i >> 1) % 47) + (i % 2) * (i % 7) / 2,
        y = 0.5 + 25 * Math.floor(i / 94);
      world.spawn(
        Position.with({ x, y }),
        Velocity.with({ x: 9 - i % 23, y: 200 - i % 401 }),
        Spark.with({ life: i % 9, heat: 0.5 }),
      );
    }
    const frame = { dt: 1 / 64, drift: 0.3, radius: 1, walls: new Walls().tiles };
    grid.update();
    const counts = [systems.jostle(world, grid, frame)];
    systems.steer(all, frame);
    systems.move(all, frame);
    counts.push(systems.age(all, frame).length);
    return [
      ...counts,
      ...[...all].flatMap((e) => Object.values(world.inspect(e)).flatMap(Object.values)),
    ];
  });
  assert(byKernels[0] > 500 && byKernels[1] > 450);
  byKernels.forEach((value, i) => assertAlmostEquals(value, byLoops[i], 0.01));
});

Deno.test("the network example gives two clients their own views, and stops its server", async () => {
  const output = await runExample("network", "--allow-net=127.0.0.1");
  for (const n of [1, 2]) assertStringIncludes(output, `Client ${n} sees `);
  assert(output.match(/just what is in sight: true/g)?.length === 2, output);
  assertStringIncludes(output, "watched some for 60 ticks");
});
