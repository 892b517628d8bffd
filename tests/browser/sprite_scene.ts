// Runs in the page. It draws the same things by a layer and by Sprites, and compares the pixels.

import {
  AlphaFilter,
  Application,
  BlurFilter,
  Bounds,
  Container,
  Culler,
  getLocalBounds,
  Graphics,
  groupD8,
  Rectangle,
  RenderTexture,
  Sprite,
  Texture,
  VERSION,
} from "pixi.js";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, Registry } from "../../mod.ts";
import { ColumnLayer, EntityLayer } from "../../pixi.ts";

export const version = VERSION;

const WIDTH = 240, HEIGHT = 160;
const Position = component("Position", { x: "f32", y: "f32" });
const Previous = component("Previous", Position.schema), Tag = component("Tag");
// deno-fmt-ignore
const Look = component("Look", {
  size: "f32", angle: "f32", tint: "u32", frame: "i32", u8: "u8", i8: "i8", u16: "u16", i16: "i16",
  u32: "u32", wide: "f64", on: "bool",
});

/** Frames of a smooth, uneven and partly clear atlas: square, wide, tall, trimmed, on its side, thin. */
function atlas(options = {}): Texture[] {
  const canvas = new OffscreenCanvas(128, 64), context = canvas.getContext("2d")!;
  const image = context.createImageData(128, 64);
  for (let i = 0; i < 128 * 64; i++) {
    const x = i % 128, y = i >> 7;
    const wave = (n: number) => 150 + 100 * Math.sin(n);
    image.data.set([wave(x / 4), wave(y / 3), wave((x + y) / 7), wave((x - y) / 9) + 30], 4 * i);
  }
  context.putImageData(image, 0, 0);
  const { source } = Texture.from({ resource: canvas, ...options });
  const box = (...sides: number[]) => new Rectangle(...sides);
  return [
    { frame: box(1, 1, 16, 16) },
    { frame: box(20, 2, 30, 10) },
    { frame: box(54, 4, 8, 24) },
    { frame: box(66, 3, 12, 9), orig: box(0, 0, 24, 20), trim: box(10, 2, 12, 9) },
    {
      frame: box(90, 5, 10, 18),
      orig: box(0, 0, 26, 14),
      trim: box(1, 3, 18, 10),
      rotate: groupD8.S,
    },
    { frame: box(2, 40, 100, 4) },
  ].map((part) => new Texture({ source, ...part }));
}

interface Case {
  /** Of the application, the atlas and the layer. */
  app?: object;
  source?: object;
  options?: (textures: Texture[]) => object;
  textures?: (textures: Texture[]) => Texture[];
  count?: number;
  /** Changes the fields of each entity. */
  each?: (fields: Record<string, number>, index: number) => void;
  between?: number;
  /** Done to the layer and to the container of Sprites alike. */
  arrange?: (layer: Container, parent: Container, app: Application) => void;
  /** The entities move after a first render, and this is called. */
  after?: (layer: Container, parent: Container, app: Application) => void;
  /** What to read the pixels of, if not the screen. */
  target?: (layer: Container, app: Application) => Texture;
}

const stout = (textures: Texture[]) => textures.slice(0, 5);
const oneTexture = (all: Texture[]) => ({ textures: undefined, frame: undefined, texture: all[3] });
const cull = (layer: Container, _: Container, app: Application) => {
  layer.cullable = true;
  Culler.shared.cull(app.stage, app.screen, false);
};

