import { assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { ROOT } from "../../scripts/deno.ts";

const PAGES = [...Deno.readDirSync(new URL("docs/", ROOT))]
  .filter(({ name }) => name.endsWith(".md")).map(({ name }) => `docs/${name}`);

const proseOf = (page: URL) => Deno.readTextFileSync(page).replaceAll(/^```.*?^```$/gms, "");

function anchorsOf(page: URL): string[] {
  return Array.from(
    proseOf(page).matchAll(/^#+ (.*)/gm),
    ([, title]) => "#" + title.toLowerCase().replaceAll(/[^\w -]/g, "").replaceAll(" ", "-"),
  );
}

Deno.test("each link of the manual leads to a file, and to a heading there", () => {
  const links = ["README.md", ...PAGES].flatMap((path) => {
    const page = new URL(path, ROOT);
    return Array.from(
      proseOf(page).matchAll(/\]\(([^)]+)\)/g),
      ([, to]) => ({ path, to, url: new URL(to, page) }),
    );
  });
  const broken = links.filter(({ url }) =>
    !existsSync(url) || url.hash && !anchorsOf(url).includes(url.hash)
  );
  assertEquals([broken.map(({ path, to }) => `${path}: ${to}`), links.length > 60], [[], true]);
});

Deno.test("the README lists each page of the manual", () => {
  const readme = proseOf(new URL("README.md", ROOT));
  assertEquals(PAGES.filter((page) => !readme.includes(`](${page})`)), []);
});
