// Two peers play over a slow link. Each guesses the other's input, and when a late input proves a
// guess wrong it rolls back and replays. Run it with: deno run examples/terminal/rollback.ts
import {
  addScaled,
  ChildOf,
  component,
  type Entity,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";

const Body = component("Body", { x: "f32", speed: "f32" });
const Shot = component("Shot", { ticks: "u8" }, { defaults: { ticks: 9 } });
const TICKS = 30;

type Input = "left" | "right" | "fire" | "idle";

class Peer {
  readonly world = new Registry();
  /** A restore brings handles back as they were, so these stay good. */
  readonly #ships: Entity[] = [-5, 5].map((x) => this.world.spawn(Body.with({ x })));
  /** By tick: the state before it, and what each player is known to have done. */
  readonly #history: Uint8Array[] = [];
  readonly #inputs: Input[][] = [[], []];

  constructor(readonly name: string) {}

  /** Learns of an input. One for a past tick, where "idle" was the guess, causes a replay. */
  receive(player: number, tick: number, input: Input): void {
    this.#inputs[player][tick] = input;
    const now = this.#history.length;
    if (tick >= now || input === "idle") return;
    console.log(`${this.name} hears "${input}" for tick ${tick} at tick ${now}, and rolls back`);
    restore(this.world, this.#history[tick], [Body, Shot]);
    this.#history.length = tick;
    while (this.#history.length < now) this.step();
  }

  step(): void {
    const { world } = this, tick = this.#history.push(snapshot(world)) - 1;
    this.#ships.forEach((ship, player) => {
      const input = this.#inputs[player][tick] ?? "idle";
      if (input === "fire") {
        const shot = world.spawn(
          Shot,
          Body.with({ x: world.get(ship, Body).x, speed: 3 - 6 * player }),
        );
        world.link(shot, ChildOf, ship);
      } else if (input !== "idle") world.set(ship, Body, { speed: input === "left" ? -1 : 1 });
    });
    world.query(Body).forEachTable((table) =>
      addScaled(table.get(Body).x, table.get(Body).speed, 0.1)
    );
    for (const shot of world.query(Shot)) {
      const ticks = world.get(shot, Shot).ticks - 1;
      if (ticks > 0) world.set(shot, Shot, { ticks });
      else world.despawn(shot);
    }
  }
}

const peers = [new Peer("Left "), new Peer("Right")], lag = [3, 5];
const script: Record<number, Input>[] = [
  { 2: "right", 7: "fire", 15: "fire", 26: "fire" },
  { 4: "fire", 9: "left", 20: "right", 28: "fire" },
];

for (let tick = 0; tick < TICKS + Math.max(...lag); tick++) {
  peers.forEach((peer, player) => {
    const other = 1 - player, sent = tick - lag[other];
    if (sent >= 0) peer.receive(other, sent, script[other][sent] ?? "idle");
    if (tick >= TICKS) return;
    peer.receive(player, tick, script[player][tick] ?? "idle");
    peer.step();
  });
}

const [a, b] = peers.map((peer) => snapshot(peer.world));
if (a.join() !== b.join()) throw new Error("The peers have drifted apart");
console.log(`The peers' snapshots are equal: ${peers[0].world.size} entities in ${a.length} bytes`);
