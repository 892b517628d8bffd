import { assert, assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "../scripts/deno.ts";

/** The folders of `src` that each may import from. */
const LAYERS: Record<string, string[]> = {
  collections: [],
  simd: [],
  bytes: ["collections"],
  registry: ["collections", "simd"],
  spatial: ["collections"],
  voxel: ["bytes", "collections", "spatial"],
  snapshot: ["bytes", "collections", "registry"],
  threads: ["collections", "registry", "simd"],
};
const BRIDGE = "src/spatial/entity_grid.ts";

/** What a module imports, types too. Relative specifiers become paths from the root. */
function importsOf(file: string) {
  const text = Deno.readTextFileSync(new URL(file, ROOT));
  return Array.from(
    text.matchAll(/^(?:(?:import|export)\b[^;"]*?\bfrom|import) "([^"]+)"/gm),
    ([, target]) => target.startsWith(".") ? posix.join(file, "..", target) : target,
  );
}

const graph = new Map(
  ["src", "examples", "scripts", "bench", "tests"]
    .flatMap((folder) =>
      readdirSync(new URL(folder, ROOT), { recursive: true })
        .map((name) => `${folder}/${name}`.replaceAll("\\", "/"))
    )
    .filter((file) => file.endsWith(".ts"))
    .concat("mod.ts")
    .map((file) => [file, importsOf(file)]),
);

function findCycle(graph: Map<string, string[]>) {
  const seen = new Set<string>();
  const visit = (file: string, path: string[]): string[] | undefined => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (seen.has(file)) return;
    seen.add(file);
    return graph.get(file)?.map((next) => visit(next, [...path, file])).find(Boolean);
  };
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

Deno.test("no import makes a cycle", () => {
  assertEquals(findCycle(graph), undefined);
  const planted = new Map(graph).set("src/registry/handles.ts", ["mod.ts"]);
  assert(findCycle(planted)?.includes("src/registry/handles.ts"));
});

Deno.test("each folder of src imports only from the layers below it", () => {
  const strays = [...graph].filter(([file]) => file.startsWith("src/")).flatMap(
    ([file, imports]) => {
      const folder = file.split("/")[1];
      const allowed = [folder, ...LAYERS[folder], ...file === BRIDGE ? ["registry"] : []];
      return imports
        .filter((target) => !allowed.some((name) => target.startsWith(`src/${name}/`)))
        .map((target) => `${file} imports ${target}`);
    },
  );
  assertEquals(strays, []);
  assertEquals([...graph.keys()].filter((file) => graph.get(file)!.includes(BRIDGE)), ["mod.ts"]);
});

Deno.test("every module of src is reached from mod.ts", () => {
  const reached = new Set(["mod.ts"]);
  for (const file of reached) for (const target of graph.get(file)!) reached.add(target);
  assertEquals([...graph.keys()].filter((file) => /^src\//.test(file) && !reached.has(file)), []);
});
