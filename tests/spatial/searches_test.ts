import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { SpatialHash } from "../../mod.ts";
import { assertSame } from "../support/paths.ts";
import { sorted } from "../support/property.ts";
import {
  isWithin,
  MIXES,
  onBothPaths,
  type Plan,
  range,
  Scene,
  type Shape,
  SPREADS,
  squaredGap,
  vector,
} from "./scene.ts";

const ORIGIN = { x: 0, y: 0 }, RIGHT = { x: 1, y: 0 };
const SEED = Number(Deno.env.get("SEED") ?? 1);
const PLAN: Plan = {
  seed: SEED,
  spread: "dense",
  mix: "bodies of all kinds",
  deep: false,
  cellSize: 2,
  shift: 0,
};

function checkScene(changes: Partial<Plan>, story: (scene: Scene) => void): void {
  onBothPaths(() => {
    const scene = new Scene({ ...PLAN, ...changes });
    story(scene);
    return scene.log;
  });
}

/** Points at one spot, with ids from 0. */
function heap(count: number): SpatialHash {
  const hash = new SpatialHash({ cellSize: 1 }), zeros = new Float32Array(count);
  hash.rebuild({ ids: range(count), x: zeros, y: zeros });
  return hash;
}

for (const [m, mix] of (Object.keys(MIXES) as Plan["mix"][]).entries()) {
  Deno.test(`searches of ${mix} agree with brute force, in one order on both paths`, () => {
    for (let n = 0; n < 8; n++) {
      const seed = 100 * SEED + 8 * m + n, cellSize = [1, 0.25, 3][seed % 3];
      const shift = [0, 2e9, -1e6, 0, -2e9][seed % 5];
      checkScene({ seed, mix, cellSize, shift, spread: SPREADS[n % 4], deep: n >= 4 }, (scene) => {
        scene.rebuild(260);
        for (
          const [edits, kinds] of [[0], [25, ["delete"]], [40], [200]] as [number, string[]?][]
        ) {
          scene.edit(edits, kinds);
          scene.checkSearches(3);
          scene.checkPairs(scene.pick([0, 0, 0.625, 1, 1.75, 4]));
        }
      });
    }
  });
}

Deno.test("searches stay exact among more bodies than a build reads at once", () => {
  for (const deep of [false, true]) {
    checkScene({ deep, spread: deep ? "dense" : "sparse" }, (scene) => {
      scene.rebuild(2500);
      scene.checkSearches(3);
      scene.checkPairs(deep ? 0 : 30);
    });
  }
});

Deno.test("searches stay exact after many long ones, and after edits that follow those", () => {
  for (const [n, spread] of (["sparse", "outliers", "clustered", "sparse"] as const).entries()) {
    checkScene({ spread, deep: n % 2 === 1, mix: n < 3 ? PLAN.mix : "points" }, (scene) => {
      scene.rebuild(400);
      for (const edits of [0, 20, 60]) {
        for (let i = 0; i < 60; i++) scene.hash.nearest({ x: -1e8, y: 1e8 }, 1);
        scene.edit(edits);
        scene.checkSearches(9);
      }
      scene.checkPairs(900);
      scene.checkPairs(Infinity);
    });
  }
});

Deno.test("long searches that find little leave both paths with one order", () => {
  onBothPaths(() => {
    // Two walls of points, with many rows of cells between them.
    const hash = new SpatialHash({ cellSize: 1 }), ids = range(2000);
    const [x, y] = [ids.map((i) => i % 2 * 6), ids.map((i) => i >> 1)];
    hash.rebuild({ ids, x, y });
    for (let i = 0; i < 200; i++) assertEquals(hash.inRadius({ x: 3, y: 500, z: 400 }, 400), []);
    hash.set(0, { x: 0.25, y: 0 });
    return hash.inRadius(ORIGIN, 10);
  });
});

