import { assert, assertEquals } from "@std/assert";
import { component, kernel, type QueryTerms, Registry } from "../../mod.ts";
import { Burning, Frozen, Label } from "../support/components.ts";
import { PATHS, runBy } from "../support/paths.ts";

for (const path of PATHS) {
  Deno.test(`a kernel by ${path} writes just the matches of sparse terms, and reports them in order`, () => {
    for (const mask of [0, 1, 2, 3]) {
      const Body = component("Body", { x: "f32", hits: "u8", lit: "bool", note: "string" }, {
        sparse: mask % 2 === 1,
      });
      const Push = component("Push", { by: "i16" }, { sparse: mask > 1 });
      const system = kernel({ body: Body, push: Push }, {}, ({ body, push }) => {
        body.x = body.x.add(push.by.toF32());
        body.hits = body.hits.add(1);
        body.lit = push.by.gt(0);
        return push.by.gt(0);
      });
      const shapes: QueryTerms[] = [
        { all: [Body, Push] },
        { all: [Body, Push, Burning] },
        { all: [Body, Push], none: [Burning] },
        { all: [Body, Push], any: [Burning, Frozen] },
      ];
      for (const count of [300, 0, 5]) {
        const world = new Registry();
        const entities = Array.from({ length: count }, (_, i) => {
          const entity = world.spawn(Body.with({ x: i, note: `${i}` }), i % 3 ? Label : Frozen);
          if (i % 7 !== 3) world.add(entity, Push.with({ by: i % 5 - 2 }));
          if (i % 37 === 0) world.add(entity, Burning);
          return entity;
        });
        for (const query of shapes.map((terms) => world.query(terms))) {
          const expected = entities.map((entity) => {
            const body = world.get(entity, Body), by = world.tryGet(entity, Push)?.by ?? 0;
            return query.has(entity)
              ? { ...body, x: body.x + by, hits: body.hits + 1, lit: by > 0 }
              : body;
          });
          const hits = count === 0 ? system.run(query) : runBy(path, system, query, {});
          assertEquals(hits, [...query].filter((entity) => world.get(entity, Push).by > 0));
          assertEquals(entities.map((entity) => world.get(entity, Body)), expected);
        }
      }
    }
  });

  Deno.test(`a kernel by ${path} runs on a sparse component alone, also inside each()`, () => {
    const Fuse = component("Fuse", { left: "f32" }, { sparse: true }), world = new Registry();
    const burn = kernel({ fuse: Fuse }, {}, ({ fuse }) => void (fuse.left = fuse.left.sub(1)));
    const lit = world.spawnMany(3, Fuse, Burning), rest = world.spawnMany(40, Fuse, Frozen);
    const seen: number[] = [];
    world.query(Fuse, Burning).each([Fuse], (fuse) => {
      runBy(path, burn, world.query(Fuse), {});
      runBy(path, burn, world.query(Fuse, Frozen), {});
      seen.push(fuse.left);
    });
    assertEquals(seen, [-1, -2, -3]);
    assert([...lit].every((entity) => world.get(entity, Fuse).left === -3));
    assert([...rest].every((entity) => world.get(entity, Fuse).left === -6));
  });
}
