import { assert, assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "../../scripts/deno.ts";

/** The folders of `src`, lowest first. Each may import only from the rows before its own. */
const LAYERS = [
  ["memory", "errors"],
  ["collections", "bytes", "wasm"],
  ["geometry"],
  ["schema", "spatial", "voxel", "path"],
  ["storage", "mesh"],
  ["registry"],
  ["grid"],
  ["kernel", "snapshot", "threads"],
  ["game"],
];

const ENTRIES = ["pixi", "inspector"];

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
    .concat("mod.ts", "pixi.ts", "inspector.ts")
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
  const planted = new Map(graph).set("src/storage/handles.ts", ["mod.ts"]);
  assert(findCycle(planted)?.includes("src/storage/handles.ts"));
});

/** The imports, by files under `prefix`, that `allows` refuses. */
function strays(prefix: string, allows: (target: string, file: string) => boolean, of = graph) {
  return [...of].filter(([file]) => file.startsWith(prefix)).flatMap(([file, imports]) =>
    imports.filter((target) => !allows(target, file)).map((target) => `${file} imports ${target}`)
  );
}

const folderOf = (file: string) => file.match(/^src\/(\w+)\//)?.[1] ?? "";

Deno.test("each folder of src imports only from the layers below it", () => {
  const isBelow = (target: string, file: string) => {
    const row = LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
    return row >= 0 && [folderOf(file), ...LAYERS.slice(0, row).flat()].includes(folderOf(target));
  };
  assertEquals(
    strays("src/", (to, file) => ENTRIES.includes(folderOf(file)) || isBelow(to, file)),
    [],
  );
  const planted = new Map([["src/path/a.ts", ["src/voxel/b.ts", "src/geometry/c.ts", "pixi.js"]]]);
  assertEquals(strays("src/", isBelow, planted).length, 2);
});

Deno.test("the entry points build on the public API, and only pixi imports a package", () => {
  for (const entry of ENTRIES) {
    const allowed = ["mod.ts", "src/errors/refusal.ts", ...entry === "pixi" ? ["pixi.js"] : []];
    const allows = (target: string) => folderOf(target) === entry || allowed.includes(target);
    assertEquals(strays(`src/${entry}/`, allows), []);
  }
  assertEquals(strays("mod.ts", (target) => !ENTRIES.includes(folderOf(target))), []);
});

Deno.test("spatial, voxel, mesh and path know nothing of the registry", () => {
  for (const folder of ["spatial", "voxel", "mesh", "path"]) {
    assertEquals(strays(`src/${folder}/`, (target) => folderOf(target) !== "schema"), []);
  }
});

Deno.test("snapshot reaches the registry through one module", () => {
  const isInside = (target: string) => ["registry", "storage"].includes(folderOf(target));
  const door = "src/registry/state/state.ts";
  assertEquals(strays("src/snapshot/", (target) => target === door || !isInside(target)), []);
});

Deno.test("kernels reach storage and the grid through one module each", () => {
  const doors = ["src/storage/columns.ts", "src/grid/neighbours.ts"];
  const isInside = (target: string) => ["storage", "grid", "spatial"].includes(folderOf(target));
  assertEquals(strays("src/kernel/", (target) => doors.includes(target) || !isInside(target)), []);
});

Deno.test("benchmarks, examples and scripts import neither tests nor the inside of src", () => {
  for (const folder of ["bench/", "examples/", "scripts/"]) {
    assertEquals(strays(folder, (target) => !/^(tests|src)\//.test(target)), []);
  }
});

Deno.test("every module of src is reached from an entry point", () => {
  const reached = new Set(["mod.ts", "pixi.ts", "inspector.ts"]);
  for (const file of reached) for (const target of graph.get(file) ?? []) reached.add(target);
  assertEquals([...graph.keys()].filter((file) => /^src\//.test(file) && !reached.has(file)), []);
});
