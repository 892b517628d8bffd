import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { SpatialHash } from "../../mod.ts";
import { sorted } from "../support/property.ts";

const ORIGIN = { x: 0, y: 0 };

function line(count: number, cellSize = 1): SpatialHash {
  const hash = new SpatialHash({ cellSize }), ids = Array.from({ length: count }, (_, i) => i);
  hash.rebuild({ ids, x: ids, y: new Int8Array(count) });
  return hash;
}

function pairsOf(hash: SpatialHash, distance: number, visit = (_a: number, _b: number) => {}) {
  const pairs: string[] = [];
  hash.forEachPair(distance, (a, b) => {
    pairs.push(sorted([a, b]).join());
    visit(a, b);
  });
  return pairs.sort();
}

Deno.test("inRadius() finds a point across the border at zero", () => {
  const hash = line(100);
  hash.set(500, { x: -0.3, y: 7 });
  assertEquals(hash.inRadius({ x: 0.2, y: 7 }, 0.6), [500]);
});

Deno.test("cells that share a bucket give each point once", () => {
  const hash = new SpatialHash({ cellSize: 1 }), signs = [-1, 0, 1];
  const points = signs.flatMap((x) => signs.flatMap((y) => signs.map((z) => ({ x, y, z }))));
  for (let id = 0; id < 270; id++) hash.set(id, points[id % 27]);
  assertEquals(sorted(hash.inRadius(ORIGIN, 1.9)), Array.from({ length: 270 }, (_, i) => i));
  assertEquals(pairsOf(hash, 0).length, 27 * 45);
});

Deno.test("a cell is found by exact division", () => {
  const hash = line(100, 49);
  assertEquals(sorted(hash.inCell({ x: 60, y: 0 })), Array.from({ length: 49 }, (_, i) => 49 + i));
});

Deno.test("touching counts as a hit", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  hash.set(1, { x: 6, y: 8 }, 5);
  hash.set(2, ORIGIN);
  assertEquals(sorted(hash.inRadius(ORIGIN, 5)), [1, 2]);
  assertEquals(sorted(hash.inBox(ORIGIN, { x: 3, y: 4 })), [1, 2]);
  assertEquals([pairsOf(hash, 5), pairsOf(hash, 4.999)], [["1,2"], []]);
  assertEquals(hash.raycast({ x: 1, y: 0 }, { x: 0, y: 3 }, 8), { id: 1, distance: 8 });
});

Deno.test("a body or a query of radius 1e9 is prompt, and gives each hit once", () => {
  const hash = line(1000), far = { x: -2e9, y: -2e9, z: -2e9 };
  hash.set(-1, { x: 0, y: 1e8, z: 1e8 }, 1e9);
  hash.set(-2, far);
  assertEquals(hash.inRadius(ORIGIN, 1e9).length, 1001);
  assertEquals(hash.inRadius(ORIGIN, Infinity).length, 1002);
  assertEquals(hash.inBox(far, { x: 2e9, y: 2e9, z: 2e9 }).length, 1002);
  assertEquals(hash.inCell({ x: 5e8, y: 0 }), [-1]);
  assertEquals(pairsOf(hash, 0).length, 1000);
  assertEquals(hash.nearest({ x: -1.9e9, y: -2e9, z: -2e9 }, 1), [-2]);
  assertEquals(hash.raycast({ ...far, x: -1.9e9 }, { x: 1, y: 0 }, Infinity), undefined);
  let pairs = 0;
  hash.forEachPair(1e9, () => pairs++);
  assertEquals(pairs, 1001 * 500);
});

Deno.test("a bad body is refused, with the index unchanged", () => {
  const hash = line(3);
  for (const bad of [NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 31) - 1]) {
    assertThrows(() => hash.set(0, { x: 0, y: 0, z: bad }), RangeError, `got ${bad}`);
    const columns = { ids: [7, 8], x: [0, 0], y: [0, bad] };
    assertThrows(() => hash.rebuild(columns), RangeError, "rebuild with id 8");
    assertThrows(() => hash.inRadius({ x: bad, y: 0 }, 1), RangeError);
  }
  assertThrows(() => hash.set(0, ORIGIN, -1), RangeError, "a finite radius of 0 or more");
  assertThrows(() => hash.set(NaN, ORIGIN), RangeError, "a finite number as id");
  assertThrows(() => hash.set(0, { x: "1", y: 0 } as never), TypeError, 'got "1"');
  const two = { ids: [7, 8], x: [0, 0], y: [0, 0] };
  assertThrows(() => hash.rebuild({ ...two, ids: [7, 7] }), RangeError, "got 7 twice");
  assertThrows(() => hash.rebuild({ ...two, z: [0] }), RangeError, "2 items in z, got 1");
  assertThrows(() => hash.rebuild({ ...two, radius: [0, NaN] }), RangeError, "radius");
  assertThrows(() => hash.rebuild({ ...two, x: [0, null!] }), TypeError, "x[1], got null");
  assertEquals(hash.nearest(ORIGIN, 9), [0, 1, 2]);
});

