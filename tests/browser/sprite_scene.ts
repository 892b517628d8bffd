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
  type WebGLRenderer,
} from "pixi.js";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, oneOf, Registry } from "../../mod.ts";
import { ColumnLayer, EntityLayer } from "../../pixi.ts";
import { whileLost } from "./sprite_context.ts";

export const version = VERSION;

const WIDTH = 240, HEIGHT = 160;
const Position = component("Position", { x: "f32", y: "f32" });
const Previous = component("Previous", Position.schema), Tag = component("Tag");
const POSE = oneOf("square", "wide", "tall");
// deno-fmt-ignore
const Look = component("Look", {
  size: "f32", angle: "f32", tint: "u32", frame: "i32", u8: "u8", i8: "i8", u16: "u16", i16: "i16",
  u32: "u32", wide: "f64", on: "bool", alpha: "f32", pose: POSE,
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
  /** An `EntityLayer` is given `previous`, and its `update` leaves the position alone. */
  isPlacedByLayer?: boolean;
  /** Done to the layer and to the container of Sprites alike. */
  arrange?: (layer: Container, parent: Container, app: Application) => void;
  /** The entities move after a first render, and this is called. */
  after?: (layer: Container, parent: Container, app: Application) => void;
  /** The layer's context is lost for a render: its first one, or one after it has been drawn. */
  loss?: "first" | "later";
  /** What to read the pixels of, if not the screen. */
  target?: (layer: Container, app: Application) => Texture;
}

const stout = (textures: Texture[]) => textures.slice(0, 5);
const oneTexture = (all: Texture[]) => ({ textures: undefined, frame: undefined, texture: all[3] });
const cull = (layer: Container, _: Container, app: Application) => {
  layer.cullable = true;
  Culler.shared.cull(app.stage, app.screen, false);
};

const FEET = { x: 0.5, y: 1 };
const ALL_AT_ONCE: Case = {
  count: 120,
  options: () => ({
    previous: Previous,
    anchor: { x: 0.2, y: 0.9 },
    alpha: [Look, "alpha"],
    order: [Position, "y"],
  }),
  each: (fields, i) => fields.alpha = 0.4 + i % 7 / 10,
  between: 0.6,
};
/** One picture is too wide for a point, so quads are drawn. */
const AS_QUADS: Case = {
  ...ALL_AT_ONCE,
  each: (fields, i) => Object.assign(fields, i === 7 ? { size: 9000, alpha: 0.2 } : { alpha: 0.9 }),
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
  "placed between two positions": {
    options: () => ({ previous: Previous }),
    between: 0.3,
    isPlacedByLayer: true,
  },
  "standing on their feet": { options: () => ({ anchor: FEET, rotation: 0 }) },
  "turning round a corner": { options: () => ({ anchor: { x: 1, y: 0 } }) },
  "anchored, each at its own width": { options: () => ({ anchor: FEET, size: undefined }) },
  "one trimmed texture, anchored and turned alike": {
    options: (all) => ({ ...oneTexture(all), anchor: { x: 0.1, y: 0.7 }, rotation: 2.5 }),
  },
  "anchored, as a generated texture": {
    options: () => ({ anchor: { x: 0, y: 1 } }),
    target: (layer, app) => app.renderer.generateTexture(layer),
  },
  "one alpha, in a faded layer": {
    options: () => ({ alpha: 0.6 }),
    arrange: (layer) => layer.alpha = 0.7,
  },
  "an alpha each, some out of range": {
    options: () => ({ alpha: [Look, "alpha"] }),
    each: (fields, i) => fields.alpha = [0.3, 0.7, 1, 0, -2, 5, NaN, Infinity][i % 8],
  },
  "an alpha over straight alpha": {
    source: { alphaMode: "no-premultiply-alpha" },
    options: () => ({ alpha: 0.6 }),
  },
  "in order of depth, across tables": { count: 150, options: () => ({ order: [Position, "y"] }) },
  "in an order with ties, and frames in a u8": {
    count: 150,
    options: () => ({ order: [Look, "i8"], frame: [Look, "u8"] }),
    each: (fields, i) => Object.assign(fields, { i8: i % 4 - 2, u8: i % 7 }),
  },
  "ordered in WebGL 1": {
    ...ALL_AT_ONCE,
    app: { preferWebGLVersion: 1 },
    options: (all) => ({ ...ALL_AT_ONCE.options!(all), ...oneTexture(all) }),
  },
  "every option at once": ALL_AT_ONCE,
  "every option at once, as quads": AS_QUADS,
  "first drawn in a lost context": { loss: "first" },
  "every option, first drawn in a lost context": { ...ALL_AT_ONCE, loss: "first" },
  "quads, first drawn in a lost context": { ...AS_QUADS, loss: "first" },
  "moved in a lost context": { loss: "later", after: () => {} },
  "every option, moved in a lost context": { ...ALL_AT_ONCE, loss: "later", after: () => {} },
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
  "frames in a oneOf": { options: () => ({ frame: [Look, "pose"] }) },
  "frames and order in a oneOf": {
    count: 150,
    options: () => ({ frame: [Look, "pose"], order: [Look, "pose"] }),
  },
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
const ENTITY_CASES = Object.keys(CASES).filter((name) =>
  /cache|generated|culled|mask|placed|^moved|^first/.test(name)
);

export const names = { columns: Object.keys(CASES), entities: ENTITY_CASES };

const apps = new Map<string, Application>();

async function newApp(options: object = {}): Promise<Application> {
  const app = new Application();
  await app.init({
    width: WIDTH,
    height: HEIGHT,
    preference: "webgl",
    autoStart: false,
    ...options,
  });
  return app;
}

async function appFor(options: object = {}): Promise<Application> {
  const key = JSON.stringify(options);
  const app = apps.get(key) ?? await newApp(options);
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
  // Two in five are past the names.
  world.query(Look).forEachTable((table) => {
    table.get(Look).pose.set(Array.from(table.entities, (entity) => entity % 5));
  });
  return world;
}

async function draw(kind: "columns" | "entities" | "sprites", test: Case) {
  const loss = kind === "sprites" ? undefined : test.loss;
  // Only a new renderer has compiled no shader yet.
  const app = await (loss ? newApp(test.app) : appFor(test.app));
  const world = populate(test);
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
    const values = world.get(entity, Look);
    const look: Record<string, unknown> = { ...values, pose: POSE.names.indexOf(values.pose) };
    const of = (option: number | [unknown, string]) =>
      (Array.isArray(option) ? look[option[1]] : option) as number;
    const to = world.get(entity, Position);
    const from = world.get(entity, options.previous ? Previous : Position);
    const share = test.between ?? 1,
      texture = options.texture ?? options.textures[of(options.frame)];
    const size = of(options.size) ?? texture?.width;
    sprite.visible = texture !== undefined && size > 0 && !isNaN(to.x);
    if (!sprite.visible) return sprite;
    Object.assign(sprite, { texture, rotation: of(options.rotation), tint: of(options.tint) });
    sprite.anchor.copyFrom(options.anchor ?? { x: 0.5, y: 0.5 });
    sprite.alpha = Math.min(of(options.alpha ?? 1) || 0, 1);
    sprite.scale.set(size / texture.width);
    if (kind === "entities" && test.isPlacedByLayer) return sprite;
    sprite.position.set(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
    return sprite;
  };
  const rows = [...query], order = (entity: Entity) => rows.indexOf(entity);
  if (options.order !== undefined) {
    const field = world.field(options.order[0], options.order[1]);
    const depthOf = (entity: Entity) =>
      options.order[1] === "pose"
        ? POSE.names.indexOf(world.get(entity, Look).pose)
        : field.get(entity) as number;
    rows.sort((a, b) => depthOf(a) - depthOf(b) || a - b);
  }
  const layer: Container = kind === "columns"
    ? new ColumnLayer(query, options)
    : kind === "entities"
    ? new EntityLayer(query, {
      position: Position,
      previous: options.previous,
      create: () => new Sprite(),
      update: dress,
      order,
    })
    : new Container({ children: rows.map((entity) => dress(new Sprite(), entity)) });
  Object.assign(layer, { between: test.between ?? 1 });
  const parent = app.stage.addChild(new Container({ children: [layer] }));
  test.arrange?.(layer, parent, app);
  if (test.after !== undefined) {
    app.render();
    query.each([Position], (position) => void (position.x += 35));
    if (kind === "sprites") rows.forEach((entity, i) => dress(layer.getChildAt(i), entity));
    test.after(layer, parent, app);
  }
  if (loss) await whileLost(app, () => app.render());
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
  if (loss) app.destroy();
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
    { anchor: 0.5 },
    { anchor: [0.5, 1] },
    { anchor: null },
    { anchor: { x: 0.5 } },
    { anchor: { x: 16, y: 1 } },
    { anchor: { x: 0, y: NaN } },
    { alpha: 255 },
    { alpha: -0.1 },
    { alpha: NaN },
    { alpha: [Look, "u8"] },
    { order: [Look, "on"] },
    { order: [Look, "depth"] },
    { order: () => 0 },
    { order: [Previous, "y"] },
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

/** The box of a disc that is turned round its anchor, on the screen and by the layer's bounds. */
export async function anchoredDisc() {
  const app = await appFor();
  const world = new Registry();
  world.spawn(Position.with({ x: 60, y: 50 }));
  const options = { position: Position, size: 20, anchor: FEET, rotation: Math.PI / 2 };
  const layer = app.stage.addChild(new ColumnLayer(world.query(Position), options));
  const lit = litBox(app);
  const { left, top, right, bottom } = layer.getBounds();
  layer.destroy();
  return { lit, bounds: [left, top, right, bottom].map(Math.round) };
}

/** The left, top, right and bottom of what a render lights. */
function litBox(app: Application): number[] {
  app.render();
  const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d")!;
  context.drawImage(app.canvas, 0, 0);
  const { data } = context.getImageData(0, 0, WIDTH, HEIGHT);
  const lit = Array.from({ length: WIDTH * HEIGHT }, (_, i) => i).filter((i) => data[4 * i] > 127);
  const xs = lit.map((i) => i % WIDTH);
  const ys = lit.map((i) => Math.floor(i / WIDTH));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1];
}

/** What is lit after each of several losses of the context, with something new in each. */
export async function losses() {
  const app = await newApp();
  const world = new Registry();
  const show = (options: object) => {
    const all = { position: Position, size: [Look, "size"] as const, ...options };
    return app.stage.addChild(new ColumnLayer(world.query(Position, Look), all));
  };
  const square = (x: number, size: number) =>
    world.spawn(Position.with({ x, y: 20 }), Look.with({ size }));
  let layer = show({ texture: Texture.WHITE });
  app.render();
  const seen = [];
  for (
    const change of [
      () => square(20, 10),
      () => world.add(square(50, 10), Tag),
      // This one is too wide for a point.
      () => square(4600, 9000),
      () => {
        world.clear();
        square(80, 20);
      },
      () => {
        layer.destroy();
        layer = show({ textures: [Texture.WHITE], frame: [Look, "frame"], anchor: FEET });
      },
    ]
  ) {
    await whileLost(app, () => {
      change();
      app.render();
    });
    seen.push(litBox(app));
  }
  await whileLost(app, () => {});
  layer.destroy();
  app.destroy();
  return seen;
}

/** How each render draws a square of 40, before and after a move to a GPU whose widest point is 32. */
export async function anotherGpu() {
  const app = await newApp();
  const world = new Registry();
  world.spawn(Position.with({ x: 50, y: 50 }));
  const options = { position: Position, size: 40, texture: Texture.WHITE };
  app.stage.addChild(new ColumnLayer(world.query(Position), options));
  const { gl } = app.renderer as WebGLRenderer;
  const getParameter = gl.getParameter.bind(gl);
  const drawArrays = gl.drawArrays.bind(gl);
  const shapes: string[] = [];
  gl.drawArrays = (mode, ...range) => {
    shapes.push(mode === gl.POINTS ? "point" : "quad");
    drawArrays(mode, ...range);
  };
  app.render();
  await whileLost(app, () => {
    gl.getParameter = (name) => name === gl.ALIASED_POINT_SIZE_RANGE ? [1, 32] : getParameter(name);
  });
  const lit = litBox(app);
  app.destroy(false, { children: true });
  return { shapes, lit };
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
