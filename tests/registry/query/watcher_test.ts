import { assertEquals, assertThrows } from "@std/assert";
import { Registry, Watcher } from "../../../mod.ts";
import { Everything, Frozen, Position } from "../../support/components.ts";

const NOTHING = { added: [], removed: [], changed: [] };

Deno.test("a watcher sees a raw write to a column of any type", () => {
  const world = new Registry(),
    [a, b] = world.spawnMany(2, Everything),
    query = world.query(Everything);
  const watcher = new Watcher(query, [Everything]);
  assertEquals(watcher.poll(), { ...NOTHING, added: [a, b] });
  for (const name of Object.keys(Everything.schema)) {
    query.forEachTable((table) =>
      Reflect.get(table.get(Everything), name)[1] += name === "bool" ? -1 : 1
    );
    assertEquals([watcher.poll(), watcher.poll()], [{ ...NOTHING, changed: [b] }, NOTHING], name);
  }
});

Deno.test("rows that only move, and a NaN that stays NaN, are no change", () => {
  const world = new Registry(),
    query = world.query(Position),
    watcher = new Watcher(query, [Position]);
  const [a, b] = [NaN, 2, 1].map((x) => world.spawn(Position.with({ x })));
  watcher.poll();
  world.add(b, Frozen);
  world.set(a, Position, { x: Infinity - Infinity });
  query.sortBy(Position, "x");
  assertEquals(watcher.poll(), NOTHING);
  world.remove(b, Frozen);
  world.shrink();
  assertEquals(watcher.poll(), NOTHING);
});

Deno.test("a reused slot with equal values is a removal and an addition", () => {
  const world = new Registry(), old = world.spawn(Position);
  const watcher = new Watcher(world.query(Position), [Position]);
  watcher.poll();
  world.despawn(old);
  const heir = world.spawn(Position);
  assertEquals(watcher.poll(), { added: [heir], removed: [old], changed: [] });
  assertThrows(() => new Watcher(world.query(), Position as never), TypeError, "an array");
});
