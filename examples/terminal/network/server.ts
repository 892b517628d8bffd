import {
  type Component,
  component,
  diffSnapshots,
  type Entity,
  EntityGrid,
  Registry,
  snapshot,
} from "../../../mod.ts";
import { Hunts, Name, Position, SHARED, SIGHT } from "./protocol.ts";

/** Only the server knows this. */
const Orbit = component("Orbit", { angle: "f32", radius: "f32" });

interface Viewer {
  readonly socket: WebSocket;
  readonly at: { x: number; y: number };
  /** On the entities that it sees. It is sparse, as it comes and goes all the time. */
  readonly Seen: Component;
  /** What it has been told so far. */
  known?: Uint8Array;
}

/** Sends each client what it can see: a snapshot at first, and deltas from then on. */
export class Server implements AsyncDisposable {
  readonly world: Registry = new Registry();
  readonly #grid = new EntityGrid(this.world, Position, { cellSize: SIGHT });
  readonly #viewers = new Set<Viewer>();
  readonly #http = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) => this.#admit(request),
  );

  constructor() {
    let prey: Entity | undefined;
    for (let i = 0; i < 400; i++) {
      const orbit = Orbit.with({ angle: 2.4 * i, radius: 4 * Math.sqrt(i) });
      prey = this.world.spawn(
        Position,
        orbit,
        Name.with({ text: `wolf ${i}` }),
        prey ? Hunts.with({ prey }) : Hunts,
      );
    }
  }

  get url(): string {
    return `ws://127.0.0.1:${this.#http.addr.port}/`;
  }

  tick(): void {
    this.world.query(Position, Orbit).each([Position, Orbit], (p, orbit, entity) => {
      // The odd ones stand still.
      if (entity % 2 === 0) orbit.angle += 0.02;
      p.x = orbit.radius * Math.cos(orbit.angle);
      p.y = orbit.radius * Math.sin(orbit.angle);
    });
    this.#grid.update();
    for (const viewer of this.#viewers) this.#tell(viewer);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const { socket } of this.#viewers) socket.close();
    await this.#http.shutdown();
  }

  #tell(viewer: Viewer): void {
    const { world } = this, query = world.query(viewer.Seen);
    const inSight = new Set(this.#grid.inRadius(viewer.at, SIGHT));
    // Only what has changed, so that the rest keep their order and the delta stays small.
    for (const entity of query) if (!inSight.has(entity)) world.remove(entity, viewer.Seen);
    for (const entity of inSight) world.add(entity, viewer.Seen);
    const now = snapshot(world, { only: SHARED, query });
    if (viewer.socket.readyState === WebSocket.OPEN) {
      viewer.socket.send(viewer.known ? diffSnapshots(viewer.known, now) : now);
    }
    viewer.known = now;
  }

  #admit(request: Request): Response {
    const [x, y] = ["x", "y"].map((axis) => Number(new URL(request.url).searchParams.get(axis)));
    if (request.headers.get("upgrade") !== "websocket" || !(Math.hypot(x, y) < 1000)) {
      return new Response("Expected a WebSocket, with an x and a y on the map", { status: 400 });
    }
    const { socket, response } = Deno.upgradeWebSocket(request);
    const viewer = { socket, at: { x, y }, Seen: component("Seen", {}, { sparse: true }) };
    socket.onopen = () => {
      this.#viewers.add(viewer);
      this.#tell(viewer);
    };
    socket.onclose = () => {
      this.#viewers.delete(viewer);
      this.world.query(viewer.Seen).removeFromAll(viewer.Seen);
    };
    return response;
  }
}
