// Runs in the page. It reads off the screen the order in which a layer has drawn its entities.

import { Application, Rectangle, Texture } from "pixi.js";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, type NumericType, Registry } from "../../mod.ts";
import { ColumnLayer } from "../../pixi.ts";

const WIDTH = 2048;
const Tag = component("Tag");
const Other = component("Other");
const app = new Application();
const started = app.init({ width: WIDTH, height: 1, preference: "webgl", autoStart: false });

type Depths = (random: () => number) => number;

const among = (...all: number[]): Depths => (random) => all[Math.floor(random() * all.length)];
const anyInteger: Depths = (random) => Math.floor(2 ** 32 * random());
const eitherSign = among(-1, 1);

const DEPTHS: Record<string, [NumericType, Depths]> = {
  "spread evenly": ["f32", (random) => 700 * random() - 200],
  "all equal": ["f32", () => 3],
  "in a few ranks": ["u8", among(0, 1, 200)],
  "zeros, NaN and infinities": ["f32", among(0, -0, NaN, Infinity, -Infinity, 1, -1)],
  "a crowd and an outlier": ["f32", (random) => random() < 0.02 ? -Infinity : random()],
  "too close for an f32": ["f64", (random) => 1 + 1e-12 * random()],
  "of every magnitude": ["f64", (random) => eitherSign(random) * 2 ** (2100 * random() - 1075)],
  "near the greatest": ["f64", (random) => (2 * random() - 1) * Number.MAX_VALUE],
  "near the least": ["f64", (random) => Math.round(9 * random() - 4) * Number.MIN_VALUE],
  "u32s too close for an f32": ["u32", (random) => 2 ** 32 - 1 - Math.floor(50 * random())],
  ...Object.fromEntries(
    ["i8", "u8", "i16", "u16", "i32", "u32"].map((type) => [`any ${type}`, [type, anyInteger]]),
  ),
};

export const names = Object.keys(DEPTHS);

/**
 * For each frame of a changing world: its number of entities, and how many pixels are wrong. The entity
 * that should be drawn nth covers pixels n and n + 1, so each pixel shows which of two was the later.
 */
export async function misdrawn(name: string, sparse: boolean): Promise<number[][]> {
  await started;
  const [type, depthOf] = DEPTHS[name];
  const Unit = component("Unit", { x: "f32", y: "f32", tint: "u32", depth: type }, { sparse });
  const world = new Registry();
  const query = world.query(Unit);
  const random = seeded(5);
  const texture = new Texture({ source: Texture.WHITE.source, orig: new Rectangle(0, 0, 2, 1) });
  const layer = new ColumnLayer(query, {
    position: Unit,
    anchor: { x: 0, y: 0 },
    size: 2,
    texture,
    tint: [Unit, "tint"],
    order: [Unit, "depth"],
  });
  const depth = (entity: Entity): number => world.get(entity, Unit).depth || 0;

  const frames = [5, 300, 2000, 1900, 14, 0, 1, 600].map((count) => {
    for (const entity of query) {
      if (query.size > count || random() < 0.3) world.despawn(entity);
    }
    while (query.size < count) world.spawn(Unit, [Tag, Other][Math.floor(2 * random())]);
    query.each([Unit], (unit) => void (unit.depth = depthOf(random)));
    const expected = [...query].sort((a, b) => depth(a) - depth(b) || a - b);
    expected.forEach((entity, x) => world.set(entity, Unit, { x, tint: x + 1 }));
    app.renderer.render(layer);
    const tintAt = (x: number): number => x > count ? 0 : Math.min(x + 1, count);
    return [query.size, tints().filter((tint, x) => tint !== tintAt(x)).length];
  });
  layer.destroy();
  return frames;
}

function tints(): number[] {
  const context = new OffscreenCanvas(WIDTH, 1).getContext("2d")!;
  context.drawImage(app.canvas, 0, 0);
  const { data } = context.getImageData(0, 0, WIDTH, 1);
  return Array.from({ length: WIDTH }, (_, x) => data[4 * x + 1] << 8 | data[4 * x + 2]);
}
