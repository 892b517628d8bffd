import { assert, assertEquals, assertThrows } from "@std/assert";
import { isOpen, TILE, WALLS } from "../../examples/survivors/arena.ts";
import { Blade, Enemy, Player, Position } from "../../examples/survivors/components.ts";
import { Game } from "../../examples/survivors/game.ts";
import { LAST_STEP } from "../../examples/survivors/stage.ts";
import { offered, upgrade, xpFor } from "../../examples/survivors/upgrades.ts";
import { diffSnapshots, FormatError, Registry, snapshot } from "../../mod.ts";
import { collectGarbage } from "../support/process.ts";
import { play } from "../support/survivor.ts";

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
      new URL(`../fixtures/survivors_${release}.bin`, import.meta.url),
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

/** How far a point is from the nearest wall. */
function gapAt({ x, y }: { x: number; y: number }): number {
  const outside = (at: number, from: number, length: number) =>
    Math.max(TILE * from - at, at - TILE * (from + length), 0);
  return Math.min(
    ...WALLS.map(([left, top, width, height]) =>
      Math.hypot(outside(x, left, width), outside(y, top, height))
    ),
  );
}

/** Walks the hero alone for a second, sees that all of it stays out of the walls, and gives where it ends. */
function walked(game: Game, from: { x: number; y: number }, way: { x: number; y: number }) {
  game.start(1);
  game.schedule.remove("waves");
  game.world.set(game.player, Position, from);
  Object.assign(game.input, way);
  for (let step = 0; step < 60; step++) {
    game.schedule.step();
    assert(gapAt(game.here) > 0.9499, JSON.stringify({ from, way, at: game.here }));
  }
  return [game.here.x, game.here.y].map((at) => +at.toFixed(2));
}

Deno.test("the hero stops short of a corner, slides along a wall, and rounds its end", () => {
  const game = new Game(1);
  assertEquals(walked(game, { x: 62, y: 62 }, { x: -1, y: -1 }), [60.95, 60.95]);
  assertEquals(walked(game, { x: 82, y: 82 }, { x: 1, y: 1 }), [83.05, 83.05]);
  assertEquals(walked(game, { x: 30, y: 3 }, { x: 0.6, y: -0.8 }), [33.6, 2.95]);
  const [x, y] = walked(game, { x: 66.5, y: 62 }, { x: 0, y: -1 });
  assert(x > 66.9 && y < 58, `${x}, ${y}`);
});

Deno.test("the hero stays out of the walls from any side, even if a save has it against one", () => {
  const game = new Game(1);
  const starts = [[60, 60], [66, 60], [66, 58], [57, 57], [67, 59], [39, 47], [47, 39], [2, 2]];
  for (const [x, y] of starts) {
    for (let turn = 0; turn < 16; turn++) walked(game, { x, y }, game.ray(1, turn * Math.PI / 8));
  }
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
