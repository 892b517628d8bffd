import { assertEquals, assertThrows } from "@std/assert";
import {
  component,
  FormatError,
  load,
  type NumericType,
  Registry,
  relation,
  Replica,
  restore,
  snapshot,
} from "../../mod.ts";

const ARRAYS = {
  f32: Float32Array,
  f64: Float64Array,
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
};
const TYPES = Object.keys(ARRAYS) as NumericType[];
// deno-fmt-ignore
const VALUES = [
  0, 1, -1, 127, 128, -129, 255, 256, 32768, -32769, 65536, 2 ** 24 + 1, 2 ** 31, -(2 ** 31), 2 ** 32,
  0.5, 0.1, 1e300, NaN, -Infinity,
];
const Health = (hp: NumericType, sparse = false) => component("Health", { hp }, { sparse });
const holds = (type: NumericType, value: number) => Object.is(ARRAYS[type].of(value)[0], value);

Deno.test("a save opens in any other numeric type exactly if its values fit", () => {
  for (const from of TYPES) {
    for (const value of VALUES.filter((value) => holds(from, value))) {
      const old = new Registry(), Old = Health(from);
      old.spawnMany(3, Old);
      const entity = old.spawn(Old.with({ hp: value }), component("Tag")), bytes = snapshot(old);
      for (const to of TYPES) {
        const world = new Registry(), New = Health(to), own = world.spawn(New.with({ hp: 9 }));
        const open = () => restore(world, bytes, [New, component("Tag")]);
        if (holds(to, value)) {
          open();
          assertEquals(world.get(entity, New).hp, value);
        } else {
          assertThrows(
            open,
            Error,
            `Health.hp (saved as ${from}, now ${to}), which has the value ${value};`,
          );
          assertEquals([world.size, world.get(own, New).hp], [1, 9]);
        }
      }
    }
  }
});

Deno.test("sparse components, links and resources change their numeric type too", () => {
  const save = (values: number[]) => {
    const world = new Registry(), Old = Health("f64", true);
    const entity = world.spawn(Old.with({ hp: values[0] }));
    world.link(entity, relation("Owes", { gold: "f64" }), entity, { gold: values[1] });
    world.resource(Old).hp = values[2];
    return snapshot(world);
  };
  const world = new Registry(), New = Health("u8", true), Debt = relation("Debt", { gold: "u8" });
  const options = { rename: { Owes: "Debt" } };
  for (const values of [[0.5, 2, 3], [1, 0.5, 3], [1, 2, 0.5]]) {
    assertThrows(() => restore(world, save(values), [New, Debt], options), Error, "value 0.5");
  }
  restore(world, save([1, 2, 3]), [New, Debt], options);
  const entity = world.query(New).first()!;
  assertEquals(
    [world.get(entity, New).hp, world.getLink(entity, Debt, entity)!.gold, world.resource(New).hp],
    [1, 2, 3],
  );
});

Deno.test("-0 opens as an integer's 0, and a value that is the same fires no onSet", () => {
  const old = new Registry(), world = new Registry(), New = Health("i32");
  const entity = old.spawn(Health("f32").with({ hp: -0 }));
  let sets = 0;
  world.onSet(New, () => sets++);
  world.spawn(New);
  restore(world, snapshot(old), [New]);
  assertEquals([Object.is(world.get(entity, New).hp, 0), sets], [true, 0]);
});

Deno.test("a replica, and dropUnknown, go by the types alone", () => {
  const old = new Registry(), New = Health("f32");
  const entity = old.spawn(Health("i32").with({ hp: 7 })), bytes = snapshot(old);
  const world = new Registry();
  assertThrows(() => new Replica(world, [New]).apply(bytes), FormatError, "saved as i32, now f32");
  assertEquals(world.get(load(world, bytes, [New]).get(entity)!, New).hp, 7);
  assertEquals(world.get(load(world, bytes, [New], { dropUnknown: true }).get(entity)!, New).hp, 0);
});

Deno.test("a refusal that offers dropUnknown names the retyped fields that it would lose too", () => {
  const old = new Registry();
  old.spawn(Health("i32").with({ hp: 7 }), component("Gone"));
  assertThrows(
    () => restore(new Registry(), snapshot(old), [Health("f32")]),
    Error,
    "to lose it, and with it all values of Health.hp",
  );
});
