import { cpus } from "node:os";
import { join } from "node:path";
import { launch } from "../../scripts/chromium.ts";
import { deno } from "../../scripts/deno.ts";
import { BUNDLES, gzippedSize } from "../../scripts/bundle_size.ts";
import { ISOLATION, serve } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import type { Crossing } from "../crossings/cross.ts";
import { raceDrawing } from "../draw/main.ts";
import type { MemoryFigures } from "./memory.ts";
import { inProcess } from "./process.ts";
import { withoutEarlier } from "./regressions.ts";
import { type Suite, SUITE_NAMES, type Timing } from "./timer.ts";

const IN_CHROMIUM = ["battle", "gallery", "game", "registry", "space"] as const;

/** Everything that the benchmark page shows. */
export interface Results {
  readonly deno: Record<Suite, Timing[]>;
  readonly chromium: Record<typeof IN_CHROMIUM[number], Timing[]>;
  /** The hardware and the runtimes, in words. */
  readonly machine: string;
  readonly drawing: Timing[];
  readonly crossings: Crossing[];
  readonly memory: MemoryFigures;
  readonly gzipped: Readonly<Record<keyof typeof BUNDLES, number>>;
}

async function eachRace(
  label: string,
  time: (index: number) => Promise<Timing | null>,
): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (let timing: Timing | null; (timing = await time(timings.length)) !== null;) {
    console.log(`${label}: ${timing.group}`);
    timings.push(timing);
  }
  return timings;
}

function inDeno(suite: Suite): Promise<Timing[]> {
  return eachRace(suite, async (index) => {
    const timing = await inProcess<Timing | null>("timer.ts", suite, String(index));
    return timing && withoutEarlier(timing);
  });
}

/** Makes an object with a value for each key, one after another. */
async function inTurn<K extends string, V>(
  keys: readonly K[],
  valueOf: (key: K) => Promise<V>,
): Promise<Record<K, V>> {
  const values = {} as Record<K, V>;
  for (const key of keys) values[key] = await valueOf(key);
  return values;
}

/** Builds the races into an empty folder, and runs them from there. */
async function inChromium(folder: string): Promise<Pick<Results, "chromium" | "machine">> {
  // In one file, each suite's modules would start lazily, and V8 would not see their constants.
  const flags = ["-q", "--platform=browser", "--minify", "--code-splitting", "--outdir", folder];
  await deno("bundle", ...flags, "bench/report/timer.ts");
  await Deno.writeTextFile(join(folder, "index.html"), "");
  // Isolation also gives a page its finest clock.
  await using server = serve(folder, 0, ISOLATION);
  await using browser = await launch();
  const inPages = (suite: Suite): Promise<Timing[]> =>
    eachRace(`${suite} in Chromium`, async (index) => {
      await using page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.addr.port}/`);
      return await page.evaluate<Timing | null>(
        `import("./timer.js").then(({ timeRace }) => timeRace("${suite}", ${index}))`,
      );
    });
  const machine = `${cpus().length} cores of an ${cpus()[0].model}, ${Deno.build.os}, ` +
    `Deno ${Deno.version.deno} and Chromium ${browser.version()}`;
  return { chromium: await inTurn(IN_CHROMIUM, inPages), machine };
}

/** Each figure has a process of its own, or it would use space that an earlier one gave back. */
async function measureMemory(): Promise<MemoryFigures> {
  const names = await inProcess<string[]>("memory.ts");
  return await inTurn(names, (name) => inProcess("memory.ts", name)) as unknown as MemoryFigures;
}

/** Runs every race, each in a process or page of its own, so that none shapes another's code. */
export async function runAll(): Promise<Results> {
  const bundles = Object.keys(BUNDLES) as (keyof typeof BUNDLES)[];
  return {
    deno: await inTurn(SUITE_NAMES, inDeno),
    ...await inTempFolder(inChromium),
    drawing: await raceDrawing(),
    crossings: await inProcess("../crossings/main.ts", "--json"),
    memory: await measureMemory(),
    gzipped: await inTurn(bundles, (name) => gzippedSize(BUNDLES[name])),
  };
}
