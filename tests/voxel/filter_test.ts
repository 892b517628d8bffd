import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { runInNewContext } from "node:vm";
import { seeded } from "../../bench/inputs/random.ts";
import { type Box, type Cell, VoxelMap } from "../../mod.ts";
import type { Any } from "../support/refusals.ts";

const STONE = 1;
const WATER = 2;
const LADDER = 3;
const PLATFORM = 4;
const SOLID = new Set([STONE]);
const AXES = ["x", "y", "z"] as const;

const at = (x: number, y: number, z = 0): Cell => ({ x, y, z });
const BOX = { min: at(0, 0), max: at(1, 1) };
const EYE = at(0.5, 0.5);
const RIGHT = at(50, 0);

/** Water from 0 to 39, and then stone. */
function pool(): VoxelMap {
  const voxels = new VoxelMap();
  voxels.fill(at(0, 0), at(39, 0), WATER);
  voxels.set(40, 0, 0, STONE);
  return voxels;
}

/** Maps of four values, each with a filter, and with a twin that holds only what the filter accepts. */
function* scenes() {
  const random = seeded(Number(Deno.env.get("SEED") ?? 1));
  for (let n = 0; n < 12 * Number(Deno.env.get("RUNS") ?? 1); n++) {
    const voxels = new VoxelMap();
    const twin = new VoxelMap();
    const blocking = new Set([1 + n % 4, 1 + n % 3]);
    const vector = (x: number, y: number, z: number): Cell =>
      at(x * (random() - 0.5), y * (random() - 0.5), z * (random() - 0.5));
    const place = (): Cell => vector(50, 20, 34);
    for (let i = 0; i < 80; i++) {
      const min = place();
      const max = at(min.x + 6 * random(), min.y + 6 * random(), min.z + 6 * random());
      const value = 1 + i % 4;
      voxels.fill(min, max, value);
      twin.fill(min, max, blocking.has(value) ? value : 0);
    }
    const asFunction = (value: number): boolean => {
      assert(value !== 0, "the filter was asked about 0");
      return blocking.has(value);
    };
    yield { voxels, twin, blocking, filter: n % 2 ? blocking : asFunction, random, place, vector };
  }
}

Deno.test("a filter gives what a map of only its values would, also from faces and corners", () => {
  let differences = 0;
  for (const { voxels, twin, filter, random, place, vector } of scenes()) {
    for (let i = 0; i < 200; i++) {
      const snap = (cell: Cell): Cell =>
        i % 2 ? cell : at(Math.round(cell.x), Math.round(cell.y), Math.round(cell.z));
      const min = snap(place());
      const motion = snap(vector(40, 40, 40));
      const side = i % 25 ? 3 * random() : 20;
      const box = { min, max: snap(at(min.x + side, min.y + side, min.z + side)) };
      const hit = voxels.raycast(min, motion, Infinity, { filter });
      assertEquals(hit, twin.raycast(min, motion, Infinity));
      assertEquals(voxels.sweep(box, motion, { filter }), twin.sweep(box, motion));
      if (hit?.distance !== voxels.raycast(min, motion, Infinity)?.distance) differences++;
    }
  }
  assert(differences > 300, `${differences} differences`);
});

/** Moves a box by small steps, and stops each axis at the step that would take it into a voxel that blocks. */
function creep(box: Box, motion: Cell, blocks: (x: number, y: number, z: number) => boolean) {
  const steps = 4000;
  const min = AXES.map((axis) => box.min[axis]!);
  const max = AXES.map((axis) => box.max[axis]!);
  const speeds = AXES.map((axis) => motion[axis] / steps);
  for (let step = 0; step < 3 * steps; step++) {
    const axis = step % 3;
    const speed = speeds[axis];
    const front = speed > 0 ? max[axis] : min[axis];
    const layer = Math.floor(front + speed);
    if (layer !== Math.floor(front)) {
      const low = min.map(Math.floor).with(axis, layer);
      const high = max.map(Math.floor).with(axis, layer);
      for (let x = low[0]; x <= high[0]; x++) {
        for (let y = low[1]; y <= high[1]; y++) {
          for (let z = low[2]; z <= high[2]; z++) if (blocks(x, y, z)) speeds[axis] = 0;
        }
      }
    }
    min[axis] += speeds[axis];
    max[axis] += speeds[axis];
  }
  return AXES.map((axis, i) => ({ moved: min[i] - box.min[axis]!, blocked: speeds[i] === 0 }));
}

