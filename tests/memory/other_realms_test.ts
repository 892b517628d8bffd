// Values of another realm, as an iframe or a test runner gives them, do what this realm's do.
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { Buffer } from "node:buffer";
import { createContext, runInContext } from "node:vm";
import {
  addScaled,
  clamp,
  component,
  createRing,
  diffSnapshots,
  EntityGrid,
  gridKernel,
  kernel,
  load,
  meshChunk,
  object,
  offset,
  patchSnapshot,
  readVox,
  Registry,
  relation,
  Replica,
  restore,
  RingConsumer,
  RingProducer,
  scale,
  snapshot,
  SpatialHash,
  VoxelMap,
  weldVertices,
  WorkerPool,
} from "../../mod.ts";
import { Frozen, Health, Label, Position } from "../support/components.ts";
import { MOD } from "../support/process.ts";
import { model, voxFile } from "../support/vox_file.ts";
import { PATIENT } from "../threads/scenarios.ts";

const context = createContext();
const other: typeof globalThis = runInContext("globalThis", context);

/** A plain object of the other realm with the same properties. */
function foreign<T extends object>(values: T): T {
  return Object.assign(new other.Object(), values);
}

/** The same bytes in each form that is not this realm's `Uint8Array` or `ArrayBuffer`. */
function formsOf(bytes: Uint8Array): (Uint8Array | ArrayBuffer)[] {
  const copy = other.Uint8Array.from(bytes);
  const unaligned = other.Uint8Array.from([0, ...bytes]).subarray(1);
  return [copy, copy.buffer, unaligned, Buffer.from(copy.buffer)];
}

Deno.test("the other realm has classes of its own", () => {
  assert(!(new other.Float32Array(1) instanceof Float32Array));
  assert(!(foreign({}) instanceof Object));
});

Deno.test("components, links and queries take plain objects of another realm", () => {
  const Mana = component("Mana", foreign({ mp: "i32" } as const), {
    defaults: foreign({ mp: 5 }),
  });
  const Owes = relation("Owes", { coins: "i32" });
  const world = new Registry();
  const hero = world.spawn(Position.with(foreign({ x: 1 })), Mana);
  const statue = world.spawn(Position, Frozen);
  world.set(hero, Position, foreign({ y: 2 }));
  world.link(hero, Owes, statue, foreign({ coins: 3 }));
  assertEquals(world.get(hero, Position), { x: 1, y: 2, z: 0 });
  assertEquals(world.get(hero, Mana), { mp: 5 });
  assertEquals(world.getLink(hero, Owes, statue), { coins: 3 });
  const terms = foreign({ all: other.Array.of(Position), none: other.Array.of(Frozen) });
  assertEquals([...world.query(terms)], [hero]);
  assertThrows(() => Position.with(foreign({ w: 1 }) as never), TypeError, "no such field");
  assertThrows(() => world.query(foreign({ al: [] }) as never), TypeError, "one of all, any");
});

Deno.test("kernels take components and arrays of another realm", () => {
  const world = new Registry();
  const hero = world.spawn(Position, Health.with({ hp: 1 }));
  const components = foreign({ p: Position, h: Health });
  const parameters = foreign({ heights: "f32[]" } as const);
  const heights = other.Float32Array.of(5, 7);

  const lift = kernel(components, parameters, ({ p, h }, { heights }) => {
    p.y = heights.at(h.hp);
  });
  lift.run(world.query(Position, Health), foreign({ heights }));
  assertEquals([world.get(hero, Position).y, lift.ranAs], [7, "simd"]);

  const push = gridKernel(components, parameters, ({ p, h }, { heights }, near) => {
    p.x = heights.at(h.hp.add(near.count().toI32()));
  });
  const grid = new EntityGrid(world, Position, foreign({ cellSize: 1 }));
  grid.update();
  push.run(grid, 1, foreign({ heights }));
  assertEquals([world.get(hero, Position).x, push.ranAs], [7, "simd"]);

  const wrong = { heights: new other.Int32Array(2) as never };
  const run = () => lift.run(world.query(Position, Health), wrong);
  assertThrows(run, TypeError, "a Float32Array as the parameter heights, got Int32Array");
});

Deno.test("kernel() refuses an async function of another realm", () => {
  const later = runInContext("async () => {}", context);
  assertThrows(() => kernel({ p: Position }, {}, later), TypeError, "must not be async");
});

Deno.test("column kernels take arrays of another realm", () => {
  for (const length of [3, 1000]) {
    const column = new other.Float32Array(length).fill(1);
    addScaled(column, new other.Float32Array(length).fill(2), 3);
    scale(column, 2);
    offset(column, 1);
    assertEquals([...new Set(column)], [15]);
    clamp(column, 0, 9);
    assertEquals([...new Set(column)], [9]);
  }
  assertThrows(() => scale(new other.Float64Array(1) as never, 2), TypeError, "got Float64Array");
});

