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
const Velocity = component("Velocity", { x: "f32", y: "f32" });
const FEET = { x: 0.5, y: 1 };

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

/** A particle's picture changes with its place in the list, so the pictures are uploaded too. */
function standing(query: Query, textures: Texture[]): ParticleContainer {
  const particles: Particle[] = [];
  query.each([Look], ({ frame }) => {
    particles.push(new Particle({ texture: textures[frame], anchorX: FEET.x, anchorY: FEET.y }));
  });
  const dynamicProperties = { position: true, uvs: true };
  const container = new ParticleContainer({ texture: textures[0], particles, dynamicProperties });
  container.update();
  return container;
}

/** The usual way. Each particle stays with its row, so the list is nearly in order already. */
function sortedParticles(query: Query, textures: Texture[]): Drawing {
  const container = standing(query, textures);
  const byRow = [...container.particleChildren];
  const feed = (): void => {
    query.forEachTable((table) => {
      const { x, y } = table.get(Position);
      for (let i = 0; i < x.length; i++) {
        byRow[i].x = x[i];
        byRow[i].y = y[i];
      }
    });
    container.particleChildren.sort((a, b) => a.y - b.y);
  };
  return { container, feed };
}

/**
 * The fastest way that we found. The particles stay in the order of their memory, and take the rows in
 * turn. The rows get a counting sort into thin bands of the screen, and then an insertion sort.
 */
function sortedRows(query: Query, textures: Texture[]): Drawing {
  const container = standing(query, textures);
  const all = container.particleChildren;
  const rows = new Int32Array(all.length);
  const perPixel = 32;
  const places = new Int32Array(perPixel * (HEIGHT + 4));
  const bandOf = (y: number): number => perPixel * (y + 2) | 0;
  const sort = (y: Float32Array): void => {
    places.fill(0);
    for (let row = 0; row < y.length; row++) places[bandOf(y[row]) + 1]++;
    for (let band = 1; band < places.length; band++) places[band] += places[band - 1];
    for (let row = 0; row < y.length; row++) rows[places[bandOf(y[row])]++] = row;
    for (let i = 1; i < rows.length; i++) {
      const row = rows[i];
      let place = i;
      for (; place > 0 && y[rows[place - 1]] > y[row]; place--) rows[place] = rows[place - 1];
      rows[place] = row;
    }
  };
  const feed = (): void =>
    query.forEachTable((table) => {
      const { x, y } = table.get(Position);
      const { frame } = table.get(Look);
      sort(y);
      for (let i = 0; i < rows.length; i++) {
        const particle = all[i];
        particle.x = x[rows[i]];
        particle.y = y[rows[i]];
        particle.texture = textures[frame[rows[i]]];
      }
    });
  return { container, feed };
}

const BY_DEPTH: Entrants = {
  "denizen, ColumnLayer": (query, textures) => ({
    container: new ColumnLayer(query, {
      position: Position,
      anchor: FEET,
      textures,
      frame: [Look, "frame"],
      order: [Position, "y"],
    }),
  }),
  "ParticleContainer with sort()": sortedParticles,
  "ParticleContainer with a counting sort": sortedRows,
};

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

function spin(query: Query): void {
  query.each([Position, Look], (position, look) => {
    position.x = (position.x + 1) % WIDTH;
    look.rotation += 0.1;
    look.frame = (look.frame + 1) % FRAMES;
  });
}

/** Each unit goes its own way, and turns back at the top and the bottom. */
function walk(query: Query): void {
  query.each([Position, Velocity], (position, velocity) => {
    position.x = (position.x + velocity.x + WIDTH) % WIDTH;
    position.y += velocity.y;
    if (position.y < 0 || position.y > HEIGHT) velocity.y *= -1;
  });
}

async function race(
  group: string,
  count: number,
  entrants: Entrants,
  move: (query: Query) => void,
): Promise<Timing> {
  const app = new Application();
  await app.init({ width: WIDTH, height: HEIGHT, preference: "webgl", autoStart: false });
  const gl = app.canvas.getContext("webgl2")!;
  const world = new Registry();
  const query = world.query(Position, Look, Velocity);
  const random = seeded(1);
  const headings = seeded(2);
  for (let i = 0; i < count; i++) {
    const look = Look.with({ rotation: 6 * random(), frame: i % FRAMES });
    const heading = 2 * Math.PI * headings();
    const velocity = Velocity.with({ x: Math.cos(heading), y: Math.sin(heading) });
    world.spawn(Position.with({ x: WIDTH * random(), y: HEIGHT * random() }), look, velocity);
  }
  const textures = atlas();
  const drawings = Object.entries(entrants).map(([name, make]) => ({
    name,
    ...make(query, textures, world),
  }));
  const rounds: Timing["rounds"] = {};
  const screens = drawings.map(() => new Uint8Array(4 * WIDTH * HEIGHT));
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    move(query);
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
    await race("20,000 turn and animate", 20_000, ANIMATED, spin),
    await race("100,000 move", 100_000, STILL, spin),
    await race("20,000 walk, in order of depth", 20_000, BY_DEPTH, walk),
  ];
}
