import { assert, assertEquals } from "@std/assert";
import { Battle } from "../../examples/battle/battle.ts";
import {
  Archer,
  DEFINITIONS,
  Look,
  Melee,
  Position,
  Post,
  Totals,
  Unit,
} from "../../examples/battle/components.ts";
import { PACES } from "../../examples/battle/units.ts";
import { marching } from "../../examples/battle/orders.ts";
import { Replay } from "../../examples/battle/replay.ts";
import { restore, snapshot } from "../../mod.ts";
import { MOD, run } from "../support/process.ts";

function fought(battle: Battle, steps: number, look = () => {}): Battle {
  for (let i = 0; i < steps; i++) battle.step(), look();
  return battle;
}

const bytesOf = (battle: Battle) => snapshot(battle.world).join();

Deno.test("a battle gives the same bytes for the same seed, and others for another", () => {
  const [a, b, c] = [1, 1, 2].map((seed) => bytesOf(fought(new Battle(600, seed), 500)));
  assert(a === b && a !== c);
});

Deno.test("a battle that is rolled back goes on to the same bytes", () => {
  const battle = fought(new Battle(600, 3), 400), saved = snapshot(battle.world);
  const expected = bytesOf(fought(battle, 200));
  restore(battle.world, saved, DEFINITIONS);
  assert(bytesOf(fought(battle, 200)) === expected);
});

Deno.test("armies meet, shoot, fall and are reinforced, and their totals are true", () => {
  const battle = new Battle(2000, 4), { world, land, armies } = battle, frames = new Set<number>();
  let inRocks = 0, mostMissiles = 0;
  fought(battle, 1500, () => {
    mostMissiles = Math.max(mostMissiles, battle.missiles.size);
    if (battle.clock.step % 20 !== 0) return;
    battle.units.each([Position, Look], ({ x, y }, { frame }) => {
      inRocks += +!land.isOpen(x, y);
      frames.add(frame);
    });
  });
  assertEquals([inRocks, frames.size], [0, PACES + 1]);
  assert(mostMissiles > 30, `${mostMissiles} arrows`);
  const before = armies.map(({ totals }) => world.get(totals, Totals).reserves);
  battle.step();
  armies.forEach(({ totals, units }, side) => {
    const { units: living, hp, losses, reserves } = world.get(totals, Totals);
    // Those that have just arrived are the last to be spawned, and are counted from the next step.
    const arrived = before[side] - reserves;
    const sum = [...units].reduce((sum, unit) => sum + world.get(unit, Unit).hp, 0);
    assertEquals([living + arrived, units.size + losses + reserves], [units.size, 3000]);
    assert(sum - hp >= 50 * arrived - 1 && sum - hp <= 100 * arrived + 1, `${sum} and ${hp}`);
    assert(losses > 200 && reserves < 1900, `${losses} lost, ${reserves} in reserve`);
  });
  assert([Melee, Archer].every((kind) => world.query(kind).size > 300));
});

Deno.test("a battle without orders is fought to its end", () => {
  for (const [size, seed] of [[400, 1], [400, 2], [1000, 3], [2000, 1]]) {
    const battle = new Battle(size, seed),
      isOver = () => battle.armies.some(({ units }) => units.size === 0);
    while (!isOver() && battle.clock.step < 15_000) battle.step();
    assert(
      isOver(),
      `${size} from seed ${seed} left ${battle.armies.map(({ units }) => units.size)}`,
    );
  }
});

Deno.test("ordered units march to their posts and hold them, and the dead in an order are passed over", () => {
  const battle = fought(new Battle(2000, 5), 1), { world, land, armies: [, blue] } = battle;
  const units = [...blue.units].sort((a, b) => world.get(b, Position).x - world.get(a, Position).x)
    .slice(0, 21);
  world.despawn(units[0]);
  battle.give({ units: [...units], x: land.width + 500, y: land.height / 2 });
  assertEquals(marching(world, battle.log[0].order), 20);
  world.despawn(units.pop()!);
  assertEquals(marching(world, battle.log[0].order), 19);
  fought(battle, 900);
  assertEquals(marching(world, battle.log[0].order), 0);
  for (const unit of units.slice(1)) {
    const at = world.get(unit, Position), post = world.get(unit, Post);
    assert(
      post.duty === "hold" && at.x > land.width - 16,
      `${unit} is at ${at.x} of ${land.width}`,
    );
  }
});

Deno.test("a replay reaches the battle's checksum, and misses it if an order is lost", () => {
  const battle = new Battle(600, 6), [, blue] = battle.armies;
  for (const [steps, y] of [[0, 10], [100, 60], [0, 30], [150, 20]]) {
    fought(battle, steps).give({ units: [...blue.units].slice(y, 3 * y), x: 100, y });
  }
  const agrees = () => {
    const replay = new Replay(battle);
    while (replay.advance());
    return replay.copy.checksum() === replay.expected;
  };
  assert(agrees());
  battle.log.splice(1, 1);
  assert(!agrees());
});

Deno.test("no example's kernel is warned of", async () => {
  const files = ["battle/battle", "survivors/game", "swarm/kernels"];
  const imports = files.map((file) => `await import("${new URL(`examples/${file}.ts`, MOD)}");`);
  const code = `console.warn = console.log; ${imports.join("")}`;
  assertEquals(await run(Deno.execPath(), ["eval", code]), "");
});
