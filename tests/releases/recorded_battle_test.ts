// A game that was recorded with 2c54570. Its rules use no sum of neighbours, whose order may change.

import { assertEquals } from "@std/assert";
import {
  checksum,
  component,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  random,
  Registry,
  startThreads,
  vec,
  when,
} from "../../mod.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Unit = component("Unit", { team: "u8", hp: "f32", crowd: "f32", target: "entity" });
const Veteran = component("Veteran");

const feel = gridKernel({ unit: Unit }, {}, ({ unit }, _, near) => {
  unit.crowd = near.count();
});
const fight = kernel(
  { p: Position, unit: Unit },
  { all: gridOf({ unit: Unit }), step: "u32" },
  ({ p, unit }, { all, step }) => {
    when(unit.target.isAlive().not().or(random(step).lt(0.1)), () => {
      unit.target = all.near(p, 14).where((other) => other.unit.team.ne(unit.team)).nearest();
    });
    when(unit.target.isAlive(), () => {
      const toward = vec(unit.target.get(Position)).sub(p);
      when(toward.length().lt(2), () => {
        unit.target.addTo(Unit, { hp: random(step).mul(-9).div(unit.crowd.add(1)) });
      }, () => toward.limit(0.7).add(p).storeIn(p));
    }, () => {
      const angle = random(step).mul(6.3);
      vec(angle.cos(), angle.sin()).add(p).storeIn(p);
    });
    return unit.hp.le(0);
  },
);

/** The checksum at the end, and a hash of the order of the rows and of the deaths. */
async function battle(size: number): Promise<number[]> {
  const world = new Registry(), units = world.query(Position, Unit);
  const all = new EntityGrid(world, Position, { cellSize: 3 });
  using _threads = await startThreads(world, { size });
  let born = 0, order = 0;
  const note = (entity: number) => order = Math.imul(order ^ entity, 0x2c1b3c6d) + 1 | 0;
  world.onRemove(Unit, note);
  for (let step = 0; step < 120; step++) {
    for (; world.size < 3000; born++) {
      const at = Position.with({ x: born * 7919 % 1601 / 10, y: born * 613 % 1201 / 10 });
      world.spawn(at, Unit.with({ team: born % 2, hp: 30 }), ...born % 7 === 0 ? [Veteran] : []);
    }
    all.update();
    if (step % 30 === 5) all.sortRows();
    feel.run(all, 3);
    for (const dead of fight.run(units, { all, step })) world.despawn(dead);
  }
  for (const unit of units) note(unit);
  return [born, checksum(world), order];
}

Deno.test("2c54570: a recorded battle replays, on one thread and on two", async () => {
  for (const size of [1, 2]) assertEquals(await battle(size), [10362, 1188096074, 604252705]);
});
