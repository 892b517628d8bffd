import type { Results } from "./run.ts";
import { duration, kilobytes, rounded, standingsOf } from "./standings.ts";
import { against, table } from "./tables.ts";

/** A label, the workload, and the peers to show. */
const ROWS = [
  [
    "A battle of 20,000 finds foes, chases and strikes",
    "a battle of 20,000",
    "bitecs with grids by hand",
  ],
  [
    "A flock of 1,000,000, on two threads",
    "flock 1,000,000, two threads",
    "grid by hand",
    "pairs by hand",
  ],
  ["Steer 100,000 by a kernel", "steer 100,000, kernel", "bitecs"],
  [
    "A flock of 100,000 moves and steers",
    "flock 100,000",
    "bitecs with kdbush",
    "grid by hand",
    "pairs by hand",
  ],
  [
    "List all close pairs of 100,000",
    "index 100,000 points, all pairs, pairs",
    "kdbush",
    "grid by hand",
  ],
  [
    "A horde of 20,000 steers, keeps apart and is hit",
    "a horde of 20,000",
    "bitecs with kdbush",
    "grid by hand",
  ],
  ["Move 10,000 by the easy loop, `each`", "move 10,000 by each", "koota", "miniplex"],
  [
    "Toggle sparse statuses of 10,000, and move those without one",
    "statuses of 10,000, sparse",
    "bitecs",
  ],
  ["The same with ordinary tags", "statuses of 10,000, in tables", "bitecs"],
  ["Spawn and despawn 1,000, a call each", "entity_cycle", "bitecs", "piecs"],
  ["Snapshot and restore 100,000", "snapshot and restore 100,000", "bitecs"],
  ["Mesh 64³ voxels, with ambient occlusion", "mesh 64³ of terrain, with occlusion", "ao-mesher"],
];

/** The README's table of headline figures. */
export function headlines({ deno, memory, gzipped }: Results): string {
  const { game, space, registry, features, voxels, cores } = deno;
  const standings = standingsOf([...game, ...space, ...registry, ...features, ...voxels, ...cores]);
  const rows = ROWS.map(([label, workload, ...peers]) => {
    const { nanoseconds, ratios } = standings.find((standing) => standing.workload === workload)!;
    return [label, duration(nanoseconds), against(peers.map((peer) => [peer, ratios.get(peer)!]))];
  });
  return `${table(["Workload", "Denizen", "Speed against"], rows)}

An entity of six \`f32\` takes ${rounded(memory.entity, 2)} bytes. Gzipped, \`Registry\` adds
${kilobytes(gzipped.registry)} to a page, and the whole library ${kilobytes(gzipped.all)}.`;
}
