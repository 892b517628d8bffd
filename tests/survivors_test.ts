import { assert, assertEquals, assertThrows } from "@std/assert";
import { isOpen } from "../examples/survivors/arena.ts";
import { Blade, Enemy, Player, Position } from "../examples/survivors/components.ts";
import { Game } from "../examples/survivors/game.ts";
import { LAST_STEP } from "../examples/survivors/stage.ts";
import { offered, upgrade, xpFor } from "../examples/survivors/upgrades.ts";
import { diffSnapshots, FormatError, Registry, snapshot } from "../mod.ts";
import { collectGarbage } from "./support/process.ts";
import { play } from "./support/survivor.ts";

/** A game some way in, with every weapon. */
function armed(seed: number): Game {
  const game = new Game(seed);
  game.run.steps = LAST_STEP / 4;
  for (const name of ["frost", "fire", "bolts", "blades"] as const) upgrade(game, name);
  return game;
}

/** Plays on without dying, whatever the balance. */
function endure(game: Game, steps: number, look = () => {}): Game {
  for (let i = 0; i < steps; i++) {
    game.world.set(game.player, Player, { hp: 100 });
    play(game, 1);
    look();
  }
  return game;
}

Deno.test("survivors gives the same bytes for the same seed, and others for another", () => {
  const [a, b, c] = [1, 1, 2].map((seed) => endure(new Game(seed), 600).save().join());
  assert(a === b && a !== c);
});

Deno.test("a game of survivors that is saved and loaded goes on to the same bytes", () => {
  const game = endure(armed(3), 600), saved = game.save(), { score } = game.run;
  const expected = endure(game, 400).save().join();
  assert(game.run.score > score);
  for (const other of [new Game(9), endure(armed(4), 100), game]) {
    other.load(saved);
    assert(endure(other, 400).save().join() === expected);
  }
});

for (const release of ["41d5437", "2c54570"]) {
  Deno.test(`a save of survivors from ${release} opens whole, and plays on`, async () => {
    const bytes = await Deno.readFile(
      new URL(`fixtures/survivors_${release}.bin`, import.meta.url),
    );
    const game = new Game(1), { world, run, enemies } = game;
    game.load(bytes);
    assertEquals([world.size, enemies.size, run.score, run.steps], [335, 310, 280, 2920]);
    assertEquals(diffSnapshots(bytes, game.save()).length, 20);
    assert(endure(game, 200).run.score > 280);
  });
}

Deno.test("a level stops the game until an upgrade on offer is chosen", () => {
  const game = new Game(1);
  game.run.xp = xpFor(1);
  assertEquals([game.schedule.advance(1), game.phase, game.run.level], [1, "choosing", 2]);
  const offers = offered(game),
    before = { ...game.ranks },
    name = offers[1],
    rank = game.ranks[name];
  assertEquals(new Set(offers).size, 3);
  game.choose((["bolts", "fire", "boots", "heart"] as const).find((n) => !offers.includes(n))!);
  game.resume();
  assertEquals([{ ...game.ranks }, game.schedule.paused], [before, true]);
  game.choose(name);
  assertEquals([game.ranks[name], game.phase, game.schedule.paused], [rank + 1, "playing", false]);
  assertEquals(game.world.query(Blade).size, game.ranks.blades);
});

Deno.test("a player who is overrun stays dead, even with a level to take, until a new game", () => {
  const game = new Game(1);
  game.world.spawn(Enemy.with({ hp: 1000 }), Position.with(game.here));
  game.world.set(game.player, Player, { hp: 0.01 });
  game.run.xp = xpFor(1);
  assertEquals([game.schedule.advance(1), game.phase], [1, "lost"]);
  while (!offered(game).includes("heart")) game.run.offer += 256;
  game.choose("heart");
  game.resume();
  assertEquals([game.schedule.advance(1), game.phase], [0, "lost"]);
  game.start(2);
  assertEquals([game.phase, game.run.level, game.enemies.size], ["playing", 1, 0]);
  game.run.steps = LAST_STEP - 1;
  assertEquals([game.schedule.advance(1), game.phase], [1, "won"]);
});

Deno.test("a bad save of survivors loses nothing", () => {
  const game = endure(new Game(1), 100), saved = game.save(), flipped = saved.slice();
  flipped[saved.length >> 1] ^= 1;
  for (const bytes of [new Uint8Array(), saved.slice(0, -9), flipped]) {
    assertThrows(() => game.load(bytes), FormatError);
  }
  assertThrows(() => game.load(snapshot(new Registry())), Error, "not a save of this game");
  assert(game.save().join() === saved.join());
});

Deno.test("no enemy is ever inside a wall", () => {
  const game = armed(5), walkers = game.world.query({ all: [Position], any: [Enemy, Player] });
  game.run.steps = LAST_STEP / 2;
  let inside = 0;
  endure(game, 600, () => walkers.each([Position], ({ x, y }) => inside += +!isOpen(x, y)));
  assert(walkers.size > 500);
  assertEquals(inside, 0);
});

Deno.test("a steady stretch of survivors keeps memory flat", async () => {
  const game = armed(6), { run } = game, from = run.steps;
  const after = async (rounds: number) => {
    for (let i = 0; i < rounds; i++) endure(game, 200, () => run.xp = 0).run.steps = from;
    await collectGarbage();
    return Deno.memoryUsage().heapUsed + game.world.stats().bytes;
  };
  const warm = await after(20), growth = await after(20) - warm;
  assert(growth < 600_000, `${growth} bytes in 4,000 steps`);
});