Deno.test("a deleted box is in no pair", () => {
  onBothPaths(() => {
    const hash = new SpatialHash({ cellSize: 1 }), ids = range(100);
    const half = ids.map(() => 0.5);
    hash.rebuild({ ids, x: ids, y: half, halfX: half, halfY: half });
    hash.delete(50);
    const { a, b } = hash.pairs(0);
    assertEquals([a.length, a.includes(50), b.includes(50)], [97, false, false]);
    return [...a, ...b];
  });
});

Deno.test("a point that gains a radius, a size or a depth in its cell makes no false pair", () => {
  const changes = [
    (hash: SpatialHash) => hash.set(7, ORIGIN, 0.25),
    (hash: SpatialHash) => hash.setBox(7, ORIGIN, { x: 0.25, y: 0.25 }),
    (hash: SpatialHash) => hash.set(7, { ...ORIGIN, z: 0.25 }),
  ];
  for (const change of changes) {
    onBothPaths(() => {
      const hash = heap(100);
      change(hash);
      const { a, b } = hash.pairs(0.5);
      assertEquals(a.length, 4950);
      return [...a, ...b];
    });
  }
});

Deno.test("rebuild() reads any kind of array, and any of the half columns alone", () => {
  const ids = range(3000), [x, y] = [ids.map((i) => i % 100), ids.map((i) => i / 100 | 0)];
  const ones = ids.map(() => 1), corner = { x: 99, y: 29 };
  for (const kind of [Int8Array, Uint16Array, Int32Array, Float32Array, Float64Array]) {
    onBothPaths(() => {
      const hash = new SpatialHash({ cellSize: 3 }), half = new kind(ones);
      const columns = { ids: new Uint32Array(ids), x: new kind(x), y: new kind(y) };
      return ([
        [{}, corner, [2999]],
        [{ halfX: half }, corner, [2998, 2999]],
        [{ halfY: half }, corner, [2899, 2999]],
        [{ halfZ: half }, { ...corner, z: -1 }, [2999]],
        [{ z: half }, corner, []],
        [{ radius: half }, corner, [2899, 2998, 2999]],
      ] as const).flatMap(([more, at, expected]) => {
        hash.rebuild({ ...columns, ...more });
        assertEquals(sorted(hash.inRadius(at, 0)), [...expected]);
        return hash.inRadius(at, 5);
      });
    });
  }
});

Deno.test("touching is a hit and one float beyond is not, near and far from the origin", () => {
  const float = new Float64Array(1), bits = new BigInt64Array(float.buffer);
  const after = (n: number) => (float[0] = n, bits[0]++, float[0]);
  // Each reaches 2 along x.
  const sizes = [{}, { radius: 2 }, { halfX: 2, halfY: 1 }, { radius: 1, halfX: 1 }];
  for (const start of [0, 1e6, 2 ** 33]) {
    for (const [n, size] of sizes.entries()) {
      for (const touches of [true, false]) {
        onBothPaths(() => {
          const hash = new SpatialHash({ cellSize: 8 }), ids = range(100), distance = 3;
          const edge = start + (n === 0 ? 0 : 2) + distance, x = touches ? edge : after(edge);
          const columns = Object.entries(size).map(([name, v]) => [name, ids.map(() => v)]);
          const [xs, y] = [start, 0].map((v) => ids.map(() => v)), at = { x, y: 0 };
          hash.rebuild({ ids, x: xs, y, ...Object.fromEntries(columns) });
          const counts = [
            hash.inRadius(at, distance).length,
            hash.nearest(at, Infinity, { maxDistance: distance }).length,
            hash.inBox({ x: x - distance, y: 0 }, at).length,
            hash.raycast(at, { x: -1, y: 0 }, distance) ? 100 : 0,
            hash.raycast({ x, y: -16 }, { x: 0, y: 1 }, 99, { radius: distance }) ? 100 : 0,
          ];
          hash.set(100, at);
          counts.push(hash.pairs(distance).a.length - 4950);
          hash.set(100, at, distance);
          counts.push(hash.contact(0, 100)?.depth === 0 ? 100 : 0);
          assertSame(counts, counts.map(() => touches ? 100 : 0), `${start}, size ${n}`);
          return counts;
        });
      }
    }
  }
});