Deno.test("snapshots and deltas are read from bytes of another realm", () => {
  const definitions = [Position, Label];
  const world = new Registry();
  const hero = world.spawn(Position.with({ x: 1 }), Label.with({ text: "héro" }));
  const before = snapshot(world);
  world.set(hero, Position, { x: 2 });
  const after = snapshot(world);
  const delta = diffSnapshots(before, after);
  formsOf(before).forEach((bytes, form) => {
    const restored = new Registry();
    restore(restored, bytes, definitions);
    assertEquals(snapshot(restored), before);
    assertEquals(load(new Registry(), bytes, definitions).size, 1);
    const mirror = new Registry();
    const replica = new Replica(mirror, definitions);
    replica.apply(bytes);
    assertEquals(mirror.get(replica.local(hero), Label).text, "héro");
    assertEquals(diffSnapshots(bytes, formsOf(after)[form]), delta);
    assertEquals(patchSnapshot(bytes, formsOf(delta)[form]), after);
  });
  const words = new other.Uint16Array(8) as never;
  assertThrows(() => restore(world, words, definitions), TypeError, "got Uint16Array");
});

Deno.test("a codec's bytes and restore()'s new names may be of another realm", () => {
  const codec = {
    encode: (value: number): Uint8Array => other.Uint8Array.of(value),
    decode: (bytes: Uint8Array) => bytes[0],
  };
  const Old = component("Old", { value: object({ codec }) });
  const New = component("New", Old.schema);
  const world = new Registry();
  const entity = world.spawn(Old.with({ value: 7 }));
  const restored = new Registry();
  restore(restored, snapshot(world), [New], { rename: foreign({ Old: "New" }) });
  assertEquals(restored.get(entity, New).value, 7);
  const rename = new other.Map() as never;
  assertThrows(() => restore(restored, snapshot(world), [New], { rename }), TypeError, "rename");
});

Deno.test("voxels are read and written through arrays of another realm", () => {
  const voxels = new VoxelMap();
  voxels.writeChunk(0, 0, 0, new other.Uint8Array(4096).fill(3));
  assertEquals([...new Set(voxels.readChunk(0, 0, 0, new other.Uint32Array(4096)))], [3]);
  const x = other.Float32Array.from({ length: 100 }, (_, i) => i);
  const y = new other.Float32Array(100);
  const values = voxels.getMany({ x, y }, new other.Uint32Array(100));
  assertEquals([...values], Array.from(x, (at) => at < 16 ? 3 : 0));
  for (const bytes of formsOf(voxels.toBytes())) {
    assertEquals(VoxelMap.fromBytes(bytes).toBytes(), voxels.toBytes());
  }
  for (const bytes of formsOf(voxFile([model([1, 1, 1], [[0, 0, 0, 9]])]))) {
    assertEquals([...readVox(bytes).voxels.counts()], [[9, 1]]);
  }
});

Deno.test("meshes are made and welded in arrays of another realm", () => {
  const voxels = new VoxelMap();
  voxels.set(1, 2, 3, 4);
  const expected = meshChunk(voxels, 0, 0, 0);
  const out = {
    ...expected,
    positions: other.Float32Array.from(expected.positions).fill(0),
    normals: other.Float32Array.from(expected.normals),
    occlusion: other.Float32Array.from(expected.occlusion),
    values: other.Uint32Array.from(expected.values),
    indices: other.Uint32Array.from(expected.indices),
  };
  assertEquals([...meshChunk(voxels, 0, 0, 0, { out }).positions], [...expected.positions]);
  for (const epsilon of [0, 0.1]) {
    const { positions } = weldVertices(other.Float32Array.of(1, 2, 3, 1, 2, 3), { epsilon });
    assertEquals([positions[Symbol.toStringTag], ...positions], ["Float32Array", 1, 2, 3]);
  }
});

Deno.test("a spatial index is rebuilt from columns of another realm", () => {
  const index = new SpatialHash({ cellSize: 1 });
  const x = other.Float32Array.of(0, 0.5, 9);
  index.rebuild({ ids: other.Uint32Array.of(1, 2, 3), x, y: new other.Float32Array(3) });
  const { a, b } = index.pairs(1);
  assertEquals([...a, ...b].sort(), [1, 2]);
});

Deno.test("a ring opens in a buffer of another realm", () => {
  const ring = createRing("f32", 4);
  const buffer = new other.SharedArrayBuffer(ring.byteLength);
  new Uint8Array(buffer).set(new Uint8Array(ring));
  new RingProducer(buffer).pushMany(other.Float32Array.of(1, 2));
  const out = new other.Float32Array(2);
  new RingConsumer(buffer).popMany(out);
  assertEquals([...out], [1, 2]);
});

Deno.test("a pool knows a pass's error and promise of another realm", async () => {
  const code = `import { runInNewContext } from "node:vm";
    import { servePasses } from "${MOD}";
    servePasses({
      fail: runInNewContext("() => { throw Object.assign(new Error('too hot'), { core: 4 }); }"),
      later: runInNewContext("async () => {}"),
    });`;
  using pool = new WorkerPool(`data:text/javascript,${encodeURIComponent(code)}`, PATIENT);
  const world = new Registry({ shared: true });
  world.spawn(Position);
  const error = await assertRejects(() => pool.run(world.query(), "fail"), Error, "too hot");
  assertEquals(Reflect.get(error, "core"), 4);
  await assertRejects(() => pool.run(world.query(), "later"), TypeError, "must not be async");
});