const CASES: Record<string, Case> = {
  "turning frames, over every edge": {},
  "at twice the resolution": { app: { resolution: 2 } },
  "in WebGL 1": { app: { preferWebGLVersion: 1 }, options: oneTexture },
  "each at its own width": { options: () => ({ size: undefined }) },
  "one size, turn and tint": { options: () => ({ size: 21, rotation: 0.7, tint: 0x80ffc0 }) },
  "one trimmed texture": { options: oneTexture },
  "angles of many turns": { each: (fields) => fields.angle += 900 },
  "between two positions": { options: () => ({ previous: Previous }), between: 0.25 },
  "frames that do not exist": {
    each: (fields, i) => fields.frame = [5, -1, 2 ** 31 - 1, 256, 0, 4][i % 6],
  },
  "sizes and places that draw nothing": {
    each: (fields, i) =>
      Object.assign(fields, [{ size: 0 }, { size: -9 }, { size: NaN }, { x: NaN }, {}][i % 5]),
  },
  "700 frames": {
    textures: (textures) => Array.from({ length: 700 }, (_, i) => textures[i % 5]),
    each: (fields, i) => fields.frame = 699 - 17 * i,
  },
  ...Object.fromEntries(["u8", "i8", "u16", "i16", "u32"].map((name) => [
    `frames in a ${name}`,
    {
      options: () => ({ frame: [Look, name] }),
      each: (fields, i) => fields[name] = i % 7,
    } satisfies Case,
  ])),
  "a picture wider than any point": { count: 3, each: (fields) => fields.size = 9000 },
  "long thin pictures": {
    textures: (textures) => [textures[5]],
    each: (fields) => Object.assign(fields, { frame: 0, size: 150 }),
  },
  "single pixels, on the edges of pixels": {
    options: () => ({ size: 1, rotation: 0, textures: [Texture.WHITE] }),
    each: (fields, i) => Object.assign(fields, { x: 5 * i + 3, y: 3 * i + 2, frame: 0 }),
  },
  "straight alpha": { source: { alphaMode: "no-premultiply-alpha" } },
  "added light": { arrange: (layer) => Object.assign(layer, { blendMode: "add", alpha: 0.6 }) },
  "mirrored": { arrange: (layer) => layer.updateTransform({ scaleX: -1, x: WIDTH }) },
  "stretched, skewed and turned": {
    arrange: (layer, parent) => {
      layer.updateTransform({ scaleX: 1.8, scaleY: 0.6, skewX: 0.3 });
      parent.updateTransform({ rotation: 0.4, x: 30, y: -20 });
    },
  },
  "in a tinted render group": {
    arrange: (_, parent) => Object.assign(parent, { isRenderGroup: true, tint: 0xff8040, x: 9 }),
  },
  "under a sprite mask": {
    arrange: (layer, parent) => {
      const mask = { texture: Texture.WHITE, x: 40, y: 30, width: 130, height: 90 };
      layer.mask = parent.addChild(new Sprite(mask));
    },
  },
  "under a drawn mask": {
    arrange: (layer, parent) => {
      layer.mask = parent.addChild(new Graphics().circle(100, 80, 60).fill(0xffffff));
    },
  },
  "culled, and back in view": {
    each: (fields) => fields.x -= 1000,
    arrange: (...given) => cull(...given),
    after: (layer, parent, app) => (parent.x = 1000, cull(layer, parent, app)),
  },
  "cached": { arrange: (layer) => layer.cacheAsTexture(true) },
  "cached in a parent, and again after a move": {
    count: 4,
    arrange: (_, parent) => parent.cacheAsTexture(true),
    after: (_, parent) => parent.updateCacheTexture(),
  },
  "filtered": { arrange: (layer) => layer.filters = [new BlurFilter({ strength: 2 })] },
  "under a parent's filter": {
    app: { resolution: 2 },
    count: 5,
    arrange: (_, parent) => parent.filters = [new AlphaFilter({ alpha: 0.8 })],
  },
  "as a generated texture": { target: (layer, app) => app.renderer.generateTexture(layer) },
};

/** What an `EntityLayer` has to get right by itself. The rest is its Sprites' business. */
const ENTITY_CASES = Object.keys(CASES).filter((name) => /cache|generated|culled|mask/.test(name));

export const names = { columns: Object.keys(CASES), entities: ENTITY_CASES };

const apps = new Map<string, Application>();

async function appFor(options: object = {}): Promise<Application> {
  const key = JSON.stringify(options), app = apps.get(key) ?? new Application();
  const size = { width: WIDTH, height: HEIGHT };
  if (!apps.has(key)) {
    await app.init({ ...size, preference: "webgl", autoStart: false, ...options });
  }
  apps.set(key, app);
  return app;
}

function populate({ count = 40, each }: Case): Registry {
  const world = new Registry(), random = seeded(7);
  for (let i = 0; i < count; i++) {
    const margin = count < 10 ? -50 : 12;
    const fields = {
      x: (WIDTH + 2 * margin) * random() - margin,
      y: (HEIGHT + 2 * margin) * random() - margin,
      size: 12 + 30 * random(),
      angle: 14 * random() - 7,
      tint: Math.floor(0xffffff * random()) | 0x606060,
      frame: i % 5,
    };
    each?.(fields, i);
    const { x, y, ...look } = fields, before = Previous.with({ x: x - 20 * random(), y: y + 9 });
    world.spawn(Position.with({ x, y }), before, Look.with(look), ...i % 3 ? [] : [Tag]);
  }
  return world;
}

