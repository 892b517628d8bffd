// Runs in the page. Each function draws, and returns what it saw.

import {
  AlphaFilter,
  Application,
  Container,
  groupD8,
  Rectangle,
  RenderTexture,
  Texture,
} from "pixi.js";
import { component, Registry, startThreads } from "../../mod.ts";
import { ColumnLayer, type ColumnLayerOptions } from "../../pixi.ts";

const Position = component("Position", { x: "f32", y: "f32" }), Tag = component("Tag");
const Look = component("Look", { size: "f32", tint: "u32" });
const COLUMNS = { size: [Look, "size"], tint: [Look, "tint"] } as const;
const RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff;

/** The box of each plain colour on a canvas, as left, top, width and height. */
function boxesOf(canvas: CanvasImageSource, resolution: number): Record<string, number[]> {
  const width = 200 * resolution, height = 120 * resolution, boxes: Record<string, number[]> = {};
  const context = new OffscreenCanvas(width, height).getContext("2d")!;
  context.drawImage(canvas, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  for (let i = 0; i < width * height; i++) {
    const name = [..."rgb"].filter((_, channel) => data[4 * i + channel] > 127).join("");
    if (name === "") continue;
    const x = i % width, y = Math.floor(i / width), [a, b, c] = boxes[name] ?? [x, y, x + 1];
    boxes[name] = [Math.min(a, x), b, Math.max(c, x + 1), y + 1];
  }
  return Object.fromEntries(
    Object.entries(boxes).map((
      [name, [a, b, c, d]],
    ) => [name, [a, b, c - a, d - b].map((n) => n / resolution)]),
  );
}

async function setUp(
  options: Partial<ColumnLayerOptions>,
  { shared = false, resolution = 1 } = {},
) {
  const app = new Application(), world = new Registry({ shared });
  await app.init({ width: 200, height: 120, resolution, preference: "webgl", autoStart: false });
  const all = { position: Position, texture: Texture.WHITE, ...options };
  const layer = app.stage.addChild(new ColumnLayer(world.query(Position, Look), all));
  const dot = (x: number, y: number, size = 0, tint = 0) =>
    world.spawn(Position.with({ x, y }), Look.with({ size, tint }));
  const see = () => (app.render(), boxesOf(app.canvas, resolution));
  return { app, world, layer, dot, see };
}

export async function moving(resolution: number) {
  const { app, world, layer, dot, see } = await setUp({ size: 10 }, { resolution });
  const entity = dot(30, 20), seen = [see()];
  world.set(entity, Position, { x: 40 });
  seen.push(see());
  layer.position.set(7, 3);
  layer.tint = GREEN;
  seen.push(see());
  app.stage.scale.set(2);
  seen.push(see());
  app.stage.addChild(new Container({ isRenderGroup: true, x: 10, tint: BLUE })).addChild(layer);
  layer.tint = 0xffffff;
  seen.push(see());
  layer.alpha = 0.3;
  return [...seen, see()];
}

export async function tables(shared: boolean) {
  const { world, dot, see } = await setUp(COLUMNS, { shared }), seen = [see()];
  const red = dot(20, 30, 10, RED), green = dot(60, 40, 20, GREEN);
  dot(100, 100, 0, BLUE);
  world.add(green, Tag);
  seen.push(see());
  world.spawnMany(50_000, Position, Look, Tag);
  world.add(dot(150, 90, 4, BLUE), Tag);
  seen.push(see());
  world.query(Tag).despawnAll();
  seen.push(see());
  world.despawn(red);
  world.shrink();
  seen.push(see());
  world.clear();
  dot(10, 10, 2, GREEN);
  return [...seen, see()];
}

/** A frame of a sheet, with red and green above blue and white, on the screen and in a texture. */
export async function picture(onItsSide: boolean) {
  const canvas = new OffscreenCanvas(4, 2), context = canvas.getContext("2d")!;
  (onItsSide ? ["blue", "red", "white", "lime"] : ["red", "lime", "blue", "white"]).forEach(
    (colour, i) => {
      context.fillStyle = colour;
      context.fillRect(2 + i % 2, i >> 1, 1, 1);
    },
  );
  const { source } = Texture.from({ resource: canvas, scaleMode: "nearest" });
  const rotate = onItsSide ? groupD8.S : 0;
  const texture = new Texture({ source, frame: new Rectangle(2, 0, 2, 2), rotate });
  const { app, dot, see } = await setUp({ size: 20, texture });
  const target = RenderTexture.create({ width: 200, height: 120 });
  dot(50, 30);
  const onScreen = see();
  app.renderer.render({ container: app.stage, target });
  return [onScreen, boxesOf(app.renderer.extract.canvas(target) as HTMLCanvasElement, 1)];
}

export async function destroying() {
  const { app, world, layer, dot, see } = await setUp({ size: 10, tint: RED });
  const options = { position: Position, size: 4, tint: BLUE, texture: Texture.WHITE };
  app.stage.addChild(new ColumnLayer(world.query(Position), options));
  dot(30, 20);
  const before = see();
  layer.destroy(true);
  layer.destroy();
  return [before, see()];
}

export async function disc() {
  const { dot, see } = await setUp({ size: 20, tint: RED, texture: undefined });
  dot(30, 20);
  return see();
}

export async function filtered(resolution: number) {
  const { layer, dot, see } = await setUp({ size: 10, tint: RED }, { resolution });
  dot(30, 20);
  layer.boundsArea = new Rectangle(10, 5, 100, 50);
  layer.filters = new AlphaFilter({ alpha: 1, resolution: "inherit" });
  return see();
}

export async function hitAtTheOrigin() {
  const { app, dot, see } = await setUp({});
  dot(30, 20);
  app.stage.eventMode = "static";
  see();
  const { rootBoundary } = app.renderer.events;
  rootBoundary.rootTarget = app.stage;
  return Boolean(rootBoundary.hitTest(0, 0));
}

export async function threads() {
  const { world, dot, see } = await setUp({ size: 10 });
  const entity = dot(30, 20), seen = [see()];
  const { size } = await startThreads(world, { size: 2 });
  world.set(entity, Position, { x: 40 });
  return [size, ...seen, see()];
}
