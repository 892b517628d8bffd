import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { SpatialHash } from "../../mod.ts";
import { slide, type SweepOptions } from "./slide.ts";

const BALL = { radius: 0.5 };

function doorway(width = 1, cellSize = 4): SpatialHash {
  const hash = new SpatialHash({ cellSize });
  hash.setBox(1, { x: 8, y: 8 }, { x: 9, y: 9 });
  hash.setBox(2, { x: 9 + width, y: 8 }, { x: 11, y: 9 });
  return hash;
}

Deno.test("a sphere slides through a gap of its own width without standing still", () => {
  for (const cellSize of [0.1, 4, 100]) {
    for (const round of [Number, Math.fround]) {
      const hash = doorway(1, cellSize);
      let at = [9.628, 7.5, 0];
      for (let step = 0; step < 10; step++) {
        const next = slide(hash, at, [-0.2, 0.2, 0], BALL, 3).map((n) => round(n));
        assert(next[1] - at[1] > 0.05, `step ${step} ends at ${next}`);
        at = next;
      }
      assertAlmostEquals(at[0], 9.5, 1e-6);
      assert(at[1] > 9);
    }
  }
});

/** Bodies on both sides of a gap that is narrowest at `y` = `at`, and spans `at ± half` on x. */
const GAPS: Record<string, (hash: SpatialHash, at: number, half: number) => void> = {
  corners(hash, at, half) {
    hash.setBox(1, { x: at - 2, y: at }, { x: at - half, y: at + 1 });
    hash.setBox(2, { x: at + half, y: at }, { x: at + 2, y: at + 1 });
  },
  wall(hash, at, half) {
    hash.setBox(1, { x: at - 2, y: at }, { x: at - half, y: at + 1 });
    hash.setBox(2, { x: at + half, y: at - 9 }, { x: at + 2, y: at + 1 });
  },
  pillars(hash, at, half) {
    hash.set(1, { x: at - half - 0.5, y: at }, 0.5);
    hash.set(2, { x: at + half + 1, y: at }, 1);
  },
  hole(hash, at, half) {
    const edges = [-2, -half, half, 2];
    for (const id of [0, 1, 2, 3, 5, 6, 7, 8]) {
      const i = id % 3;
      const k = Math.floor(id / 3);
      const min = { x: at + edges[i], y: at, z: edges[k] };
      hash.setBox(id, min, { x: at + edges[i + 1], y: at + 1, z: edges[k + 1] });
    }
  },
};

Deno.test("round movers enter narrow gaps between corners, walls and pillars, and square holes", () => {
  const random = seeded(Number(Deno.env.get("SEED") ?? 1));
  const kinds: [string, SweepOptions][] = [
    ...Object.keys(GAPS).map((name): [string, SweepOptions] => [name, BALL]),
    ["pillars", { halfX: 0.5, halfY: 0.01 }],
    ["corners", { halfX: 0.2, radius: 0.3 }],
  ];
  for (const [name, options] of kinds) {
    for (let run = 0; run < 24; run++) {
      const middle = run % 2 ? 100.1 : 0;
      const round = run % 2 ? Math.fround : Number;
      const hash = new SpatialHash({ cellSize: 0.5 + 4 * random() });
      GAPS[name](hash, middle, 0.5 + [0, 0, 1e-5][run % 3]);
      const speed = 0.02 + 0.4 * random() ** 2;
      const depth = name === "hole" ? 1 : 0;
      const push = [1.6 * (random() - 0.5), 1, depth * (random() - 0.5)].map((n) => n * speed);
      let at = [middle, middle - 0.3, 0];
      let slow = 0;
      for (let step = 0; at[1] < middle + 0.1; step++) {
        const next = slide(hash, at, push, options, 3 + depth).map((n) => round(n));
        // Farther out, a mover that pushes against a corner is rightly slow.
        if (at[1] > middle - 0.12 && next[1] - at[1] < speed / 4) slow++;
        assert(slow <= 1 && step < 200, `${name}, run ${run}: it stands at ${at}`);
        at = next;
      }
    }
  }
});

Deno.test("a sphere does not squeeze into a gap that is too narrow", () => {
  const hash = doorway(0.999);
  let at = [9.628, 7.5, 0];
  for (let step = 0; step < 50; step++) at = slide(hash, at, [-0.2, 0.2, 0], BALL, 3);
  assertAlmostEquals(at[1], 8 - Math.sqrt(0.5 ** 2 - 0.4995 ** 2), 1e-3);
});

Deno.test("a sphere is lined up only on its way into a narrow gap whose sides both block", () => {
  const from = { x: 9.502, y: 7.9 };
  const inward = { x: -0.2, y: 0.2 };
  const { id, distance, normal } = doorway().sweep(from, inward, BALL)!;
  assertEquals([id, normal], [1, { x: 1, y: 0, z: 0 }]);
  assertAlmostEquals(distance, 0.002 * Math.SQRT2, 1e-12);
  const alone = doorway();
  alone.delete(2);
  const touch = alone.sweep(from, inward, BALL)!;
  assert(touch.distance > distance && touch.normal.y < -0.1);
  assertEquals(doorway(1.01).sweep(from, inward, BALL), touch);
  assertEquals(doorway().sweep(from, inward, { ...BALL, filter: new Set([1]) }), touch);
  const outward = { x: -0.2, y: -0.01 };
  assertEquals(doorway().sweep(from, outward, BALL), alone.sweep(from, outward, BALL));
});
