import { cpus } from "node:os";
import config from "../../deno.json" with { type: "json" };
import type { Results } from "./run.ts";
import { duration, LIMITS, rounded, type Standing, standingsOf, times } from "./standings.ts";
import { ROUNDS, type Timing, TURN_MS } from "./timer.ts";

const PEERS = [
  "bitecs",
  "piecs",
  "@oasys/oecs",
  "koota",
  "miniplex",
  "kdbush",
  "rbush",
  "fast-voxel-raycast",
  "ringbuf.js",
] as const;

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function marked(peer: string, ratio: number): string {
  return ratio < 0.995 && !LIMITS.includes(peer) ? `**${times(ratio)}**` : times(ratio);
}

function against({ ratios }: Standing): string {
  return [...ratios].map(([peer, ratio]) => `${marked(peer, ratio)} ${peer}`).join(", ");
}

/** A column for each peer. */
function wide(timings: readonly Timing[]): string {
  const standings = standingsOf(timings);
  const peers = [...new Set(standings.flatMap(({ ratios }) => [...ratios.keys()]))];
  return table(
    ["Workload", "Denizen", ...peers],
    standings.map(({ workload, nanoseconds, ratios }) => [
      workload,
      duration(nanoseconds),
      ...peers.map((peer) => ratios.has(peer) ? marked(peer, ratios.get(peer)!) : ""),
    ]),
  );
}

/** The peers in one column. An item is what the first large number of a workload's name counts. */
function narrow(timings: readonly Timing[]): string {
  return table(
    ["Workload", "Denizen", "For each item", "Against"],
    standingsOf(timings).map((standing) => {
      const { workload, nanoseconds } = standing;
      const items = Number(workload.match(/\d+(,\d{3})+/)![0].replaceAll(",", ""));
      return [workload, duration(nanoseconds), duration(nanoseconds / items), against(standing)];
    }),
  );
}

const kilobytes = (bytes: number): string => `${rounded(bytes / 1000)} kB`;
const percent = (share: number): string => `${rounded(100 * share, 2)}%`;

/** The text of `docs/benchmarks.md`. */
export function page({ deno, chromium, memory, gzipped }: Results): string {
  const versions = PEERS.map((name) => `\`${config.imports[name].slice("npm:".length)}\``);
  return `# Benchmarks

\`deno task bench:report\` writes this page, its chart and the README's figures from one run, with
the text in \`bench/report/page.ts\`. This run had ${cpus().length} cores of an ${cpus()[0].model},
${Deno.build.os}, Deno ${Deno.version.deno} and Chromium ${chromium.version}.

A ratio is the peer's time over Denizen's, so above 1× Denizen is faster. **Losses are in bold.**

![Denizen against the fastest peer in each workload](benchmarks.svg)

## Method

- Each workload has a process or page of its own. Its entrants must first give equal results. Each
  is warmed for a second, and then they take turns of at least ${TURN_MS} ms for ${ROUNDS} rounds. A time is the median, and a ratio is the
  median of the ratios within each round. On a shared machine, expect a ratio to move by a fifth
  between runs, and a time, or a ratio that waits on memory, by more.
- Denizen has every check on, and has used all eight numeric field types beforehand. Each peer is
  written in the fastest idiom that we found for it, with its queries looked up outside the timing where the world does not change.
- The peers are ${versions.join(", ")}. piecs checks no generation and stores no data.
- \`deno task bench\` runs the same workloads under \`deno bench\`, one entrant after another. A file,
  such as \`bench/registry_bench.ts\`, or \`GROUP=packed_5\` narrows it.

## The registry

${wide(deno.registry)}

${
    table(["Workload", "Does"], [
      ["packed_5", "1,000 entities of five components; five queries each double a value"],
      ["simple_iter", "1,000 each of AB, ABC, ABCD and ABCE; swap A with B, C with D and C with E"],
      ["frag_iter", "26 kinds of 100 entities that share Data; double Data, then Z"],
      ["entity_cycle", "spawn 1,000 and despawn them, one call each"],
      ["add_remove", "add a tag to 1,000 and remove it, one call each"],
      ["random reads", "one checked `f32` of each entity by accessor, in random order"],
      ["move", "position += velocity × dt on three axes; churn first replaces a random half"],
      ["a whole frame", "move, count the pairs within 4, and replace 1%; bitecs has kdbush"],
      ["bulk", "the same by whole-table calls, or by kernels; the peers do as before"],
    ])
  }

The first five are those of noctjs/ecs-benchmark. The bare loop is the same arithmetic on typed arrays
with no library. Like bitecs, it loops over arrays that never change, which V8 compiles in as constants.
A table's columns can move, so a plain loop over them cannot have that.

## Space and voxels

Points have about five neighbours within the search radius of 4, and clustered ones about twenty.

${narrow(deno.space)}

## Saves, watchers, relations and threads

bitecs makes a component for each relation target, so it races on a small tree only.

${narrow([...deno.features, ...deno.threads])}

## Memory and size

Memory is the JavaScript heap, buffers and WebAssembly memory, after collecting garbage.

${
    table(["What", "Takes"], [
      [
        "1,000,000 entities of six `f32`",
        `${rounded(memory.entity)} bytes each; in bitecs ${rounded(memory.bitecsEntity)}`,
      ],
      [
        "A 256 × 64 × 256 terrain of five kinds",
        `${percent(memory.terrain)} of a dense \`Uint16Array\``,
      ],
      ["A delta after 1% of 100,000 change", `${percent(memory.delta)} of the snapshot`],
      [
        "A bundle that imports only `Registry`",
        `${kilobytes(gzipped.registry)}, minified and gzipped`,
      ],
      ["The whole library", `${kilobytes(gzipped.all)}, minified and gzipped`],
    ])
  }

