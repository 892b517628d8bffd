import type { Results } from "./run.ts";
import { duration, fastestPeer, kilobytes, rounded, standingsOf } from "./standings.ts";
import { against, table } from "./tables.ts";

/** The label of each workload. */
const LABELS = {
  "a battle of 20,000": "A battle of 20,000 finds foes, chases and strikes",
  "a battle of 20,000, late": "The same once the teams have parted",
  "a battle of 1,000,000, two threads":
    "A battle of 1,000,000, on two threads against the peer's one",
  "life of 50,000": "50,000 particles attract their neighbours in a world that wraps",
  "200,000 bullets": "200,000 bullets each look for the nearest of 200 targets",
  "10,000 wolves and 50,000 sheep": "10,000 wolves each pick the nearest of 50,000 sheep",
  "20,000 mobs": "20,000 mobs fall and walk in a voxel terrain",
  "cloth of 200 × 200": "80,000 links of cloth each pull two points, by handle",
  "20,000 mobs cast a ray": "20,000 mobs each cast a ray",
  "50,000 move, and a tenth give birth and die": "50,000 move, and a tenth give birth and die",
  "steer 100,000, kernel": "Steer 100,000 by a kernel",
  "steer 100,000, loop": "The same by a plain loop",
  "move 10,000 by each": "Move 10,000 by the easy loop, `each`",
  "entity_cycle": "Spawn and despawn 1,000, a call each",
  "snapshot and restore 100,000": "Snapshot and restore 100,000",
  "20,000 turn and animate, ColumnLayer": "Draw 20,000 that turn and animate, in CPU time",
};

/** The README's table of headline figures. Each row has the peer against which Denizen does worst. */
export function headlines({ deno, drawing, memory, gzipped }: Results): string {
  const { battle, gallery, game, registry, saves } = deno;
  const standings = standingsOf([battle, gallery, game, registry, saves, drawing].flat());
  const rows = Object.entries(LABELS).map(([workload, label]) => {
    const standing = standings.find((each) => each.workload === workload)!;
    return [label, duration(standing.nanoseconds), against([fastestPeer(standing)!])];
  });
  return `${table(["Workload", "Denizen", "Against the strongest peer"], rows)}

An entity of six \`f32\` takes ${
    rounded(memory.entity, 2)
  } bytes. Gzipped, \`Registry\` with \`component\` adds
${kilobytes(gzipped.registry)} to a page. A grid, a schedule and saves bring that to ${
    kilobytes(gzipped.plainGame)
  },
and kernels with searches to ${kilobytes(gzipped.withSearches)}.`;
}
