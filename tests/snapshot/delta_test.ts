import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  diffSnapshots,
  FormatError,
  patchSnapshot,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";
import { Frozen, Health, Label, Position, Velocity } from "../support/components.ts";
import { damaged, resealed } from "../support/damage.ts";
import { sample } from "./sample.ts";

function samplePair(): Uint8Array[] {
  const world = sample(), base = snapshot(world);
  world.query(Frozen).addToAll(Label.with({ text: "new" }));
  world.link(world.spawn(Health), ChildOf, world.query(Frozen).first()!);
  return [base, snapshot(world)];
}

Deno.test("the fixture of delta version 1 applies", async () => {
  const delta = await Deno.readFile(new URL("../fixtures/delta_v1.bin", import.meta.url));
  const [base, next] = samplePair();
  assertEquals(patchSnapshot(base, delta), next);
});

Deno.test("two equal snapshots give a delta of 20 bytes", () => {
  const base = snapshot(sample()), delta = diffSnapshots(base, base.slice());
  assertEquals([delta.length, patchSnapshot(base, delta)], [20, base]);
});

Deno.test("a delta carries the new identity of a reused slot with equal values", () => {
  const world = new Registry(),
    old = world.spawn(Health),
    base = snapshot(world),
    peer = new Registry();
  world.despawn(old);
  const heir = world.spawn(Health);
  restore(peer, patchSnapshot(base, diffSnapshots(base, snapshot(world))), [Health]);
  assertEquals([...peer.query()], [heir]);
});

Deno.test("a delta stays under 3% when 1% of the entities change, go, come or move", () => {
  const world = new Registry();
  const spawn = (x: number) =>
    world.spawn(
      Position.with({ x, y: x / 3, z: x / 7 }),
      Velocity.with({ x: -x, y: x / 9, z: 1 }),
      Label.with({ text: `n${x}` }),
    );
  const all = Array.from({ length: 20_000 }, (_, i) => spawn(i));
  const changes = [
    (i: number) => world.add(all[i], Position.with({ x: 0.1, y: 0.2, z: 0.3 })),
    (i: number) => world.set(all[i], Label, { text: "a longer name" }),
    (i: number) => world.add(all[i], Frozen),
    (i: number) => world.link(all[i], ChildOf, all[0]),
    (i: number) => world.despawn(all[i]),
    (i: number) => spawn(-i),
  ];
  for (const change of changes) {
    const base = snapshot(world);
    for (let i = 50; i < all.length; i += 100) change(i);
    const next = snapshot(world), delta = diffSnapshots(base, next);
    assert(delta.length < 0.03 * next.length, `${change}: ${delta.length} of ${next.length}`);
    assertEquals(patchSnapshot(base, delta), next);
  }
});

Deno.test("patchSnapshot() refuses the wrong base, and damage even under a mended checksum", () => {
  const [base, next] = samplePair(), delta = diffSnapshots(base, next);
  assertThrows(() => patchSnapshot(next, delta), FormatError, "another base");
  assertThrows(() => patchSnapshot(base, next), FormatError, "no delta");
  for (const bytes of damaged(delta, 3000)) {
    assertThrows(() => patchSnapshot(base, bytes), FormatError);
    try {
      // Cut to its first word, a delta rightly says that nothing has changed.
      assertEquals(patchSnapshot(base, resealed(bytes)), bytes.length === 20 ? base : next);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }
});