Deno.test("one body may touch tens of thousands", () => {
  for (const count of [2047, 2049, 16_385, 40_000]) {
    onBothPaths(() => {
      const hash = heap(count), found = hash.inRadius(ORIGIN, 1), ids = range(count);
      assertSame(sorted(found), ids);
      assertSame(sorted(hash.inBox(ORIGIN, { x: 1, y: 1 })), ids);
      assertEquals(hash.nearest(RIGHT, 3), [0, 1, 2]);
      hash.rebuild({ ids, x: ids.map((i) => i % 200), y: ids.map((i) => i / 200 | 0) });
      hash.set(-1, ORIGIN, 1000);
      const { a, b } = hash.pairs(0);
      assertSame(a.map((a, i) => a + b[i] + 1).sort(), ids);
      return [...found, ...a, ...b];
    });
  }
});

Deno.test("pairs() lists millions of pairs once each, and then a few", () => {
  onBothPaths(() => {
    const count = 2100, hash = heap(count), seen = new Uint8Array(count * count);
    const { a, b } = hash.pairs(0);
    let fresh = 0, order = 0;
    for (let i = 0; i < a.length; i++) {
      const [low, high] = a[i] < b[i] ? [a[i], b[i]] : [b[i], a[i]];
      if (low < high && seen[low * count + high]++ === 0) fresh++;
      order = Math.imul(order, 31) + a[i] * count + b[i] | 0;
    }
    assertEquals([a.length, b.length, fresh], Array(3).fill(count * (count - 1) / 2));
    hash.rebuild({ ids: [4, 5], x: [0, 1], y: [0, 0] });
    const few = hash.pairs(1);
    assertEquals(sorted([...few.a, ...few.b]), [4, 5]);
    return [order];
  });
});

Deno.test("a filter may search and change the index", () => {
  const meddlers = [
    (scene: Scene) => scene.hash.inRadius(scene.place(), 9),
    (scene: Scene) => scene.hash.nearest(scene.place(), 2, { filter: (id) => id > 9 }),
    (scene: Scene) => scene.hash.raycast(scene.place(), RIGHT, Infinity),
    (scene: Scene) => scene.hash.pairs(0),
    (scene: Scene) => scene.edit(30, ["move"]),
    (scene: Scene) => scene.rebuild(400),
  ];
  const at = { x: 9, y: 9 }, far = { x: -50, y: 9 };
  type Options = { filter: (id: number) => boolean };
  const searches = [
    (hash: SpatialHash, options: Options) => hash.inRadius(at, 5, options),
    (hash: SpatialHash, options: Options) => hash.nearest(at, 30, options),
    (hash: SpatialHash, options: Options) => [hash.raycast(far, RIGHT, 99, options)!.id],
  ];
  for (const meddle of meddlers) {
    for (const search of searches) {
      checkScene({}, (scene) => {
        scene.rebuild(200);
        let calls = 0;
        const expected = search(scene.hash, { filter: (id) => id % 3 > 0 });
        const filter = (id: number) => (calls++ < 3 && meddle(scene), id % 3 > 0);
        assertEquals(search(scene.hash, { filter }), expected);
        scene.checkSearches(1);
      });
    }
  }
});

Deno.test("forEachPair() keeps to the pairs of its start through nested calls and edits", () => {
  for (const distance of [0.5, 9]) {
    checkScene({}, (scene) => {
      scene.rebuild(400);
      const { hash } = scene, { a, b } = hash.pairs(distance), expected = [...a, ...b];
      const firsts: number[] = [], seconds: number[] = [];
      hash.forEachPair(distance, (a, b) => {
        if (firsts.length % 1500 === 0) {
          let nested = 0;
          hash.forEachPair(distance, () => nested++ === 0 && scene.edit(20, ["move", "nudge"]));
        }
        firsts.push(a), seconds.push(b);
      });
      assertSame([...firsts, ...seconds], expected);
      scene.checkPairs(0);
    });
  }
});

