import { addScaled, offset, servePasses, type Table } from "../../mod.ts";
import { Everything, Health, Label, Poison, Position, Velocity } from "../support/components.ts";

export const passes = servePasses({
  move(table: Table, dt: number) {
    addScaled(table.get(Position).x, table.get(Velocity).x, dt);
    if (!table.has(Everything)) return;
    const { entity, u8, i16 } = table.get(Everything);
    for (let i = 0; i < table.length; i++) i16[i] = -++u8[i], entity[i] = table.entities[i];
  },
  shift(table: Table, by: { x: number }) {
    offset(table.get(Position).x, by.x);
  },
  weaken(table: Table) {
    offset(table.get(Poison).dose, -1);
  },
  ask(table: Table) {
    void [table.has(Position), table.has(Poison)];
  },
  later: () => Promise.reject(new Error("too late")),
  fail() {
    throw new RangeError("out of fuel");
  },
  read(table: Table, what: "text" | "hp") {
    void (what === "hp" ? table.get(Health).hp : table.get(Label).text);
  },
  scatter(table: Table) {
    const { x } = table.get(Position);
    for (let turn = 0; turn < 2000; turn++) x.fill(turn % 2 === 0 ? 1e6 : 0);
  },
  spin(table: Table) {
    for (const { x } = table.get(Position);;) x.fill(Math.random());
  },
});
