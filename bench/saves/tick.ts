// A server's tick for one client: 10,000 of 100,000 entities are visible, and 5% of those move.

import { addComponent, createWorld, query } from "bitecs";
import {
  createObserverDeserializer,
  createObserverSerializer,
  createSoADeserializer,
  createSoASerializer,
} from "bitecs/serialization";
import { component, diffSnapshots, patchSnapshot, Registry, Replica, snapshot } from "../../mod.ts";
import { spawn, vector } from "../registry/bitecs.ts";
import { Position, Velocity } from "../registry/denizen.ts";
import { seeded } from "../inputs/random.ts";
import { type Runner, sum } from "../race.ts";

const ALL = 100_000, VISIBLE = 10_000;

/** A runner that also tells how many bytes its last tick sent. */
export interface Tick extends Runner {
  sent: number;
}

/** Calls `move` for 5% of the visible entities, which are every tenth. */
function mover(move: (index: number, to: number) => void): () => void {
  const random = seeded(16);
  return () => {
    for (let i = 0; i < VISIBLE / 20; i++) {
      move(10 * Math.floor(VISIBLE * random()), Math.floor(4096 * random()));
    }
  };
}

export function denizenTick(): Tick {
  const server = new Registry(), client = new Registry(), Seen = component("Seen");
  const entities = server.spawnMany(ALL, Position, Velocity), only = [Position, Velocity];
  for (let i = 0; i < ALL; i += 10) server.add(entities[i], Seen);
  const view = { only, query: server.query(Seen) }, replica = new Replica(client, only);
  const x = server.field(Position, "x"), y = server.field(Position, "y");
  const move = mover((i, to) => (x.set(entities[i], to), y.set(entities[i], 2 * to)));
  let known = snapshot(server, view), held = known;
  replica.apply(held);
  const tick: Tick = {
    sent: 0,
    run(): void {
      move();
      const now = snapshot(server, view), delta = diffSnapshots(known, now);
      known = now;
      tick.sent = delta.length;
      replica.apply(held = patchSnapshot(held, delta));
    },
    result: () => [
      client.size,
      sum([...client.query(Position)].map((e) => sum(Object.values(client.get(e, Position))))),
    ],
  };
  return tick;
}

/** Its observer sends what comes and goes, and its serializer the values that differ. */
export function bitecsTick(): Tick {
  const server = createWorld(), client = createWorld(), Seen = {};
  const sent = [vector(ALL), vector(ALL)], copies = [vector(ALL), vector(ALL)];
  const observe = createObserverSerializer(server, Seen, sent),
    serialize = createSoASerializer(sent, { diff: true });
  const entities = Array.from({ length: ALL }, () => spawn(server, ...sent));
  for (let i = 0; i < ALL; i += 10) addComponent(server, entities[i], Seen);
  const ids = new Map<number, number>(), visible = Array.from(query(server, [Seen]));
  const follow = createObserverDeserializer(client, Seen, copies),
    apply = createSoADeserializer(copies, { diff: true });
  const move = mover((i, to) => (sent[0].x[entities[i]] = to, sent[0].y[entities[i]] = 2 * to));
  const send = (): number => {
    const shape = observe(), values = serialize(visible);
    follow(shape, ids);
    apply(values, ids);
    return shape.byteLength + values.byteLength;
  };
  send();
  const tick: Tick = {
    sent: 0,
    run: () => void (move(), tick.sent = send()),
    result: () => [ids.size, sum(copies[0].x) + sum(copies[0].y)],
  };
  return tick;
}
