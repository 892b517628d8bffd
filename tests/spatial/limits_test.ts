import { assert, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { SpatialHash } from "../../mod.ts";
import { inNewProcess } from "../support/process.ts";
import { onBothPaths, range } from "./scene.ts";

const ORIGIN = { x: 0, y: 0 }, RIGHT = { x: 1, y: 0 };

/** What `PRELUDE` gives to a new process. */
declare const memory: {
  /** Collects garbage, and gives the size of each buffer and WebAssembly memory that is left. */
  held(): Promise<{ bytes: number; memories: number }>;
};

const PRELUDE = `{
  const all = [];
  const memories = [];
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(limits) {
      super(limits);
      all.push(new WeakRef(this.buffer));
      memories.push(new WeakRef(this));
    }
  };
  for (const name of ["ArrayBuffer", "Float64Array", "Int32Array"]) {
    globalThis[name] = new Proxy(globalThis[name], {
      construct(kind, args) {
        const made = new kind(...args);
        if (args.length === 1) all.push(new WeakRef(made.buffer ?? made));
        return made;
      },
    });
  }
  globalThis.memory = {
    async held() {
      for (let i = 0; i < 4; i++) await new Promise((next) => setTimeout(next, 1)), gc();
      const left = [...new Set(all.map((buffer) => buffer.deref()))];
      const bytes = left.reduce((sum, buffer) => sum + (buffer?.byteLength ?? 0), 0);
      return { bytes, memories: memories.filter((memory) => memory.deref()).length };
    },
  };
}`;
const watched = { prelude: PRELUDE };

Deno.test("a bad box, size, distance or option is refused, with nothing changed", () => {
  onBothPaths(() => {
    const hash = new SpatialHash({ cellSize: 2 }), ids = range(3000), out = [7];
    const columns = { ids, x: ids, y: ids };
    hash.rebuild(columns);
    const before = hash.inRadius(ORIGIN, Infinity);
    const refuses = (work: () => unknown, text: string, type = RangeError) =>
      assertThrows(work, type, `Cannot ${text}`);
    const order = "expected min <= max on every axis, got (1, 0, 0) and (0, 0, 0)";
    refuses(() => hash.setBox(0, RIGHT, ORIGIN), `set a box: ${order}`);
    refuses(() => hash.inBox(RIGHT, ORIGIN, out), `search a box: ${order}`);
    refuses(() => hash.setBox(0, { ...ORIGIN, z: 1 }, RIGHT), "set a box: expected min <= max");
    refuses(() => hash.setBox(NaN, ORIGIN, RIGHT), "set a box: expected a finite number as id");
    refuses(() => hash.contact(0, NaN), "find a contact: expected a finite number as id");
    for (const bad of [-1, NaN, Infinity]) {
      const size = (name: string) => `expected a finite ${name} of 0 or more, got ${bad}`;
      refuses(() => hash.set(0, RIGHT, bad), `set a body: ${size("radius")}`);
      refuses(() => hash.raycast(ORIGIN, RIGHT, 1, { radius: bad }), `raycast: ${size("radius")}`);
      for (const name of ["radius", "halfX", "halfY", "halfZ"]) {
        for (const at of [0, 2049, 2999]) {
          const rebuild = () => hash.rebuild({ ...columns, [name]: ids.with(at, bad) });
          refuses(rebuild, `rebuild with id ${at}: ${size(name)}`);
        }
      }
      if (bad === Infinity) continue;
      const distance = `expected a distance of 0 or more, got ${bad}`;
      refuses(() => hash.pairs(bad), `list the pairs: ${distance}`);
      refuses(() => hash.inRadius(ORIGIN, bad, out), `search a radius: ${distance}`);
      refuses(() => hash.raycast(ORIGIN, RIGHT, bad), `raycast: ${distance}`);
      const options = { out, maxDistance: bad };
      refuses(() => hash.nearest(ORIGIN, 1, options), `find the nearest: ${distance}`);
    }
    refuses(() => hash.setBox(0, ORIGIN, { x: Infinity, y: 0 }), "set a box");
    refuses(() => hash.rebuild({ ...columns, halfY: ids.with(5, 1e10) }), "rebuild with id 5");
    refuses(
      () => hash.rebuild({ ...columns, halfX: [1] }),
      "rebuild: expected 3000 items in halfX",
    );
    for (
      const [options, text] of [
        [{ out, filter: [1] }, "a function, a query or a Set as filter, got an array"],
        [{ out, filter: null }, "a function, a query or a Set as filter, got null"],
        [{ out: new Float64Array(1) }, "an array as out, got Float64Array"],
        [{ out, filer: new Set() }, "one of out, filter"],
        [new Set(), "an array as out, or an object with out, filter"],
      ] as [never, string][]
    ) {
      refuses(() => hash.inCell(ORIGIN, options), `search: expected ${text}`, TypeError);
      refuses(() => hash.nearest(ORIGIN, 1, options), `search: expected ${text}`, TypeError);
    }
    const typo = () => hash.raycast(ORIGIN, RIGHT, 1, { out } as never);
    refuses(typo, 'raycast: expected one of filter, radius, got "out"', TypeError);
    assertEquals([out, hash.inRadius(ORIGIN, Infinity)], [[7], before]);
    return before;
  });
});

Deno.test("pairs() refuses a million bodies in one spot, and works afterwards", () => {
  const ids = new Float64Array(1e6).map((_, i) => i), zeros = new Float32Array(1e6);
  onBothPaths(() => {
    const hash = new SpatialHash({ cellSize: 1 });
    hash.rebuild({ ids, x: zeros, y: zeros });
    const text = "Cannot list the pairs: there are more than 16777216; use a shorter distance";
    assertThrows(() => hash.pairs(0), RangeError, text);
    assertEquals(hash.size, 1e6);
    hash.rebuild({ ids: [1, 2], x: [0, 0], y: [0, 0] });
    const { a, b } = hash.pairs(0);
    assertEquals([a.length, a[0] + b[0]], [1, 3]);
    return [...a, ...b];
  });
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

Deno.test("a point takes at most 64 bytes, however far it is from the next", async () => {
  const sizes = await inNewProcess(async ({ SpatialHash }) => {
    const count = 100_000, ids = new Uint32Array(count).map((_, i) => i), sizes = [];
    for (const axes of [2, 3]) {
      for (const cellsEach of [0.1, 1, 3.8, 1e9]) {
        const side = (count * cellsEach) ** (1 / axes), hash = new SpatialHash({ cellSize: 1 });
        const [x, y, z] = [0.8191725134, 0.6710436067, 0.5497004779].slice(0, axes)
          .map((step) => Float32Array.from(ids, (i) => i * step % 1 * side));
        hash.rebuild({ ids: [0], x: [0], y: [0] });
        const before = await memory.held();
        for (let i = 0; i < 3; i++) hash.rebuild({ ids, x, y, z });
        sizes.push(((await memory.held()).bytes - before.bytes) / hash.size);
        hash.clear();
      }
    }
    return sizes;
  }, watched);
  assert(sizes.every((size) => size >= 24 && size <= 64), `${sizes}`);
});

Deno.test("memory follows the bodies through churn, rebuilds of any size and clear()", async () => {
  const sizes = await inNewProcess(async ({ SpatialHash }) => {
    const hash = new SpatialHash({ cellSize: 1 }), sizes: Record<string, number> = {};
    const all = new Uint32Array(100_000).map((_, i) => i);
    const rebuild = (count: number) => {
      const ids = all.subarray(0, count), radius = Uint8Array.from(ids, (i) => +(i % 50 === 0));
      hash.rebuild({ ids, x: ids.map((i) => i % 300), y: ids.map((i) => i / 300), radius });
    };
    for (let i = 0; i < 60; i++) {
      rebuild([200, 12_000, 1500][i % 3]);
      hash.forEachPair(i % 2 * 3, () => {});
    }
    sizes.rebuilt = (await memory.held()).bytes;
    rebuild(100_000);
    for (const id of all.subarray(500)) hash.delete(id);
    sizes.deleted = (await memory.held()).bytes;
    for (let id = 500; id < 100_000; id++) {
      hash.set(id, { x: 1000 * id, y: id % 7 }, id % 3);
      hash.delete(id - 500);
    }
    sizes.churned = (await memory.held()).bytes;
    hash.clear();
    sizes.cleared = (await memory.held()).bytes + hash.size;
    return sizes;
  }, watched);
  const { cleared, ...others } = sizes;
  assert(cleared < 1e6 && Object.values(others).every((n) => n < 5e6), JSON.stringify(sizes));
});

Deno.test("300 indexes share a handful of WebAssembly memories, and give them back", async () => {
  const { pairs, during, after } = await inNewProcess(async ({ SpatialHash }) => {
    const use = async () => {
      const hashes = Array.from({ length: 300 }, (_, n) => {
        const hash = new SpatialHash({ cellSize: 1 });
        const ids = new Uint32Array(n % 2 === 0 ? 100 : 8000).map((_, i) => i);
        hash.rebuild({ ids, x: ids, y: new Uint8Array(ids.length) });
        return hash;
      });
      const during = (await memory.held()).memories;
      return { during, pairs: hashes.reduce((sum, hash) => sum + hash.pairs(1).a.length, 0) };
    };
    return { ...await use(), after: (await memory.held()).memories };
  }, watched);
  assert(during > 1 && during <= 9, `${during} memories`);
  // Only the small memory, whose workspace serves each build, is left.
  assertEquals([pairs, after], [150 * (99 + 7999), 1]);
});
