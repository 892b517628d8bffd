/** Runs every benchmark, and writes the page, its chart and the README's figures. */
import { deno, ROOT } from "../../scripts/deno.ts";
import { chart } from "./chart.ts";
import { headlines } from "./headlines.ts";
import { gameRaces, page } from "./page.ts";
import { type Results, runAll } from "./run.ts";
import { standingsOf } from "./standings.ts";

const saved = new URL("dist/benchmarks.json", ROOT);
if (!Deno.args.includes("--again")) {
  await Deno.mkdir(new URL(".", saved), { recursive: true });
  await Deno.writeTextFile(saved, JSON.stringify(await runAll()));
}
const results: Results = JSON.parse(await Deno.readTextFile(saved));
const readme = await Deno.readTextFile(new URL("README.md", ROOT));
const files = {
  "docs/benchmarks.md": page(results),
  "docs/benchmarks.svg": chart(standingsOf(gameRaces(results.deno))),
  "README.md": readme.replace(
    /(?<=<!-- figures -->)[^]*(?=<!-- end of figures -->)/,
    () => `\n\n${headlines(results)}\n\n`,
  ),
};
for (const [path, text] of Object.entries(files)) {
  await Deno.writeTextFile(new URL(path, ROOT), text);
}
await deno("fmt", "-q", "README.md", "docs");