async function draw(kind: "columns" | "entities" | "sprites", test: Case) {
  const app = await appFor(test.app), world = populate(test);
  const query = world.query(Position, Previous, Look), frames = atlas(test.source);
  // deno-lint-ignore no-explicit-any
  const options: any = {
    position: Position,
    size: [Look, "size"],
    rotation: [Look, "angle"],
    tint: [Look, "tint"],
    frame: [Look, "frame"],
    textures: (test.textures ?? stout)(frames),
    ...test.options?.(frames),
  };
  const dress = (sprite: Sprite, entity: Entity) => {
    const look: Record<string, unknown> = world.get(entity, Look);
    const of = (option: number | [unknown, string]) =>
      (Array.isArray(option) ? look[option[1]] : option) as number;
    const to = world.get(entity, Position), from = world.get(entity, options.previous ?? Position);
    const share = test.between ?? 1,
      texture = options.texture ?? options.textures[of(options.frame)];
    const size = of(options.size) ?? texture?.width;
    sprite.visible = texture !== undefined && size > 0 && !isNaN(to.x);
    if (!sprite.visible) return sprite;
    Object.assign(sprite, { texture, rotation: of(options.rotation), tint: of(options.tint) });
    sprite.anchor.set(0.5);
    sprite.scale.set(size / texture.width);
    sprite.position.set(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
    return sprite;
  };
  const rows = [...query], order = (entity: Entity) => rows.indexOf(entity);
  const layer = kind === "columns"
    ? Object.assign(new ColumnLayer(query, options), { between: test.between ?? 1 })
    : kind === "entities"
    ? new EntityLayer(query, {
      position: Position,
      create: () => new Sprite(),
      update: dress,
      order,
    })
    : new Container({ children: rows.map((entity) => dress(new Sprite(), entity)) });
  const parent = app.stage.addChild(new Container({ children: [layer] }));
  test.arrange?.(layer, parent, app);
  if (test.after !== undefined) {
    app.render();
    query.each([Position], (position) => void (position.x += 35));
    if (kind === "sprites") rows.forEach((entity, i) => dress(layer.getChildAt(i), entity));
    test.after(layer, parent, app);
  }
  const canvas = test.target
    ? app.renderer.extract.canvas(test.target(layer, app)) as HTMLCanvasElement
    : (app.render(), app.canvas);
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d")!;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(canvas, 0, 0);
  const { x, y, width, height } = getLocalBounds(layer, new Bounds());
  const error = (app.renderer as unknown as { gl: WebGLRenderingContext }).gl.getError();
  parent.removeFromParent();
  layer.mask = null;
  layer.destroy();
  const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
  return { data, bounds: [x, y, width, height], error };
}

/** The pixels that the Sprites light, how many the layer gets wrong, and how far its bounds are off. */
export async function compare(kind: "columns" | "entities", name: string) {
  const ours = await draw(kind, CASES[name]), sprites = await draw("sprites", CASES[name]);
  let lit = 0, wrong = 0;
  for (let i = 0; i < sprites.data.length; i += 4) {
    const channels = [i, i + 1, i + 2];
    lit += +channels.some((at) => sprites.data[at] > 24);
    wrong += +channels.some((at) => !(Math.abs(sprites.data[at] - ours.data[at]) <= 12));
  }
  const off = Math.max(...ours.bounds.map((side, i) => Math.abs(side - sprites.bounds[i])));
  return { lit, wrong, off, error: ours.error };
}

/** The message of each refusal. */
export function refusals(): string[] {
  const query = new Registry().query(Position, Look), textures = atlas(), frame = [Look, "u8"];
  const mixed = new Registry().query(Position, component("Slow", {}, { sparse: true }));
  const gone = atlas()[0];
  gone.destroy();
  const attempt = (action: () => unknown) => {
    try {
      return action(), "accepted";
    } catch (error) {
      return String(error).replace("Cannot make a ColumnLayer: ", "");
    }
  };
  const layer = new ColumnLayer(query, { position: Position });
  return [
    { textures: [textures[0], textures[1], atlas()[0]], frame },
    { textures, frame: [Look, "angle"] },
    { textures, frame: [Look, "on"] },
    { textures },
    { frame },
    { textures: [], frame },
    { textures: [textures[0], "hero.png"], frame },
    { textures, frame, texture: textures[0] },
    { texture: gone },
    { rotation: [Look, "wide"] },
    { rotation: NaN },
    { previous: Look },
    { previous: Previous },
  ].map((options) =>
    attempt(() => new ColumnLayer(query, { position: Position, ...options as object }))
  )
    .concat(
      attempt(() => layer.between = NaN),
      String(layer.between),
      attempt(() => new ColumnLayer(mixed, { position: Position })),
    );
}

/** What a render of `textures` throws in WebGL 1. */
export function inWebGL1(): Promise<string> {
  return draw("columns", { app: { preferWebGLVersion: 1, hello: false } }).then(() => "", String);
}

/** The calls of an `EntityLayer`'s `update` in each of some frames, and its objects after each. */
export async function hiding() {
  const app = await appFor(), world = populate({ count: 3 });
  let calls = 0;
  const options = { position: Position, create: () => new Sprite(), update: () => void calls++ };
  const layer = new EntityLayer(world.query(Position), options);
  const parent = app.stage.addChild(new Container({ children: [layer] }));
  const seen = [
    () => {},
    () => layer.visible = false,
    () => world.query(Tag).despawnAll(),
    () => (layer.visible = true, parent.renderable = false),
    () => parent.renderable = true,
    () => (layer.filters = [new AlphaFilter()], layer.getBounds(), parent.width),
  ].map((change) => {
    calls = 0;
    change();
    app.render();
    return [calls, layer.children.length];
  });
  parent.destroy({ children: true });
  return seen;
}

/** The width and height of a disc of 20 in a stretched layer, and the pixels that far discs light. */
export async function discs() {
  const app = await appFor(), world = new Registry();
  const layer = new ColumnLayer(world.query(Position), { position: Position, size: 20 });
  const lit = () => {
    app.render();
    const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d")!;
    context.drawImage(app.canvas, 0, 0);
    const { data } = context.getImageData(0, 0, WIDTH, HEIGHT);
    return Array.from({ length: WIDTH * HEIGHT }, (_, i) => i).filter((i) => data[4 * i] > 127);
  };
  const extent = (values: number[]) => new Set(values).size;
  const entity = world.spawn(Position.with({ x: 40, y: 40 }));
  app.stage.addChild(layer).scale.set(3, 1);
  const stretched = [extent(lit().map((i) => i % WIDTH)), extent(lit().map((i) => i / WIDTH | 0))];
  layer.scale.set(200);
  world.set(entity, Position, { x: -5, y: 0 });
  const huge = lit().length;
  layer.scale.set(0.001);
  world.set(entity, Position, { x: 50_500, y: 50_500 });
  const tiny = lit().length;
  layer.destroy();
  return { stretched, huge, tiny };
}

/** The objects of a new `EntityLayer` after its sizes are read, and after it is rendered by hand. */
export async function asking() {
  const app = await appFor(), world = populate({ count: 3 });
  const create = () => (app.stage.getBounds(), new Sprite());
  const layer = app.stage.addChild(
    new EntityLayer(world.query(Position), { position: Position, create }),
  );
  void [app.stage.width, layer.height];
  const before = layer.children.length;
  layer.renderable = false;
  app.renderer.render({ container: layer, target: RenderTexture.create({ width: 9, height: 9 }) });
  const after = layer.children.length;
  layer.destroy();
  return [before, after];
}

/** The left of an empty layer with a black child, then the red of an entity over it, near and far. */
export async function background() {
  const app = await appFor(), world = new Registry();
  const options = { position: Position, size: 6, texture: Texture.WHITE };
  const layer = app.stage.addChild(new ColumnLayer(world.query(Position), options));
  layer.addChild(new Sprite({ texture: Texture.WHITE, x: 100, width: 50, height: 50, tint: 0 }));
  const { left } = layer.getBounds();
  world.spawn(Position.with({ x: 120, y: 20 }));
  const redAt = (x: number, y: number) => {
    app.render();
    const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d")!;
    context.drawImage(app.canvas, 0, 0);
    return context.getImageData(x, y, 1, 1).data[0];
  };
  const onTop = redAt(120, 20);
  layer.scale.set(0.01);
  const far = redAt(1, 0);
  layer.destroy({ children: true });
  return { left, onTop, far };
}
