import { assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT, TSC } from "../../scripts/deno.ts";
import { run } from "./process.ts";

/** What `game.ts` must report. */
export const GAME_RESULT = {
  moved: { x: 4999, y: 3 },
  staleIsAlive: false,
  neighbours: 4,
  rayDistance: 4.5,
  simdTables: 2,
  refusal: "TypeError: Cannot set Position.z to 1: no such field (it has x, y)",
};

/** Copies `game.ts` to a path, where it imports the library by `specifier`. */
export async function writeGame(path: string, specifier = config.name) {
  const source = await Deno.readTextFile(new URL("game.ts", import.meta.url));
  await Deno.writeTextFile(path, source.replace(config.name, specifier));
}

/** The release of Pixi that the project tests with, as npm takes it. */
export const PIXI = config.imports["pixi.js"].slice("npm:".length);

/** Both JavaScript and TypeScript. It prints "function", and mounts the panel if there is a page. */
export const INSPECTING = `import { component, Registry } from "@denizen/denizen";
import { mountInspector } from "@denizen/denizen/inspector";
const Position = component("Position", { x: "f32", y: "f32" });
const world = new Registry(), hero = world.spawn(Position.with({ x: 7 }));
if (globalThis.document) mountInspector(world, [Position]);
// @ts-expect-error: a handle is no registry
export const misuse = () => mountInspector(hero, []);
console.log(typeof mountInspector);`;

/** The same with all three entry points. It also prints 7, if they share one Pixi. */
export const DRAWING = `${INSPECTING}
import { Container } from "pixi.js";
import { EntityLayer } from "@denizen/denizen/pixi";
const create = () => new Container();
const layer = new EntityLayer(world.query(Position), { position: Position, create });
layer.update();
// @ts-expect-error: a container has no such property
layer.get(hero)?.height3d;
export const x = layer.get(hero)?.x;
console.log(x);`;

/** The code of each block of a language in a page of the manual. */
export async function blocksOf(page: string, language: string): Promise<string[]> {
  const text = await Deno.readTextFile(new URL(`docs/${page}.md`, ROOT));
  const blocks = new RegExp(`^\`\`\`(?:${language})(?: ignore)?\n(.*?)^\`\`\`$`, "gms");
  return Array.from(text.matchAll(blocks), (match) => match[1]);
}

/** Commits the working tree to a new repository, as a clone would have it. */
export async function copyProject(cwd: string) {
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((file) => file && existsSync(new URL(file, ROOT)))) {
    await Deno.mkdir(dirname(join(cwd, file)), { recursive: true });
    await Deno.copyFile(new URL(file, ROOT), join(cwd, file));
  }
  const author = ["-c", "user.name=Test", "-c", "user.email=", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Copy"]]) {
    await run("git", args, { cwd });
  }
}

/** Installs the library by npm in a new folder, and checks and runs it without Pixi, then with it. */
export async function installAndPlay(cwd: string, source: string) {
  const flags = "--strict --exactOptionalPropertyTypes --target es2022 --module nodenext";
  const tsc = (...args: string[]) =>
    run(Deno.execPath(), [...TSC, ...flags.split(" "), ...args], { cwd });
  await Deno.mkdir(cwd);
  await Deno.writeTextFile(join(cwd, "package.json"), '{ "type": "module" }');
  await run("npm", ["install", "--no-audit", source], { cwd });
  assertEquals(existsSync(join(cwd, "node_modules/pixi.js")), false);
  await writeGame(join(cwd, "game.ts"));
  await Deno.writeTextFile(join(cwd, "inspecting.ts"), INSPECTING);
  await tsc("game.ts", "inspecting.ts");
  assertEquals(JSON.parse(await run("node", ["game.js"], { cwd })), GAME_RESULT);
  assertEquals(await run("node", ["inspecting.js"], { cwd }), "function\n");

  await run("npm", ["install", "--no-audit", "--prefer-offline", PIXI], { cwd });
  await Deno.writeTextFile(join(cwd, "drawing.ts"), DRAWING);
  await tsc("--skipLibCheck", "drawing.ts");
  // Pixi reads `navigator` as it loads, and Node 20 has none.
  const start = 'globalThis.navigator ??= { userAgent: "" }; import("./drawing.js")';
  assertEquals(await run("node", ["--eval", start], { cwd }), "function\n7\n");
}
