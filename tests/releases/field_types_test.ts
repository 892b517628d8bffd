// Uses of the field types, and of the calls that take a name, which compiled against 2c54570.

import { assertEquals } from "@std/assert";
import {
  type Component,
  component,
  type Condition,
  constant,
  type FieldType,
  kernel,
  object,
  Registry,
} from "../../mod.ts";

function bytesOf(type: FieldType): number {
  const kind = typeof type === "string" ? type : type.kind;
  // deno-fmt-ignore
  switch (kind) {
    case "i8": case "u8": case "bool": return 1;
    case "i16": case "u16": return 2;
    case "i32": case "u32": case "f32": return 4;
    case "f64": case "entity": return 8;
    case "string": case "object": return 0;
    default: return kind satisfies never;
  }
}

Deno.test("2c54570: a switch over the types of a schema is complete", () => {
  const Mixed: Component = component("Mixed", { a: "u16", b: object({ transient: true }) });
  const types = Object.values(Mixed.schema);
  assertEquals(types.map(bytesOf), [2, 0]);
  assertEquals(types.map((type) => typeof type === "object" && type.transient), [false, true]);
});

Deno.test("2c54570: constant and select serve as callbacks", () => {
  const Flags = component("Flags", { on: "bool", x: "f32", y: "f32" }), world = new Registry();
  const entity = world.spawn(Flags);
  kernel({ flags: Flags }, {}, ({ flags }) => {
    const [on]: Condition[] = [true].map(constant);
    flags.on = on;
    on.select.bind(on)({ x: 1, y: 2 }, flags).storeIn(flags);
  }).run(world.query(Flags));
  assertEquals(world.get(entity, Flags), { on: true, x: 1, y: 2 });
});

Deno.test("2c54570: constant and select take a value of type any for a number", () => {
  const Flags = component("Flags", { on: "bool", x: "f32", y: "f32" }), world = new Registry();
  const entity = world.spawn(Flags), config = JSON.parse('{ "fast": 3, "slow": 2 }');
  kernel({ flags: Flags }, {}, ({ flags }) => {
    flags.x = constant(config.fast);
    flags.y = flags.on.select(config.fast, config.slow);
  }).run(world.query(Flags));
  assertEquals(world.get(entity, Flags), { on: false, x: 3, y: 2 });
});
