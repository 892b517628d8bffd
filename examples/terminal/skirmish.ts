// Two lines of soldiers march into each other. Run it with: deno run examples/terminal/skirmish.ts
import { addScaled, component, EntityGrid, prefab, Registry } from "../../mod.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32" });
const Soldier = component("Soldier", { side: "string", hp: "i32" });
const Red = prefab(Velocity.with({ x: 1 }), Soldier.with({ side: "r" }));
const Blue = prefab(Velocity.with({ x: -1 }), Soldier.with({ side: "b" }));

const world = new Registry();
const grid = new EntityGrid(world, Position, { cellSize: 1 });
for (let y = 0; y < 4; y++) {
  for (let rank = 0; rank < 3; rank++) {
    world.spawn(Red, Position.with({ x: 2 * rank + y, y }), Soldier.with({ hp: 1 + y }));
    world.spawn(Blue, Position.with({ x: 36 - 2 * rank + y, y }), Soldier.with({ hp: 4 - y }));
  }
}
const scout = world.query(Soldier).first()!;

function draw(turn: number): void {
  console.log(
    `\nTurn ${turn}: ${world.size} stand. The scout's handle is alive: ${world.isAlive(scout)}`,
  );
  for (let y = 0; y < 4; y++) {
    const cells = Array.from({ length: 42 }, (_, x) => grid.inCell({ x, y })[0]);
    console.log(cells.map((entity) => world.tryGet(entity, Soldier)?.side ?? ".").join(""));
  }
}

for (let turn = 0; turn <= 24; turn++) {
  grid.update();
  // The grid skips an entity from the moment that it dies.
  grid.forEachPair(0.5, (a, b) => {
    const damage = Math.min(world.get(a, Soldier).hp, world.get(b, Soldier).hp);
    for (const soldier of [a, b]) {
      const hp = world.get(soldier, Soldier).hp - damage;
      if (hp > 0) world.set(soldier, Soldier, { hp });
      else world.despawn(soldier);
    }
  });
  if (turn % 8 === 0) draw(turn);
  world.query(Position, Velocity).forEachTable((table) => {
    addScaled(table.get(Position).x, table.get(Velocity).x, 1);
  });
}
