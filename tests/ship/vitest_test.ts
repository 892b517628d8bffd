import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { buildLibrary } from "../../scripts/build.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { run } from "../support/process.ts";

const TOOLS = ["vitest@4.1.12", "vite@8.4.4", "jsdom@26.1.0"];
/**
 * In the default pool, jsdom's classes replace some of Node's. In the other two the whole test runs
 * in jsdom's realm, as it does under Jest, and is lent Node's `TextEncoder`.
 */
const POOLS = ["forks", "vmThreads", "vmForks"];

const GAME_TEST = `import { expect, test } from "vitest";
import * as denizen from "./denizen.js";
const { component, diffSnapshots, EntityGrid, gridKernel, kernel, patchSnapshot } = denizen;
const { Registry, restore, snapshot } = denizen;

const Body = component("Body", { x: "f32", y: "f32", kind: "u8" });
const Label = component("Label", { text: "string" });

let memories = 0;
WebAssembly.Memory = class extends WebAssembly.Memory {
  constructor(descriptor) {
    super(descriptor);
    memories++;
  }
};

test("many tables share few memories", () => {
  const world = new Registry();
  for (let i = 0; i < 100; i++) world.spawnMany(100, Body, component("Tag" + i));
  expect(memories).toBeGreaterThan(0);
  expect(memories).toBeLessThanOrEqual(2);
});

test("a kernel runs as SIMD", () => {
  const world = new Registry();
  const [entity] = world.spawnMany(100, Body.with({ kind: 1 }));
  const move = kernel({ b: Body }, { speeds: "f32[]", steps: "u8[]" }, ({ b }, given) => {
    b.x = given.speeds.at(b.kind);
    b.kind = given.steps.at(b.kind);
  });
  move.run(world.query(Body), { speeds: Float32Array.of(5, 7), steps: Buffer.of(2, 3) });
  expect(move.ranAs).toBe("simd");
  expect(world.get(entity, Body)).toEqual({ x: 7, y: 0, kind: 3 });
});

test("a grid kernel runs as SIMD", () => {
  const world = new Registry();
  const [entity] = world.spawnMany(3, Body);
  const grid = new EntityGrid(world, Body, { cellSize: 1 });
  const crowd = gridKernel({ b: Body }, { heights: "f32[]" }, ({ b }, { heights }, near) => {
    b.y = heights.at(near.count().toI32());
  });
  grid.update();
  crowd.run(grid, 1, { heights: Float32Array.of(5, 7, 9) });
  expect(crowd.ranAs).toBe("simd");
  expect(world.get(entity, Body).y).toBe(9);
});

test("a snapshot and a delta make the round trip", () => {
  const world = new Registry();
  const entity = world.spawn(Body, Label.with({ text: "héro" }));
  world.spawn(Label.with({ text: "a table that stays as it is" }));
  const before = snapshot(world);
  world.set(entity, Body, { x: 2 });
  const after = snapshot(world);
  const patched = patchSnapshot(before, diffSnapshots(before, after));
  for (const bytes of [patched, patched.buffer, Buffer.from(patched)]) {
    const copy = new Registry();
    restore(copy, bytes, [Body, Label]);
    expect(copy.inspect(entity)).toEqual(world.inspect(entity));
    expect([...snapshot(copy)]).toEqual([...after]);
  }
});`;

Deno.test("kernels and snapshots work under Vitest with jsdom", async (test) => {
  await inTempFolder(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "package.json"), '{ "type": "module" }');
    await Deno.writeTextFile(join(cwd, "game.test.js"), GAME_TEST);
    await buildLibrary(cwd);
    await run("npm", ["install", "--no-audit", ...TOOLS], { cwd });
    for (const pool of POOLS) {
      await test.step(`in the pool ${pool}`, async () => {
        const args = ["run", "--environment=jsdom", `--pool=${pool}`, "--reporter=json"];
        const printed = await run(join(cwd, "node_modules/.bin/vitest"), args, { cwd });
        assertEquals(JSON.parse(printed).numPassedTests, 4);
      });
    }
  });
});
