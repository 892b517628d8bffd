// Uses of the layers' options that were written before `anchor`, `alpha`, `order` and `previous` were added.

import { assertEquals } from "@std/assert";
import { Container } from "pixi.js";
import { component, type Entity, type Query, Registry } from "../../mod.ts";
import {
  ColumnLayer,
  type ColumnLayerOptions,
  EntityLayer,
  type EntityLayerOptions,
} from "../../pixi.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Look = component("Look", { size: "f32" });

function populated(): Query {
  const world = new Registry();
  world.spawn(Position.with({ x: 30, y: 20 }), Look.with({ size: 8 }));
  return world.query(Position, Look);
}

function boxOf(layer: Container): number[] {
  const { x, y, width, height } = layer.getLocalBounds();
  return [x, y, width, height];
}

Deno.test("a ColumnLayer's options can be extended, implemented, spread and mapped", () => {
  interface Named extends ColumnLayerOptions {
    readonly name: string;
  }
  class Dots implements ColumnLayerOptions {
    readonly position = Position;
    readonly size = 8;
  }
  const named: Named = { name: "dots", position: Position, size: [Look, "size"] };
  const { name: _, ...unnamed } = named;
  const rest: Omit<ColumnLayerOptions, "position"> = { size: 8, tint: 0xff0000 };
  const all: ColumnLayerOptions[] = [unnamed, new Dots(), { position: Position, ...rest }];
  const Bound = ColumnLayer.bind(null, populated());
  for (const layer of all.map((options) => new Bound(options))) {
    assertEquals(boxOf(layer), [26, 16, 8, 8]);
  }
});

Deno.test("a subclass of ColumnLayer keeps its own anchor and order, and alpha is the container's", () => {
  class Crowd extends ColumnLayer {
    anchor = "left";
    order = 3;

    constructor(...given: ConstructorParameters<typeof ColumnLayer>) {
      super(...given);
      this.alpha = 0.5;
    }
  }
  const crowd = new Crowd(populated(), { position: Position, size: 8 });
  assertEquals([crowd.anchor, crowd.order, crowd.alpha], ["left", 3, 0.5]);
  assertEquals(boxOf(crowd), [26, 16, 8, 8]);
});

Deno.test("an EntityLayer's callbacks get the arguments that they always got", () => {
  const calls: unknown[][] = [];
  const options: EntityLayerOptions<Container> = {
    position: Position,
    create: (...given: [Entity]) => {
      calls.push(given);
      return new Container();
    },
    update: (...given) => calls.push(given),
    order: (...given) => calls.push(given),
  };
  class Units extends EntityLayer {
    previous = "menu";

    override update(): void {
      super.update();
      this.previous = "game";
    }
  }
  const query = populated();
  const layer = new Units(query, options);
  layer.update();
  const [object] = layer.children;
  assertEquals(calls.map((given) => given.length), [1, 2, 1]);
  assertEquals(calls.map((given) => given.at(-1)), Array(3).fill(query.first()));
  assertEquals([object.x, object.y, layer.previous], [30, 20, "game"]);
});

Deno.test("a between that a program has put on an EntityLayer moves no object", () => {
  const create = () => new Container();
  const plain = new EntityLayer(populated(), { position: Position, create });
  const layer = Object.assign(plain, { between: 0.5 });
  layer.update();
  assertEquals([layer.between, layer.children[0].x], [0.5, 30]);
});
