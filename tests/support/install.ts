import config from "../../deno.json" with { type: "json" };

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
