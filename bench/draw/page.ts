/** Runs in a page, and times the main thread's share of drawing a frame. */
import {
  Application,
  type Container,
  Particle,
  ParticleContainer,
  Rectangle,
  Sprite,
  Texture,
} from "pixi.js";
import { component, type Query, Registry } from "../../mod.ts";
import { ColumnLayer, EntityLayer } from "../../pixi.ts";
import { seeded } from "../inputs/random.ts";
import type { Timing } from "../report/timer.ts";

const [WIDTH, HEIGHT, SIDE, FRAMES] = [1280, 720, 8, 8];
const [WARM_UP, ROUNDS] = [60, 31];

const Position = component("Position", { x: "f32", y: "f32" });
const Look = component("Look", { rotation: "f32", frame: "u8" });

/** What is drawn, and the work that brings it up to date before each render. */
interface Drawing {
  readonly container: Container;
  feed?(): void;
}
type Entrants = Record<string, (query: Query, textures: Texture[], world: Registry) => Drawing>;

/** The fastest use that we found: no lookups, and only what changes is uploaded. */
function particles(query: Query, textures: Texture[], animated: boolean): Drawing {
  const options = { texture: textures[0], anchorX: 0.5, anchorY: 0.5 };
  const all = Array.from({ length: query.size }, () => new Particle(options));
  const container = new ParticleContainer({
    texture: textures[0],
    particles: all,
    dynamicProperties: { position: true, rotation: animated, uvs: animated },
  });
  container.update();
  const feed = (): void =>
    query.forEachTable((table) => {
      const { x, y } = table.get(Position);
      const { rotation, frame } = table.get(Look);
      for (let i = 0; i < x.length; i++) {
        const particle = all[i];
        particle.x = x[i];
        particle.y = y[i];
        if (!animated) continue;
        particle.rotation = rotation[i];
        particle.texture = textures[frame[i]];
      }
    });
  return { container, feed };
}

const ANIMATED: Entrants = {
  "denizen, ColumnLayer": (query, textures) => ({
    container: new ColumnLayer(query, {
      position: Position,
      rotation: [Look, "rotation"],
      textures,
      frame: [Look, "frame"],
    }),
  }),
  "denizen, EntityLayer": (query, textures, world) => {
    const rotation = world.field(Look, "rotation");
    const frame = world.field(Look, "frame");
    const container = new EntityLayer(query, {
      position: Position,
      create: () => new Sprite({ anchor: 0.5 }),
      update(sprite, entity): void {
        sprite.rotation = rotation.get(entity);
        sprite.texture = textures[frame.get(entity)];
      },
    });
    return { container };
  },
  "ParticleContainer by hand": (query, textures) => particles(query, textures, true),
};

const STILL: Entrants = {
  "denizen, ColumnLayer": (query, [texture]) => ({
    container: new ColumnLayer(query, { position: Position, size: SIDE, texture }),
  }),
  "ParticleContainer by hand": (query, textures) => particles(query, textures, false),
};

/** Arrowheads of several colours, each with a clear margin. */
function atlas(): Texture[] {
  const canvas = new OffscreenCanvas(SIDE * FRAMES, SIDE);
  const context = canvas.getContext("2d")!;
  for (let frame = 0; frame < FRAMES; frame++) {
    context.fillStyle = `hsl(${45 * frame} 80% 60%)`;
    context.fill(new Path2D(`M${SIDE * frame + 1} 1l6 3l-6 3z`));
  }
  const { source } = Texture.from(canvas);
  return Array.from(
    { length: FRAMES },
    (_, frame) => new Texture({ source, frame: new Rectangle(SIDE * frame, 0, SIDE, SIDE) }),
  );
}

async function race(group: string, count: number, entrants: Entrants): Promise<Timing> {
  const app = new Application();
  await app.init({ width: WIDTH, height: HEIGHT, preference: "webgl", autoStart: false });
  const gl = app.canvas.getContext("webgl2")!;
  const world = new Registry();
  const query = world.query(Position, Look);
  const random = seeded(1);
  for (let i = 0; i < count; i++) {
    const look = Look.with({ rotation: 6 * random(), frame: i % FRAMES });
    world.spawn(Position.with({ x: WIDTH * random(), y: HEIGHT * random() }), look);
  }
  const textures = atlas();
  const drawings = Object.entries(entrants).map(([name, make]) => ({
    name,
    ...make(query, textures, world),
  }));
  const rounds: Timing["rounds"] = {};
  const screens = drawings.map(() => new Uint8Array(4 * WIDTH * HEIGHT));
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    query.each([Position, Look], (position, look) => {
      position.x = (position.x + 1) % WIDTH;
      look.rotation += 0.1;
      look.frame = (look.frame + 1) % FRAMES;
    });
    drawings.forEach(({ name, container, feed }, index) => {
      const start = performance.now();
      feed?.();
      app.renderer.render(container);
      if (round >= 0) (rounds[name] ??= []).push(1e6 * (performance.now() - start));
      // This waits for the GPU, untimed, so that no entrant is kept waiting by the one before.
      gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, screens[index]);
    });
  }
  screens.forEach((screen, index) => checkAlike(drawings[index].name, screen, screens[0]));
  app.destroy();
  return { group, rounds };
}

function checkAlike(name: string, screen: Uint8Array, expected: Uint8Array): void {
  const lit = expected.filter((value, i) => i % 4 < 3 && value > 32).length;
  const unlike = screen.filter((value, i) => Math.abs(value - expected[i]) > 32).length;
  if (unlike >= lit / 100) throw new Error(`${name} drew ${unlike} values of ${lit} otherwise`);
}

export async function timeDrawing(): Promise<Timing[]> {
  return [
    await race("20,000 turn and animate", 20_000, ANIMATED),
    await race("100,000 move", 100_000, STILL),
  ];
}