A game of 5,000 entities that in each frame replaces, links and tags 1%, updates a grid and polls a
watcher holds this much, compiled code included:

${
    table(["After frame", ...memory.churn.map(([frames]) => rounded(frames))], [
      ["Memory", ...memory.churn.map(([, bytes]) => kilobytes(bytes))],
    ])
  }

## In an old world

Denizen's handles are past 2^32, and 1,000 other tables have rows. The peers' worlds are new.

${wide(deno.aged)}

## At ten times the size, and in other shapes

${wide(deno.tenfold)}

${narrow(deno.scale)}

## In Chromium

${wide(chromium.registry)}

${narrow(chromium.space)}
`;
}

/** The README's table of headline figures. */
export function headlines({ deno, memory, gzipped }: Results): string {
  const standings = standingsOf([...deno.registry, ...deno.space, ...deno.features]);
  const row = (label: string, workload: string, ...peers: string[]): string[] => {
    const standing = standings.find((standing) => standing.workload === workload)!;
    const ratios = new Map(peers.map((peer) => [peer, standing.ratios.get(peer)!]));
    return [label, duration(standing.nanoseconds), against({ ...standing, ratios })];
  };
  return `${
    table(["Workload", "Denizen", "Speed against"], [
      row("Move 100,000 entities by SIMD kernels", "move 100,000, bulk", "bitecs"),
      row("Five plain loops over 1,000 entities", "packed_5", "bitecs", "oecs"),
      row("Spawn and despawn 1,000", "entity_cycle", "bitecs", "oecs", "piecs"),
      row("Add and remove a tag on 1,000", "add_remove", "bitecs", "oecs", "piecs"),
      row("100,000 move, collide and respawn", "a whole frame of 100,000", "bitecs"),
      row("Find all close pairs of 100,000 points", "index 100,000 points, all pairs", "kdbush"),
      row("Snapshot and restore 100,000", "snapshot and restore 100,000", "bitecs"),
    ])
  }

An entity of six \`f32\` takes ${rounded(memory.entity, 2)} bytes. \`Registry\` adds ${
    kilobytes(gzipped.registry)
  } to a page, gzipped, and the whole library ${kilobytes(gzipped.all)}.`;
}
