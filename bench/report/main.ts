/** Runs every benchmark, and writes the page, its chart and the README's figures. */
import { deno, ROOT } from "../../scripts/deno.ts";
import { chart } from "./chart.ts";
import { headlines, page } from "./page.ts";
import { runAll } from "./run.ts";
import { standingsOf } from "./standings.ts";

const results = await runAll(), { registry, space, features, threads } = results.deno;
const readme = await Deno.readTextFile(new URL("README.md", ROOT));
const files = {
  "docs/benchmarks.md": page(results),
  "docs/benchmarks.svg": chart(standingsOf([...registry, ...space, ...features, ...threads])),
  "README.md": readme.replace(
    /(?<=<!-- figures -->)[^]*(?=<!-- end of figures -->)/,
    () => `\n\n${headlines(results)}\n\n`,
  ),
};
for (const [path, text] of Object.entries(files)) {
  await Deno.writeTextFile(new URL(path, ROOT), text);
}
await deno("fmt", "-q", "README.md", "docs");
