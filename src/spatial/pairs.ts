import { collect } from "./collect.ts";
import type { Level } from "./level.ts";
import type { Levels } from "./levels.ts";
import { Probe } from "./probe.ts";
import { SelfJoin } from "./self_join.ts";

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
      this.#joinSelf(level);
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

  #joinSelf(level: Level): void {
    const join = new SelfJoin(level, this.distance), { ids } = level;
    for (let count: number; (count = join.nextBatch()) > 0;) {
      const { pairs } = join;
      for (let i = 0; i < count; i += 2) this.#report(ids[pairs[i]], ids[pairs[i + 1]]);
    }
  }

  #join(asking: Level, searched: Level): void {
    const { spheres, count } = asking, probe = this.#probe;
    for (let entry = 0, s = 0; entry < count; entry++, s += 4) {
      probe.aim(spheres[s], spheres[s + 1], spheres[s + 2], spheres[s + 3], this.distance);
      collect(searched, probe);
      for (let i = 0; i < probe.count; i++) {
        this.#report(asking.ids[entry], searched.ids[probe.hits[i]]);
      }
    }
  }

  #report(a: number, b: number): void {
    const { levels, filter, visit } = this;
    if (levels.all !== this.#start && !(levels.has(a) && levels.has(b))) return;
    if (filter === undefined || filter.accepts(a) && filter.accepts(b)) visit(a, b);
  }
}
