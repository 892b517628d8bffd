import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { component, FlowField, kernel, Registry } from "../../mod.ts";
import { PATHS, runBy } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";
import { rooms } from "./room.ts";

const BOX = { min: { x: 0, y: 0 }, max: { x: 11, y: 6 } }, STILL = { x: 0, y: 0, z: 0 };
const isFree = (x: number, y: number) => x !== 5 || y > 4;

Deno.test("FlowField agrees with Dijkstra, and each direction starts a cheapest path", () => {
  for (const room of rooms()) {
    const { cells, cost, diagonal } = room,
      field = new FlowField({ min: cells[0], max: cells.at(-1)! });
    for (const goals of [[room.pick(), room.pick(), room.pick()], [room.pick()], []]) {
      field.update(goals, room.isFree, { cost, diagonal });
      const costs = room.dijkstra("to", goals);
      cells.forEach((cell, i) => {
        const point = { x: cell.x + 0.75, y: cell.y + 0.5, z: cell.z + 0.25 };
        const distance = field.distance(point), way = field.direction(point), { x, y, z } = way;
        assertEquals(
          [field.distances[i], field.directionX[i], field.directionY[i], field.directionZ[i]],
          [distance, x, y, z].map(Math.fround),
        );
        if (!costs.get(cell)) {
          return assertEquals([distance, way], [costs.get(cell) ?? Infinity, STILL]);
        }
        const next = {
          x: cell.x + Math.sign(x),
          y: cell.y + Math.sign(y),
          z: cell.z + Math.sign(z),
        };
        assertAlmostEquals(distance, costs.get(cell)!, 1e-6);
        assertAlmostEquals(distance, room.step(cell, next) + field.distance(next), 1e-6);
        assertAlmostEquals(Math.hypot(x, y, z), 1, 1e-9);
      });
    }
  }
});

Deno.test("FlowField asks once about each cell, and knows nothing outside its box", () => {
  const field = new FlowField(BOX),
    outside = [{ x: -0.1, y: 0 }, { x: 12, y: 0 }, { x: 0, y: 0, z: 1 }];
  let calls = 0;
  field.update(outside, () => ++calls > 0);
  assertEquals([calls, Math.min(...field.distances)], [84, Infinity]);
  field.update(new Set([STILL]), isFree);
  for (const point of outside) {
    assertEquals([field.distance(point), field.direction(point)], [Infinity, STILL]);
  }
});

Deno.test("FlowField takes 33 bytes a cell, whichever way a flat box lies", async () => {
  const sizes = await inNewProcess(({ FlowField }) =>
    [[499, 499, 0], [499, 0, 499], [0, 499, 499], [0, 0, 249_999]].map(([x, y, z]) => {
      const before = Deno.memoryUsage().external;
      const field = new FlowField({ min: { x: 0, y: 0 }, max: { x, y, z } });
      Object.assign(globalThis, { [`${x},${y},${z}`]: field });
      return Math.round((Deno.memoryUsage().external - before) / field.distances.length);
    })
  );
  assertEquals(sizes, [33, 33, 33, 33]);
});

for (const path of PATHS) {
  Deno.test(`a field's arrays steer agents in a kernel, after each update: ${path}`, () => {
    const Position = component("Position", { x: "f32", y: "f32" });
    const follow = kernel({ p: Position }, { xs: "f32[]", ys: "f32[]" }, ({ p }, { xs, ys }) => {
      const cell = p.y.mul(12).add(p.x).toI32();
      p.x = p.x.add(xs.at(cell));
      p.y = p.y.add(ys.at(cell));
    });
    const world = new Registry(), query = world.query(Position), field = new FlowField(BOX);
    const ways = { xs: field.directionX, ys: field.directionY },
      [first] = world.spawnMany(200, Position);
    for (const goal of [{ x: 11, y: 1 }, { x: 2, y: 3 }]) {
      field.update([goal], isFree);
      for (let step = 0; step < 25; step++) runBy(path, follow, query, ways);
      assertEquals(world.get(first, Position), goal);
    }
  });
}

Deno.test("FlowField stays as it was when update() throws", () => {
  const field = new FlowField(BOX), goals = [{ x: 11, y: 6 }];
  const state = () => [
    [...field.distances],
    [...field.directionX],
    field.distance(STILL),
    field.direction(STILL),
  ];
  field.update([{ x: 9, y: 0 }], isFree, { diagonal: true });
  const before = state();
  for (const bad of [0.5, NaN]) {
    const cost = (x: number, y: number) => x === 11 && y === 6 ? bad : 3;
    assertThrows(
      () => field.update(goals, isFree, { cost }),
      RangeError,
      "a cost of 1 or more at (11, 6, 0)",
    );
  }
  assertThrows(() => field.update(goals, (_, y) => y < 3 || JSON.parse("")), SyntaxError);
  assertThrows(() => field.update([...goals, { x: NaN, y: 0 }], isFree), RangeError, "got NaN");
  assertThrows(() => field.update(goals[0] as never, isFree), TypeError, "an array of goals");
  assertThrows(() => field.update(goals, null as never), TypeError, "a function");
  assertThrows(() => field.update(goals, isFree, { partial: true } as never), TypeError, "partial");
  assertEquals(state(), before);
});

Deno.test("a callback of update() may read its field and update another, but not its own", () => {
  const field = new FlowField(BOX), other = new FlowField(BOX), goal = { x: 9, y: 0 };
  field.update([goal], isFree);
  field.update([STILL], (x, y) => {
    other.update([goal], () => true);
    return field.distance({ x, y }) < Infinity;
  });
  assertEquals(field.distance(goal), 19);
  const reenter = (x: number, y: number) => {
    if (y === 6) field.update([goal], () => true);
    return isFree(x, y);
  };
  assertThrows(() => field.update([STILL], reenter), Error, "inside its own update");
  assertEquals(field.distance(goal), 19);
  field.update([goal], isFree);
  assertEquals(field.distance(goal), 0);
});

Deno.test("FlowField refuses a bad box or point", () => {
  const make = (x: number, y: number) => new FlowField({ min: STILL, max: { x, y } });
  assertThrows(() => make(4096, 4095), RangeError, "at most 16777216 cells, got 16781312");
  assertThrows(() => make(2 ** 31 - 1, 2 ** 31 - 1), RangeError, "at most 16777216 cells");
  assertThrows(() => make(-1, 0), RangeError, "min <= max");
  assertThrows(() => make(Infinity, 0), RangeError, "got Infinity");
  assertThrows(() => new FlowField(null as never), TypeError, "{ min, max }");
  assertThrows(() => make(1, 1).distance({ x: NaN, y: 0 }), RangeError, "got NaN");
  assertThrows(() => make(1, 1).direction({ x: 0, y: Infinity }), RangeError, "got Infinity");
});