Deno.test("contact() is the shortest move that leaves two bodies just touching", () => {
  for (const deep of [false, true]) {
    const scene = new Scene({ ...PLAN, deep });
    scene.rebuild(90);
    let overlaps = 0;
    for (const [i, a] of scene.shapes) {
      for (const [j, b] of scene.shapes) {
        const contact = scene.hash.contact(i, j);
        assertEquals(contact !== undefined, i !== j && isWithin(a, b, 0));
        if (contact === undefined) continue;
        const { normal, depth } = contact;
        const moved = (by: number): Shape => {
          const [min, max] = [b.min, b.max].map((p) => vector((k) => p[k] + normal[k] * by));
          return { min, max, radius: b.radius };
        };
        assertAlmostEquals(Math.hypot(normal.x, normal.y, normal.z), 1, 1e-12);
        assertAlmostEquals(Math.sqrt(squaredGap(a, moved(depth))), a.radius + b.radius, 1e-9);
        assert(!isWithin(a, moved(depth + 1e-6), 0) && (deep || normal.z === 0));
        assertEquals(scene.hash.contact(j, i)!.depth, depth);
        if (depth > 0) overlaps++, assert(isWithin(a, moved(0.999 * depth), 0));
      }
    }
    assert(overlaps > 100, `${overlaps} overlaps`);
  }
});

Deno.test("contact() leaves a box by its nearest face, and parts two at one spot along x", () => {
  const hash = heap(2);
  hash.setBox(2, { x: -9, y: -1 }, { x: 5, y: 7 });
  hash.set(1, ORIGIN, 0.5);
  assertEquals(hash.contact(2, 1), { normal: { x: 0, y: -1, z: 0 }, depth: 1.5 });
  assertEquals(hash.contact(0, 1), { normal: { x: 1, y: 0, z: 0 }, depth: 0.5 });
  assertEquals([hash.contact(0, 9), hash.contact(9, 0)], [undefined, undefined]);
});

Deno.test("a filter leaves the shooter out, and a radius hits what a ray passes", () => {
  const hash = new SpatialHash({ cellSize: 1 }), filter = (id: number) => id !== 1;
  hash.set(1, ORIGIN, 1);
  hash.set(2, { x: 10, y: 3 });
  hash.setBox(3, { x: 20, y: -1 }, { x: 20, y: 1 });
  assertEquals(hash.raycast(ORIGIN, RIGHT, 99), { id: 1, distance: 0 });
  assertEquals(hash.raycast(ORIGIN, RIGHT, 99, { filter }), { id: 3, distance: 20 });
  assertEquals(hash.raycast(ORIGIN, RIGHT, 99, { filter, radius: 5 }), { id: 2, distance: 6 });
});

Deno.test("nearest() and raycast() ask a filter only about bodies that could win", () => {
  for (const [step, outliers] of [[1, false], [1, true], [1000, false]] as const) {
    const hash = new SpatialHash({ cellSize: 1 }), ids = range(10_000), random = seeded(1);
    const place = () => 100 * step * random();
    hash.rebuild({ ids, x: ids.map(place), y: ids.map(place), radius: ids.map(() => 0.25) });
    if (outliers) { for (const far of [-1e9, 1e9]) hash.set(far, { x: far, y: far }); }
    let asked = 0;
    const filter = () => ++asked > 0;
    for (let i = 0; i < 200; i++) {
      const at = { x: place(), y: place() };
      assertEquals(hash.nearest(at, 1, { filter }).length, 1);
      hash.raycast(at, { x: random() - 0.5, y: random() - 0.5 }, Infinity, { filter });
    }
    assert(asked < 200 * 20, `${asked} calls`);
  }
});
