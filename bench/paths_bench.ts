// Paths and flow fields, on a map that is skipped unless its files are there.
import { readMap } from "./inputs/moving_ai.ts";
import { crowd, diagonalPaths, preparing, straightPaths } from "./paths/searches.ts";
import { race } from "./race.ts";

const map = readMap("lak304d");
if (map !== undefined) {
  await race("100 paths on lak304d, with diagonals", diagonalPaths(map));
  await race("100 paths on lak304d, without", straightPaths(map));
  await race("prepare lak304d and find one path", preparing(map));
  await race("1,000 agents to one goal on lak304d", crowd(map));
}
