import { assert, assertEquals } from "@std/assert";
import { inNewProcess } from "../support/process.ts";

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
