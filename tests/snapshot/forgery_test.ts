import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  diffSnapshots,
  FormatError,
  load,
  patchSnapshot,
  Registry,
  Replica,
  restore,
  snapshot,
} from "../../mod.ts";
import { Bag, Frozen, Health, Label, Poison } from "../support/components.ts";
import { damaged, resealed } from "../support/damage.ts";
import { changeSparseSample, Owes, SPARSE_TERMS, sparseSample } from "./sample.ts";

const TERMS = [...SPARSE_TERMS, ChildOf], LENIENT = { dropUnknown: true };

/** Whether `open` got through. All that it may throw is a `FormatError`. */
function opens(open: () => unknown): boolean {
  try {
    open();
    return true;
  } catch (error) {
    if (error instanceof FormatError && error.message.startsWith("Cannot ")) return false;
    throw error;
  }
}

/** A restore checks every handle, tag and link, so what comes through one unchanged is sound. */
function assertSound(world: Registry) {
  const bytes = snapshot(world), twin = new Registry();
  restore(twin, bytes, TERMS);
  assertEquals([snapshot(twin).join(), twin.size], [bytes.join(), [...world.query()].length]);
  assert(world.stats().bytes < 1e6);
}

for (const [kind, view] of [["whole", {}], ["partial", { only: TERMS }]] as const) {
  Deno.test(`a damaged or forged ${kind} snapshot is refused, or gives a sound world`, () => {
    const first = snapshot(sparseSample(), view);
    let opened = 0;
    for (const bytes of damaged(snapshot(changeSparseSample(sparseSample()), view), 300)) {
      const world = new Registry(), replica = new Replica(world, TERMS, LENIENT);
      const strangers = [world.spawn(Health, Poison), world.spawn(Bag, Frozen)];
      world.link(strangers[0], ChildOf, strangers[1]);
      const look = () =>
        strangers.map((e) => [world.inspect(e), world.sources(e, ChildOf), world.sources(e, Owes)]);
      const own = look();
      replica.apply(first);
      assertThrows(() => replica.apply(bytes), FormatError, "Cannot read the snapshot");
      resealed(bytes);
      const attempt = (open: () => unknown) => {
        const before = snapshot(world).join();
        if (!opens(open)) return assertEquals(snapshot(world).join(), before);
        opened++;
        assertSound(world);
      };
      attempt(() => replica.apply(bytes));
      replica.apply(first);
      assertEquals(world.size, 6);
      attempt(() => load(world, bytes, TERMS, LENIENT));
      assertEquals(look(), own);
      attempt(() => restore(world, bytes, TERMS, { ...LENIENT, fresh: true }));
    }
    assert(opened > 50, `${opened}`);
  });

  Deno.test(`a damaged or forged delta of ${kind} snapshots is refused, or gives the result`, () => {
    const base = snapshot(sparseSample(), view);
    const next = snapshot(changeSparseSample(sparseSample()), view);
    for (const bytes of damaged(diffSnapshots(base, next), 1000)) {
      assertThrows(() => patchSnapshot(base, bytes), FormatError, "Cannot read the delta");
      opens(() =>
        assertEquals(patchSnapshot(base, resealed(bytes)), bytes.length === 20 ? base : next)
      );
    }
  });
}

function varint(n: number): number[] {
  return n < 128 ? [n] : [n % 128 + 128, ...varint(Math.floor(n / 128))];
}

Deno.test("a delta must pay for each new row with bytes of its own", () => {
  const world = new Registry();
  world.spawn(Label.with({ text: "x".repeat(100_000) }));
  const base = snapshot(world), header = diffSnapshots(base, base);
  for (const rows of [10_000, 2 ** 32 - 1]) {
    // The base's one sheet, and a table with no terms whose rows are all new and never patched.
    const head = [2, 0, ...varint(rows)], sheets = [2, 1, 0, ...head, 1, 0, 0, ...varint(rows), 0];
    const delta = Uint8Array.of(...header, 0, 0, 0, 0, 0, 0, ...sheets);
    assertThrows(() => patchSnapshot(base, resealed(delta)), FormatError, "do not fit the base");
  }
});

Deno.test("a delta cannot use a sheet of its base twice", () => {
  const world = new Registry();
  world.spawn(Health);
  const base = snapshot(world);
  const delta = Uint8Array.of(...diffSnapshots(base, base), 0, 0, 0, 0, 0, 2, 1, 1);
  assertThrows(() => patchSnapshot(base, resealed(delta)), FormatError, "do not fit the base");
});

Deno.test("the highest slot in a partial snapshot costs a replica no memory", () => {
  const server = new Registry(), client = new Registry();
  server.spawn();
  const bytes = snapshot(server, { only: [] });
  new DataView(bytes.buffer).setFloat64(bytes.length - 8, 2 ** 53 - 1, true);
  new Replica(client, []).apply(resealed(bytes));
  assertEquals(client.size, 1);
  assertSound(client);
});
