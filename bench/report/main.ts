/** Runs every benchmark, and writes the figures in the README and the benchmarks' page, and its chart. */
import { deno, ROOT } from "../../scripts/deno.ts";
import { chart } from "./chart.ts";
import { figuresOf, gameRaces } from "./figures.ts";
import { type Results, runAll } from "./run.ts";
import { standingsOf } from "./standings.ts";

const saved = new URL("dist/benchmarks.json", ROOT);
if (!Deno.args.includes("--again")) {
  await Deno.mkdir(new URL(".", saved), { recursive: true });
  await Deno.writeTextFile(saved, JSON.stringify(await runAll()));
}
const results: Results = JSON.parse(await Deno.readTextFile(saved));
const figures = figuresOf(results);
for (const path of ["README.md", "docs/benchmarks.md"]) {
  const page = new URL(path, ROOT);
  const filled = (await Deno.readTextFile(page)).replaceAll(
    /(<!-- figures: (.+) -->)[^]*?(<!-- end of figures -->)/g,
    (_, start, name, end) => {
      if (!(name in figures)) throw new Error(`Cannot fill ${path}: no figures are named ${name}`);
      return [start, figures[name], end].join("\n\n");
    },
  );
  await Deno.writeTextFile(page, filled);
}
const svg = chart(standingsOf(gameRaces(results.deno)));
await Deno.writeTextFile(new URL("docs/benchmarks.svg", ROOT), svg);
await deno("fmt", "-q", "README.md", "docs");
