import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  component,
  diffSnapshots,
  FormatError,
  load,
  patchSnapshot,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";
import { Bag, Burning, Everything, Frozen, Health, Poison, Pouch } from "../support/components.ts";
import { damaged, resealed } from "../support/damage.ts";
import { sorted } from "../support/property.ts";
import { changeSparseSample, SPARSE_TERMS, sparseSample } from "./sample.ts";

const fixture = (name: string) => Deno.readFile(new URL(`../fixtures/${name}`, import.meta.url));
const versionOf = (bytes: Uint8Array) => new DataView(bytes.buffer).getUint32(4, true);
const dump = (world: Registry) => [
  [...world.query()].map((entity) => [entity, world.inspect(entity)]),
  [Health, Everything, Bag].map((C) => ({ ...world.resource(C as typeof Health) })),
];

Deno.test("the fixture of format version 2 opens whole, and is what is written", async () => {
  const bytes = await fixture("snapshot_v2.bin"), world = new Registry();
  restore(world, bytes, SPARSE_TERMS);
  assertEquals([versionOf(bytes), snapshot(sparseSample())], [2, bytes]);
  assertEquals(dump(world), dump(sparseSample()));
  assertEquals([world.resource(Bag).items, world.query(Burning).size], [["map"], 2]);
});

Deno.test("the fixture of delta version 2 applies", async () => {
  const [base, delta] = await Promise.all(["snapshot_v2.bin", "delta_v2.bin"].map(fixture));
  const next = snapshot(changeSparseSample(sparseSample()));
  assertEquals([versionOf(delta), patchSnapshot(base, delta)], [2, next]);
});

Deno.test("a save opens whichever of its components have become sparse or stopped being so", () => {
  const define = (mask: number) =>
    [Frozen, Health, Poison, Bag].map(({ name, schema }, i) =>
      component(name, schema, { sparse: (mask >> i & 1) === 1 })
    );
  const build = (mask: number) => {
    const world = new Registry(), all = define(mask);
    for (let n = 1; n <= 32; n++) {
      const values = [{}, { hp: n }, { dose: n / 2, by: 33 - n, kind: `k${n}` }, {
        items: [`${n}`],
      }];
      world.spawn(...all.map((C, i) => C.with(values[i] as never)).filter((_, i) => n >> i & 1));
    }
    return world;
  };
  for (let before = 0; before < 16; before++) {
    const old = build(before), bytes = snapshot(old);
    for (const after of [0, 5, 10, 15, before ^ 2]) {
      const all = define(after), restored = new Registry(), loaded = new Registry();
      let entered = 0;
      for (const world of [restored, loaded]) world.query(all[1], all[2]).onEnter(() => entered++);
      restore(restored, bytes, all);
      const renamed = load(loaded, bytes, all);
      for (const entity of old.query()) {
        const own = old.inspect(entity);
        assertEquals(restored.inspect(entity), own);
        if (own.Poison) own.Poison.by = renamed.get(own.Poison.by as typeof entity);
        assertEquals(loaded.inspect(renamed.get(entity)!), own);
      }
      assertEquals([entered, restored.size, loaded.size], [16, 32, 32]);
    }
  }
});

Deno.test("a delta stays small when 1% of a sparse component changes, or a resource does", () => {
  const world = new Registry(), all = world.spawnMany(5000, Health);
  all.forEach((entity, i) => world.add(entity, Poison.with({ dose: i / 3, by: entity })));
  const changes = [
    (i: number) => world.set(all[i], Poison, { dose: -1 }),
    (i: number) => world.remove(all[i], Poison),
    (i: number) => world.add(all[i], Burning),
    (i: number) => world.resource(Health).hp = i,
    (i: number) => world.resource(Health).hp = -i,
    (i: number) => world.despawn(all[i + 1]),
  ];
  for (const change of changes) {
    const base = snapshot(world);
    for (let i = 50; i < all.length; i += 100) change(i);
    const next = snapshot(world), delta = diffSnapshots(base, next);
    assert(delta.length < 0.03 * next.length, `${change}: ${delta.length} of ${next.length}`);
    assertEquals(patchSnapshot(base, delta), next);
  }
});

Deno.test("damaged bytes of version 2 change nothing, or with a mended checksum give a sound world", () => {
  const world = sparseSample(), original = snapshot(world);
  let opened = 0;
  for (const bytes of damaged(original, 1000)) {
    assertThrows(() => restore(world, bytes, SPARSE_TERMS), FormatError);
    for (const open of [restore, load]) {
      try {
        open(world, resealed(bytes.slice()), SPARSE_TERMS, { dropUnknown: true });
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        assertEquals(snapshot(world), original);
        continue;
      }
      opened++;
      restore(new Registry(), snapshot(world), SPARSE_TERMS);
      const all = [...world.query()];
      for (const C of [Burning, Poison, Pouch]) {
        assertEquals(sorted(world.query(C)), sorted(all.filter((e) => world.has(e, C))));
      }
      for (const entity of all) world.despawn(entity);
      assertEquals([Burning, Poison, Pouch].map((C) => world.query(C).size), [0, 0, 0]);
      restore(world, original, SPARSE_TERMS);
    }
  }
  assert(opened > 100);
});

Deno.test("a damaged delta of version 2 is refused, even under a mended checksum", () => {
  const world = sparseSample(), base = snapshot(world), next = snapshot(changeSparseSample(world));
  for (const bytes of damaged(diffSnapshots(base, next), 1000)) {
    assertThrows(() => patchSnapshot(base, bytes), FormatError);
    try {
      assertEquals(patchSnapshot(base, resealed(bytes)), bytes.length === 20 ? base : next);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }
});