Deno.test("sweep() and raycast() with a filter agree with small steps", () => {
  let stops = 0;
  for (const { voxels, blocking, filter, random, place, vector } of scenes()) {
    const blocks = (x: number, y: number, z: number): boolean => blocking.has(voxels.get(x, y, z));
    for (let i = 0; i < 20; i++) {
      const min = place();
      const motion = vector(16, 16, 16);
      const box = { min, max: at(min.x + 0.2 + random(), min.y + 0.2 + 2 * random(), min.z + 0.6) };
      const result = voxels.sweep(box, motion, { filter });
      creep(box, motion, blocks).forEach(({ moved, blocked }, axis) => {
        assertEquals(result.blocked[AXES[axis]], blocked);
        assertAlmostEquals(result.motion[AXES[axis]], moved, 0.003);
        if (blocked) stops++;
      });
      const length = Math.hypot(motion.x, motion.y, motion.z);
      const isBlockedAt = (distance: number): boolean => {
        const [x, y, z] = AXES.map((axis) => min[axis] + motion[axis] * distance / length);
        return blocks(x, y, z);
      };
      const hit = voxels.raycast(min, motion, 10, { filter });
      for (let d = 0; d < (hit?.distance ?? 10); d += 0.02) assert(!isBlockedAt(d));
      if (hit !== undefined) assert(isBlockedAt(hit.distance + 1e-9));
    }
  }
  assert(stops > 40, `${stops} stops`);
});

Deno.test("a filter is a function or a Set of any realm, and none blocks with every value", () => {
  const voxels = pool();
  const foreign: Set<number> = runInNewContext(`new Set([0, ${STONE}])`);
  for (const filter of [SOLID, foreign, (value: number) => value !== WATER]) {
    assertEquals(voxels.sweep(BOX, RIGHT, { filter }).motion.x, 39);
    assertEquals(voxels.raycast(EYE, RIGHT, 99, { filter }), {
      cell: at(40, 0),
      value: STONE,
      normal: at(-1, 0),
      distance: 39.5,
    });
  }
  for (const options of [undefined, {}, { filter: undefined }]) {
    assertEquals(voxels.sweep(BOX, RIGHT, options).motion.x, 0);
    assertEquals(voxels.raycast(EYE, RIGHT, 99, options)?.value, WATER);
  }
  assertEquals(voxels.raycast(EYE, RIGHT, Infinity, { filter: new Set() }), undefined);
});

Deno.test("a filter passes voxels that are far apart promptly", () => {
  const voxels = pool();
  voxels.set(2e9, 0, 0, LADDER);
  const options = { filter: new Set([LADDER]) };
  assertEquals(voxels.raycast(EYE, RIGHT, Infinity, options)?.distance, 2e9 - 0.5);
  assertEquals(voxels.sweep(BOX, at(2.1e9, 0), options).motion.x, 2e9 - 1);
});

Deno.test("a filter that throws leaves the map usable", () => {
  const voxels = pool();
  const before = voxels.toBytes();
  const filter = (value: number): boolean => {
    if (value === STONE) throw new Error("no such block");
    return false;
  };
  assertThrows(() => voxels.sweep(BOX, RIGHT, { filter }), Error, "no such block");
  assertThrows(() => voxels.raycast(EYE, RIGHT, 99, { filter }), Error, "no such block");
  assertEquals(voxels.toBytes(), before);
  voxels.set(20, 0, 0, STONE);
  assertEquals(voxels.sweep(BOX, RIGHT, { filter: SOLID }).motion.x, 19);
  assertEquals(voxels.raycast(EYE, RIGHT, 99)?.value, WATER);
});

Deno.test("a filter may read the map, and sweep and cast in it", () => {
  const voxels = pool();
  const filter = (value: number): boolean => {
    assertEquals(voxels.sweep(BOX, at(-9, 7), { filter: SOLID }).motion, at(-9, 7));
    assertEquals(voxels.raycast(at(40.5, 9), at(0, -1), 99)?.distance, 8);
    return value === voxels.get(40, 0, 0);
  };
  assertEquals(voxels.sweep(BOX, RIGHT, { filter }).motion, at(39, 0));
  assertEquals(voxels.raycast(EYE, RIGHT, 99, { filter })?.distance, 39.5);
});

Deno.test("what a filter writes ahead of the mover counts", () => {
  const edits: [(voxels: VoxelMap) => void, number][] = [
    [(voxels) => voxels.set(9, 0, 0, STONE), 8],
    [(voxels) => voxels.fill(at(0, 0), at(39, 0), 0), 39],
    [(voxels) => voxels.clear(), 50],
  ];
  for (const [edit, free] of edits) {
    const editing = (voxels: VoxelMap) => ({
      filter(value: number): boolean {
        edit(voxels);
        return value === STONE;
      },
    });
    const swept = pool();
    const cast = pool();
    assertEquals(swept.sweep(BOX, RIGHT, editing(swept)).motion.x, free);
    assertEquals(cast.raycast(at(1, 0.5), RIGHT, 99, editing(cast))?.distance ?? 50, free);
  }
});

Deno.test("a filter that changes its answer gets no hit on 0, and none behind the origin", () => {
  for (const origin of [EYE, at(1, 0.5)]) {
    for (let answers = 0; answers < 16; answers++) {
      let asked = 0;
      const filter = (): boolean => (answers >> asked++ % 4 & 1) === 1;
      const hit = pool().raycast(origin, RIGHT, 9, { filter });
      assertEquals(hit?.value, answers === 0 ? undefined : WATER);
      assert(hit === undefined || hit.distance >= 0);
    }
  }
});

