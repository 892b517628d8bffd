// The generated parts of the README and of docs/benchmarks.md. Their prose is in those files.

import config from "../../deno.json" with { type: "json" };
import { headlines } from "./headlines.ts";
import type { Results } from "./run.ts";
import { duration, kilobytes, median, medianRatio, rounded, times } from "./standings.ts";
import { costlyCrossings, results, table } from "./tables.ts";
import type { Timing } from "./timer.ts";

// deno-fmt-ignore
const PEERS = [
  "bitecs", "piecs", "@oasys/oecs", "koota", "miniplex", "kdbush", "flatbush", "rbush",
  "box-intersect", "three", "voxel", "ao-mesher", "meshoptimizer", "fast-voxel-raycast", "voxel-aabb-sweep",
  "pathfinding", "l1-path-finder", "ringbuf.js", "pixi.js",
] as const;

const TWO_THREADS = "denizen, two threads";

const percent = (share: number): string => `${rounded(100 * share, 2)}%`;

function memoryTable({ memory }: Results): string {
  const over = (samples: typeof memory.churn): string =>
    samples.map(([frames, bytes]) => `${kilobytes(bytes)} after ${rounded(frames)}`).join(", ") +
    " frames";
  return table(["What", "Takes"], [
    [
      "1,000,000 entities of six `f32`",
      `${rounded(memory.entity)} bytes each; in bitecs ${rounded(memory.bitecsEntity)}`,
    ],
    ["A spatial hash of 1,000,000 points in 2D, rebuilt", `${rounded(memory.point)} bytes each`],
    [
      "A 256 × 64 × 256 terrain of five kinds",
      `${percent(memory.terrain)} of a dense \`Uint16Array\``,
    ],
    ["A delta after 1% of 100,000 change", `${percent(memory.delta)} of the snapshot`],
    [
      "A server's tick",
      `${kilobytes(memory.tick)} sent; bitecs sends ${kilobytes(memory.bitecsTick)}`,
    ],
    ["Statuses of 10,000, in tables", over(memory.statuses)],
    [
      "5,000 entities, of which each frame replaces, links and tags 1%, with a grid and a watcher",
      over(memory.churn),
    ],
  ]);
}

function sizeTable({ gzipped }: Results): string {
  return table(["A page imports", "Minified and gzipped"], [
    ["`Registry` and `component`", kilobytes(gzipped.registry)],
    ["Also `EntityGrid`, `Schedule`, `snapshot` and `restore`", kilobytes(gzipped.plainGame)],
    ["Also `kernel`", kilobytes(gzipped.withKernels)],
    ["Also `vec`, `when`, `gridOf` and `gridKernel`", kilobytes(gzipped.withSearches)],
    ["The whole library", kilobytes(gzipped.all)],
  ]);
}

const isState = ({ group }: Timing): boolean => group.startsWith("state: ");

function stateTable(timings: readonly Timing[]): string {
  return table(
    ["Of 10,000", "A tag", "A sparse tag", "A `bool`"],
    timings.map(({ group, rounds }) => [
      group.slice("state: ".length),
      ...["tag", "sparse", "bool"].map((way) => duration(median(rounds[`denizen, ${way}`]))),
    ]),
  );
}

/** The races of whole games and of their parts. */
export function gameRaces({ battle, gallery, game }: Results["chromium"]): Timing[] {
  return [...battle, ...gallery, ...game];
}

/** What a second thread gains, in the races that have one. */
function threadsTable({ deno, chromium }: Results): string {
  const gain = ({ rounds }: Timing): string =>
    times(medianRatio(rounds.denizen, rounds[TWO_THREADS]));
  const inChromium = new Map(gameRaces(chromium).map((timing) => [timing.group, timing]));
  return table(
    ["Workload", "Two threads against one", "In Chromium"],
    gameRaces(deno).filter(({ rounds }) => TWO_THREADS in rounds)
      .map((timing) => [timing.group, gain(timing), gain(inChromium.get(timing.group)!)]),
  );
}

/** By the name in a page's `<!-- figures: name -->`: the text that goes there. */
export function figuresOf(all: Results): Record<string, string> {
  const { deno, chromium } = all;
  const inBoth = (suite: keyof Results["chromium"]): string =>
    results(deno[suite], { "In Chromium": chromium[suite] });
  const versions = PEERS.map((name) => `\`${config.imports[name].slice("npm:".length)}\``);
  return {
    headlines: headlines(all),
    battle: inBoth("battle"),
    gallery: inBoth("gallery"),
    game: inBoth("game"),
    "two threads": threadsTable(all),
    drawing: results(all.drawing),
    states: stateTable(deno.cliffs.filter(isState)),
    registry: results(deno.registry, {
      "In an old world": deno.registry_aged,
      "At ten times the size": deno.registry_tenfold,
      "In Chromium": chromium.registry,
    }),
    saves: results(deno.saves),
    space: inBoth("space"),
    voxels: results(deno.voxels),
    paths: results(deno.paths),
    threads: results(deno.threads),
    cliffs: results(deno.cliffs.filter((timing) => !isState(timing))),
    crossings: costlyCrossings(all.crossings),
    memory: memoryTable(all),
    sizes: sizeTable(all),
    machine: `The machine had ${all.machine}. The peers are ${versions.join(", ")}.`,
  };
}
