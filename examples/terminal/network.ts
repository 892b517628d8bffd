// A server on loopback, and two clients that each see a part of its world.
//
//   deno run --allow-net=127.0.0.1 examples/terminal/network.ts

import { Client, Watched } from "./network/client.ts";
import { Name, Position, SIGHT } from "./network/protocol.ts";
import { Server } from "./network/server.ts";

const TICKS = 60;

await using server = new Server();
const clients = [{ x: -40, y: 0 }, { x: 35, y: 20 }].map((at) => new Client(server.url, at));
await Promise.all(clients.map((client) => client.next()));
for (let tick = 0; tick < TICKS; tick++) {
  const told = clients.map((client) => client.next());
  server.tick();
  await Promise.all(told);
}

for (const [n, { world, at, arrivals, received }] of clients.entries()) {
  const describe = (of: typeof world): string[] =>
    [...of.query(Position, Name)].flatMap((entity) => {
      const { x, y } = of.get(entity, Position), inSight = Math.hypot(x - at.x, y - at.y) <= SIGHT;
      return inSight || of === world ? [`${of.get(entity, Name).text} ${x} ${y}`] : [];
    }).sort();
  const longest = Math.max(
    ...[...world.query(Watched)].map((entity) => world.get(entity, Watched).ticks),
  );
  console.log(
    `Client ${
      n + 1
    } sees ${world.size} of ${server.world.size}, and ${arrivals} have come into sight.`,
  );
  console.log(
    `  It has watched some for ${longest} ticks, at ${Math.round(received / TICKS)} bytes a tick.`,
  );
  console.log(
    `  Its copies are just what is in sight: ${
      describe(world).join() === describe(server.world).join()
    }`,
  );
}