Deno.test("bad options are refused, even where nothing is in the way", () => {
  const voxels = new VoxelMap();
  const bad: [Any, string][] = [
    [{ filter: [STONE] }, "a Set or a function as filter, got an array"],
    [{ filter: STONE }, "a Set or a function as filter, got 1"],
    [{ filter: null }, "a Set or a function as filter, got null"],
    [{ solid: SOLID }, 'one of filter, got "solid"'],
    [SOLID, "options, such as { filter: values }, got an object"],
    [[STONE], "options, such as { filter: values }, got an array"],
    [() => true, "an object with filter, got a function"],
    [null, "an object with filter, got null"],
  ];
  for (const [options, text] of bad) {
    const sweep = () => voxels.sweep(BOX, RIGHT, options);
    const cast = () => voxels.raycast(EYE, RIGHT, 9, options);
    assertThrows(sweep, TypeError, `Cannot sweep: expected ${text}`);
    assertThrows(cast, TypeError, `Cannot raycast: expected ${text}`);
  }
  // @ts-expect-error: there is no such option.
  assertThrows(() => voxels.sweep(BOX, RIGHT, { filter: SOLID, radius: 1 }), TypeError);
  // @ts-expect-error: the Set belongs in `filter`.
  assertThrows(() => voxels.raycast(EYE, RIGHT, 9, SOLID), TypeError);
  assertEquals(voxels.raycast(EYE, RIGHT, 9, { filter: (value) => value > STONE }), undefined);
});

interface Keys {
  readonly right?: boolean;
  readonly up?: boolean;
  readonly down?: boolean;
  readonly jump?: boolean;
}

/** A floor at 0, platforms whose tops are at 3, and a ladder at 8 that leads through them. */
class Platformer {
  readonly level = new VoxelMap();
  readonly hero = { x: 2.5, y: 0, vy: 0, grounded: false };

  constructor() {
    this.level.fill(at(0, -1), at(20, -1), STONE);
    this.level.fill(at(0, 2), at(12, 2), PLATFORM);
    this.level.fill(at(8, 0), at(8, 1), LADDER);
    this.level.fill(at(15, 0), at(15, 9), STONE);
  }

  hold(keys: Keys, frames: number): number[] {
    for (let frame = 0; frame < frames; frame++) this.#step(keys, 1 / 60);
    return [this.hero.x, this.hero.y].map((n) => Number(n.toFixed(3)) + 0);
  }

  #step(keys: Keys, dt: number): void {
    const { level, hero } = this;
    const box = () => ({ min: at(hero.x - 0.4, hero.y), max: at(hero.x + 0.4, hero.y + 1.5) });
    // The voxel below counts too, so that the climb goes on through the platform at the top.
    const onLadder = [0, 1].some((down) => level.get(hero.x, hero.y - down, 0) === LADDER);
    if (keys.jump && hero.grounded) hero.vy = 15;
    else if (onLadder) hero.vy = keys.up ? 3 : keys.down ? -3 : 0;
    else hero.vy -= 30 * dt;
    hero.x += level.sweep(box(), at(keys.right ? 6 * dt : 0, 0), { filter: SOLID }).motion.x;
    const lands = hero.vy < 0 && !keys.down;
    const filter = (value: number) => value === STONE || value === PLATFORM && lands;
    const { motion, blocked } = level.sweep(box(), at(0, hero.vy * dt), { filter });
    hero.x = Math.fround(hero.x);
    hero.y = Math.fround(hero.y + motion.y);
    hero.grounded = blocked.y && hero.vy < 0;
    if (blocked.y) hero.vy = 0;
  }
}

Deno.test("a character jumps up through a platform, walks on it, drops through it and climbs back", () => {
  const game = new Platformer();
  game.hold({}, 1);
  game.hold({ jump: true }, 1);
  assertEquals(game.hold({}, 90), [2.5, 3]);
  assertEquals(game.hold({ right: true }, 30), [5.5, 3]);
  game.hold({ down: true }, 1);
  assertEquals(game.hold({}, 60), [5.5, 0]);
  assertEquals(game.hold({ right: true }, 30), [8.5, 0]);
  assertEquals(game.hold({ up: true }, 30), [8.5, 1.5]);
  assertEquals(game.hold({}, 30), [8.5, 1.5]);
  game.hold({ up: true }, 40);
  assertEquals(game.hold({}, 30), [8.5, 3]);
  assertEquals(game.hold({ down: true }, 90), [8.5, 0]);
  game.hold({ up: true }, 70);
  assertEquals(game.hold({ right: true }, 120), [14.6, 0]);
});

Deno.test("a character that starts to fall while it overlaps a platform falls through, and walks on", () => {
  for (const y of [1, 2, 2.5, 2.99]) {
    const game = new Platformer();
    game.hero.y = y;
    assertEquals(game.hold({ right: true }, 40), [6.5, 0]);
  }
});
