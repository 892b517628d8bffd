import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { addScaled, clamp, offset, Registry, scale } from "../../mod.ts";
import { modulesOf } from "../../scripts/build_kernels.ts";
import { Position } from "../support/components.ts";
import { inNewProcess } from "../support/process.ts";
import { check } from "../support/property.ts";

Deno.test("another assembler reads the encoder's module as the column kernels", async () => {
  const [text] = await modulesOf(() => scale(new Float32Array(4096), 1));
  for (const word of ['"addScaled"', '"scale"', '"offset"', '"clamp"', "f32x4.mul", "f32x4.pmin"]) {
    assert(text.includes(word), word);
  }
});

Deno.test("kernels compute in float32 on any Float32Array", () => {
  const x = Float32Array.of(1, 2, NaN, -4);
  addScaled(x, Float32Array.of(10, 20, 30, 40), 0.5);
  scale(x, 2);
  offset(x, -20);
  clamp(x, -5, 10);
  assertEquals([...x], [-5, 4, NaN, 10]);
});

Deno.test("kernels refuse bad arguments and change nothing", () => {
  const x = Float32Array.of(1, 2);
  assertThrows(() => addScaled(x, new Float32Array(3), 1), RangeError, "got 2 and 3");
  assertThrows(() => addScaled(x, new Float64Array(2) as never, 1), TypeError, "Float64Array");
  assertThrows(() => scale(x, undefined!), TypeError, "factor to be a number, got undefined");
  assertThrows(() => offset([1] as never, 1), TypeError, "target to be a Float32Array");
  assertThrows(() => clamp(x, 1, 0), RangeError, "min <= max");
  assertThrows(() => clamp(x, NaN, 0), RangeError, "min <= max");
  assertEquals([...x], [1, 2]);
});

Deno.test("SIMD and the scalar twin give the same bits, on any range of a column", () => {
  const world = new Registry();
  world.spawnMany(5000, Position);
  assertEquals(world.stats().simdTables, 1);
  const float = fc.oneof(fc.float(), fc.float({ min: -9, max: 9 }), fc.constantFrom(0, -0));
  const factor = fc.oneof(fc.double({ noNaN: true }), fc.integer().map((n) => n / 1e8));
  const start = fc.integer({ min: 0, max: 20 }), length = fc.integer({ min: 0, max: 180 });
  const values = fc.array(float, { minLength: 400, maxLength: 400 });
  world.query(Position).forEachTable((table) => {
    check(fc.property(values, factor, factor, start, start, length, (all, a, b, i, j, n) => {
      const [column, plain] = [table.get(Position).x.subarray(0, 400), new Float32Array(400)];
      const kernels = [
        (x: Float32Array) => addScaled(x.subarray(i, i + n), x.subarray(200 + j, 200 + j + n), a),
        (x: Float32Array) => addScaled(x.subarray(i, i + n), x.subarray(j, j + n), a),
        (x: Float32Array) => scale(x.subarray(i, i + n), a),
        (x: Float32Array) => offset(x.subarray(i, i + n), a),
        (x: Float32Array) => clamp(x.subarray(i, i + n), Math.min(a, b), Math.max(a, b)),
      ];
      for (const kernel of kernels) {
        for (const x of [column, plain]) {
          x.set(all);
          kernel(x);
        }
        assert(column.every((value, k) => Object.is(value, plain[k])), `${kernel}`);
      }
    }));
  });
});

/** Uses each kernel on a large table and a small one, and reports the WebAssembly calls. */
function useKernels(prelude: string) {
  const countCalls = `globalThis.calls = [];
    if (globalThis.WebAssembly) WebAssembly.Instance = class extends WebAssembly.Instance {
      get exports() {
        return Object.fromEntries(Object.entries(super.exports).map(([name, kernel]) =>
          [name, (...args) => (calls.push(name + " " + args[1]), kernel(...args))]));
      }
    }`;
  return inNewProcess(({ addScaled, clamp, component, offset, Registry, scale }) => {
    const Body = component("Body", { x: "f32", v: "f32" }), world = new Registry();
    world.spawnMany(10_003, Body.with({ x: 1, v: 4 }));
    world.spawnMany(100, Body.with({ x: 1, v: 4 }), component("Few"));
    const values = new Set<number>();
    world.query(Body).forEachTable((table) => {
      const { x, v } = table.get(Body);
      addScaled(x, v, 0.5);
      scale(x, 2);
      offset(x, 1);
      clamp(v, 0, 3);
      for (const value of [...x, ...v]) values.add(value);
    });
    const calls: string[] = Reflect.get(globalThis, "calls");
    return { values: [...values], simdTables: world.stats().simdTables, calls };
  }, { prelude: `${prelude};${countCalls}` });
}

Deno.test("kernels run as WebAssembly on a large table and on a small one", async () => {
  const calls = ["addScaled 40000", "scale 40000", "offset 40000", "clamp 40000"];
  calls.push(...calls.map((call) => call.replace("40000", "384")));
  assertEquals(await useKernels(""), { values: [7, 3], simdTables: 2, calls });
});

const REFUSALS = {
  "is missing": "delete globalThis.WebAssembly",
  "may not compile": "WebAssembly.Module = function () { throw new EvalError('policy') }",
  "memory is refused": "WebAssembly.Memory = function () { throw new RangeError('no memory') }",
};
for (const [name, prelude] of Object.entries(REFUSALS)) {
  Deno.test(`kernels fall back when WebAssembly ${name}`, async () => {
    assertEquals(await useKernels(prelude), { values: [7, 3], simdTables: 0, calls: [] });
  });
}

Deno.test("one table's growth leaves another's columns as they are", () => {
  const world = new Registry(), other = new Registry();
  world.spawnMany(5000, Position.with({ x: 1 }));
  world.query(Position).forEachTable((table) => {
    const { x } = table.get(Position);
    for (let i = 0; i < 4; i++) other.spawnMany(50_000, Position);
    scale(x, 3);
    assertEquals([x.length, x[0], x[4999]], [5000, 3, 3]);
  });
});
