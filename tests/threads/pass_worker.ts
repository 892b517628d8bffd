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
  spin(table: Table) {
    for (const { x } = table.get(Position);;) x.fill(Math.random());
  },
});
