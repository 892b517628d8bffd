/** A grid map of the Moving AI Lab's benchmarks (Sturtevant, 2012), and its searches. */
export interface GridMap {
  readonly width: number;
  readonly height: number;
  /** 1 for a wall, by `x + width * y`. */
  readonly walls: Uint8Array;
  readonly searches: readonly { x: number; y: number; goalX: number; goalY: number }[];
}

/** Reads a map from the public test files, which are not in this repository, if they are there. */
export function readMap(name: string): GridMap | undefined {
  const lines = (file: string): string[] =>
    Deno.readTextFileSync(new URL(`../../../shared/data/paths/${file}`, import.meta.url))
      .trim().split(/\r?\n/);
  try {
    const rows = lines(`${name}.map`).slice(4);
    return {
      width: rows[0].length,
      height: rows.length,
      walls: Uint8Array.from(rows.join(""), (cell) => +(cell !== ".")),
      searches: lines(`${name}.map.scen`).slice(1).map((line) => {
        const [x, y, goalX, goalY] = line.split(/\s+/).slice(4).map(Number);
        return { x, y, goalX, goalY };
      }),
    };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}
