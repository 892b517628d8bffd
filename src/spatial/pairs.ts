import type { Level } from "./level.ts";
import type { Levels } from "./levels.ts";
import { Probe } from "./probe.ts";

/** Tells the ids that may be reported from those that must not. */
export interface IdFilter {
  accepts(id: number): boolean;
}

/**
 * Visits each pair whose surfaces are at most `distance` apart. It reads the levels as they were at
 * the start, whatever `visit` does, and skips a body that has been deleted since.
 */
export function forEachPair(
  levels: Levels,
  distance: number,
  filter: IdFilter | undefined,
  visit: (a: number, b: number) => void,
): void {
  const outer = levels.pinned;
  levels.pack();
  const walk = new PairWalk(levels, distance, filter, visit);
  levels.pinned = levels.all;
  try {
    walk.run();
  } finally {
    levels.pinned = outer;
  }
}

class PairWalk {
  readonly #probe = new Probe();
  readonly #start: Level[];

  constructor(
    private readonly levels: Levels,
    private readonly distance: number,
    private readonly filter: IdFilter | undefined,
    private readonly visit: (a: number, b: number) => void,
  ) {
    this.#start = levels.all;
  }

  run(): void {
    const { levels, distance } = this;
    // At a distance of many cells, a copy with larger ones spares the walk over the empty ones.
    const all = this.#start.map((level) =>
      distance > 2 * level.cellSize ? levels.copy(level, Math.min(distance, 1e300)) : level
    );
    all.forEach((level, i) => {
      this.#join(level, level);
      for (const coarser of all.slice(i + 1)) {
        if (this.#cost(level, coarser) < this.#cost(coarser, level)) this.#join(level, coarser);
        else this.#join(coarser, level);
      }
    });
  }

  /** Roughly the work of searching `searched` once for each body of `asking`. */
  #cost(asking: Level, searched: Level): number {
    const rows = 2 * (this.distance + asking.maxRadius) / searched.cellSize + 2;
    const flat = searched.bounds[2] === searched.bounds[5];
    return asking.size * Math.min(flat ? rows : rows * rows, searched.size);
  }

  #join(asking: Level, searched: Level): void {
    const { spheres, count } = asking, probe = this.#probe;
    for (let entry = 0, s = 0; entry < count; entry++, s += 4) {
      probe.aim(spheres[s], spheres[s + 1], spheres[s + 2], spheres[s + 3], this.distance);
      searched.collect(probe, asking === searched ? entry : -1);
      for (let i = 0; i < probe.count; i++) {
        const a = asking.ids[entry], b = searched.ids[probe.hits[i]];
        if (this.#isPresent(a) && this.#isPresent(b)) this.visit(a, b);
      }
    }
  }

  #isPresent(id: number): boolean {
    return (this.levels.all === this.#start || this.levels.has(id)) &&
      (this.filter === undefined || this.filter.accepts(id));
  }
}