Deno.test("a bad query or cell size is refused", () => {
  const hash = line(3);
  assertThrows(() => new SpatialHash({ cellSize: 0 }), RangeError, "cellSize");
  assertThrows(() => hash.inRadius(ORIGIN, -1), RangeError, "a distance of 0 or more");
  assertThrows(() => hash.inBox({ x: 1, y: 0 }, ORIGIN), RangeError, "min <= max");
  assertThrows(() => hash.nearest(ORIGIN, 1.5), RangeError, "a count");
  assertThrows(() => hash.raycast(ORIGIN, ORIGIN, 1), RangeError, "expected a direction");
  assertThrows(() => hash.forEachPair(NaN, () => {}), RangeError, "got NaN");
});

Deno.test("the outermost 32-bit cells are usable", () => {
  const hash = line(200), [low, high] = [-(2 ** 31), 2 ** 31 - 0.5];
  for (const [id, v] of [[-1, low], [-2, low + 1], [-3, high], [-4, high - 1]]) {
    hash.set(id, { x: v, y: v, z: v });
  }
  assertEquals(sorted(hash.inRadius({ x: high, y: high, z: high }, 2)), [-4, -3]);
  assertEquals(pairsOf(hash, 1.8).filter((pair) => pair[0] === "-"), ["-2,-1", "-4,-3"]);
});

Deno.test("a body that is inserted, moved and deleted leaves the index empty", () => {
  const hash = new SpatialHash({ cellSize: 1 }), id = 2 ** 52 + 1;
  hash.set(id, ORIGIN);
  hash.set(id, { x: 50, y: 50 }, 20);
  assertEquals([hash.size, hash.has(id), hash.has(id - 1)], [1, true, false]);
  assertEquals([hash.delete(id), hash.delete(id)], [true, false]);
  assertEquals([hash.size, hash.inRadius(ORIGIN, 1000), hash.stats().cells], [0, [], 0]);
});

Deno.test("reads empty `out` and return it", () => {
  const hash = line(3), out = [9, 9, 9, 9];
  const reads = [
    () => hash.inCell(ORIGIN, out),
    () => hash.inBox(ORIGIN, ORIGIN, out),
    () => hash.inRadius(ORIGIN, 0, out),
    () => hash.nearest(ORIGIN, 1, out),
  ];
  for (const read of reads) {
    out.push(9);
    assertStrictEquals(read(), out);
    assertEquals(out, [0]);
  }
});

Deno.test("forEachPair() stays right when its callback reads or changes the index", () => {
  const expected = pairsOf(line(200), 2), ids = Array.from({ length: 200 }, (_, i) => i);
  const meddlers = [
    (hash: SpatialHash) => hash.inRadius(ORIGIN, 50),
    (hash: SpatialHash) => hash.forEachPair(1, () => {}),
    (hash: SpatialHash, a: number) => hash.set(a, { x: a, y: 99 }, a % 3),
    (hash: SpatialHash, a: number) => hash.set(1000 + a, { x: a, y: 0 }),
    (hash: SpatialHash) => hash.rebuild({ ids, x: ids, y: ids }),
  ];
  for (const meddle of meddlers) {
    const hash = line(200);
    assertEquals(pairsOf(hash, 2, (a) => meddle(hash, a)), expected);
  }
  const hash = line(200);
  pairsOf(hash, 1, (a, b) => assert(hash.delete(a) && hash.delete(b), "a deleted body was paired"));
  assertEquals(pairsOf(hash, 1), []);
});

Deno.test("stats() shows how full the cells are", () => {
  assertEquals(line(60, 20).stats(), {
    size: 60,
    cells: 3,
    load: 20,
    longestBucket: 20,
    levels: 1,
  });
});

Deno.test("points on a lattice of any power of two spread over the buckets", () => {
  for (const step of [1, 64, 2 ** 10, 2 ** 16, 2 ** 25]) {
    const hash = new SpatialHash({ cellSize: 1 });
    for (let i = 0; i < 32 ** 3; i++) {
      hash.set(i, { x: (i & 31) * step, y: (i >> 5 & 31) * step, z: -(i >> 10) * step });
    }
    assert(hash.stats().longestBucket < 12, `step ${step}: ${hash.stats().longestBucket}`);
  }
});
