// Uses of the overloads that 2c54570 had for `clone` and `near.sum`, as in `calls_as_callbacks_test.ts`.

import { assertEquals } from "@std/assert";
import {
  component,
  type Entity,
  EntityGrid,
  type F32,
  gridKernel,
  type KernelFields,
  type Near,
  Registry,
  type Vec,
  vec,
  type VecLike,
} from "../../mod.ts";

const A = component("A", { x: "f32", y: "f32" });
const Sum = component("Sum", A.schema);

type Other = KernelFields<{ a: typeof A }>;

interface Sums {
  sum(each: (other: Other) => F32 | number): F32;
  sum(each: (other: Other) => VecLike): Vec;
}

/** What the first of three neighbours finds. The other two are at (2, 1) and (3, 1). */
function found(by: (near: Near<{ a: typeof A }>) => Vec): number[] {
  const world = new Registry();
  const [entity] = [1, 2, 3].map((x) => world.spawn(A.with({ x, y: 1 }), Sum));
  const grid = new EntityGrid(world, A, { cellSize: 4 });
  grid.update();
  gridKernel({ a: A, sum: Sum }, {}, ({ sum }, _, near) => by(near).storeIn(sum)).run(grid, 4, {});
  return Object.values(world.get(entity, Sum));
}

Deno.test("2c54570: near.sum of a vector is a Vec, however it is called", () => {
  const place = (other: Other) => other.a;
  const ofAny = <T extends VecLike>(near: Near<{ a: typeof A }>, each: (other: Other) => T): Vec =>
    near.sum(each);
  const ofPair = <T extends F32>(near: Near<{ a: typeof A }>, each: (other: Other) => T): Vec =>
    near.sum((other) => ({ x: each(other), y: 1 }));
  const byOverloads = (sums: Sums) => vec(sums.sum(place).x, sums.sum(() => 1));
  assertEquals(found((near) => [place].map(near.sum, near)[0]), [5, 2]);
  assertEquals(found((near) => near.sum.call(near, place)), [5, 2]);
  assertEquals(found((near) => ofAny(near, place)), [5, 2]);
  assertEquals(found((near) => ofPair(near, (other) => other.a.x)), [5, 2]);
  assertEquals(found(byOverloads), [5, 2]);
  for (const [isFixed, expected] of [[true, [2, 4]], [false, [5, 2]]] as const) {
    const either = (other: Other) => isFixed ? { x: 1, y: 2 } : other.a;
    assertEquals(found((near) => near.sum(either)), [...expected]);
  }
});

Deno.test("2c54570: a subclass overrides both overloads of clone", () => {
  type Options = { readonly deep?: boolean | undefined };
  class World extends Registry {
    override clone(entity: Entity, index: number): Entity;
    override clone(entity: Entity, options?: Options): Entity;
    override clone(entity: Entity, given?: Options | number): Entity {
      return typeof given === "number" ? super.clone(entity, given) : super.clone(entity, given);
    }
  }
  const world = new World();
  const [copy] = [world.spawn(A.with({ x: 4 }))].map(world.clone, world);
  assertEquals([world.size, world.get(copy, A).x], [2, 4]);
});
