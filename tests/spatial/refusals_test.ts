import { assertEquals, assertThrows } from "@std/assert";
import { SpatialHash } from "../../mod.ts";
import { onBothPaths, range } from "./scene.ts";

const ORIGIN = { x: 0, y: 0 }, RIGHT = { x: 1, y: 0 };

Deno.test("a bad box, size, distance or option is refused, with nothing changed", () => {
  onBothPaths(() => {
    const hash = new SpatialHash({ cellSize: 2 }), ids = range(3000), out = [7];
    const columns = { ids, x: ids, y: ids };
    hash.rebuild(columns);
    const before = hash.inRadius(ORIGIN, Infinity);
    const refuses = (work: () => unknown, text: string, type = RangeError) =>
      assertThrows(work, type, `Cannot ${text}`);
    const order = "expected min <= max on every axis, got (1, 0, 0) and (0, 0, 0)";
    refuses(() => hash.setBox(0, RIGHT, ORIGIN), `set a box: ${order}`);
    refuses(() => hash.inBox(RIGHT, ORIGIN, out), `search a box: ${order}`);
    refuses(() => hash.setBox(0, { ...ORIGIN, z: 1 }, RIGHT), "set a box: expected min <= max");
    refuses(() => hash.setBox(NaN, ORIGIN, RIGHT), "set a box: expected a finite number as id");
    refuses(() => hash.contact(0, NaN), "find a contact: expected a finite number as id");
    for (const bad of [-1, NaN, Infinity]) {
      const size = (name: string) => `expected a finite ${name} of 0 or more, got ${bad}`;
      refuses(() => hash.set(0, RIGHT, bad), `set a body: ${size("radius")}`);
      refuses(() => hash.raycast(ORIGIN, RIGHT, 1, { radius: bad }), `raycast: ${size("radius")}`);
      for (const name of ["radius", "halfX", "halfY", "halfZ"]) {
        for (const at of [0, 2049, 2999]) {
          const rebuild = () => hash.rebuild({ ...columns, [name]: ids.with(at, bad) });
          refuses(rebuild, `rebuild with id ${at}: ${size(name)}`);
        }
      }
      if (bad === Infinity) continue;
      const distance = `expected a distance of 0 or more, got ${bad}`;
      refuses(() => hash.pairs(bad), `list the pairs: ${distance}`);
      refuses(() => hash.inRadius(ORIGIN, bad, out), `search a radius: ${distance}`);
      refuses(() => hash.raycast(ORIGIN, RIGHT, bad), `raycast: ${distance}`);
      const options = { out, maxDistance: bad };
      refuses(() => hash.nearest(ORIGIN, 1, options), `find the nearest: ${distance}`);
    }
    refuses(() => hash.setBox(0, ORIGIN, { x: Infinity, y: 0 }), "set a box");
    refuses(() => hash.rebuild({ ...columns, halfY: ids.with(5, 1e10) }), "rebuild with id 5");
    refuses(
      () => hash.rebuild({ ...columns, halfX: [1] }),
      "rebuild: expected 3000 items in halfX",
    );
    for (
      const [options, text] of [
        [{ out, filter: [1] }, "a function, a query or a Set as filter, got an array"],
        [{ out, filter: null }, "a function, a query or a Set as filter, got null"],
        [{ out: new Float64Array(1) }, "an array as out, got Float64Array"],
        [{ out, filer: new Set() }, "one of out, filter"],
        [new Set(), "an array as out, or an object with out, filter"],
      ] as [never, string][]
    ) {
      refuses(() => hash.inCell(ORIGIN, options), `search: expected ${text}`, TypeError);
      refuses(() => hash.nearest(ORIGIN, 1, options), `search: expected ${text}`, TypeError);
    }
    const typo = () => hash.raycast(ORIGIN, RIGHT, 1, { out } as never);
    refuses(typo, 'raycast: expected one of filter, radius, got "out"', TypeError);
    assertEquals([out, hash.inRadius(ORIGIN, Infinity)], [[7], before]);
    return before;
  });
});

Deno.test("pairs() refuses a million bodies in one spot, and works afterwards", () => {
  const ids = new Float64Array(1e6).map((_, i) => i), zeros = new Float32Array(1e6);
  onBothPaths(() => {
    const hash = new SpatialHash({ cellSize: 1 });
    hash.rebuild({ ids, x: zeros, y: zeros });
    const text = "Cannot list the pairs: there are more than 16777216; use a shorter distance";
    assertThrows(() => hash.pairs(0), RangeError, text);
    assertEquals(hash.size, 1e6);
    hash.rebuild({ ids: [1, 2], x: [0, 0], y: [0, 0] });
    const { a, b } = hash.pairs(0);
    assertEquals([a.length, a[0] + b[0]], [1, 3]);
    return [...a, ...b];
  });
});
