import { component, patchSnapshot, type Point, Registry, Replica } from "../../../mod.ts";
import { Position, SHARED } from "./protocol.ts";

/** Only this client knows it: for how many ticks it has had an entity in sight. */
export const Watched = component("Watched", { ticks: "u32" });

/** Keeps a copy of what the server shows it, in a world that also has things of its own. */
export class Client {
  readonly world: Registry = new Registry();
  received = 0;
  arrivals = 0;
  readonly #replica = new Replica(this.world, SHARED);
  readonly #socket: WebSocket;
  #held: Uint8Array | undefined;

  constructor(url: string, readonly at: Point) {
    const { world } = this;
    world.onAdd(Position, (entity) => {
      this.arrivals++;
      world.commands.add(entity, Watched);
    });
    this.#socket = new WebSocket(`${url}?x=${at.x}&y=${at.y}`);
    this.#socket.binaryType = "arraybuffer";
  }

  /** Waits for the server's next message, and applies it. */
  async next(): Promise<void> {
    const bytes = await new Promise<Uint8Array>((resolve, reject) => {
      this.#socket.onmessage = ({ data }) => resolve(new Uint8Array(data));
      this.#socket.onerror = () => reject(new Error("The connection failed"));
    });
    this.received += bytes.length;
    this.#held = this.#held === undefined ? bytes : patchSnapshot(this.#held, bytes);
    this.#replica.apply(this.#held);
    this.world.query(Watched).each([Watched], (watched) => watched.ticks++);
  }
}
