import { SpatialHash } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, totalling } from "../race.ts";

/** 10,000 short sweeps of a sphere among 2,500 pillars and crates. Half start at rest on one. No peer sweeps. */
export function sphereSweeps(): Entrants {
  const random = seeded(15);
  const hash = new SpatialHash({ cellSize: 2 });
  const placeOf = (id: number) => ({ x: 4 * (id % 50), y: 4 * Math.floor(id / 50) });
  for (let id = 0; id < 2500; id++) {
    const { x, y } = placeOf(id);
    if (id % 2 === 0) hash.set(id, { x, y }, 0.5);
    else hash.setBox(id, { x: x - 0.5, y: y - 0.5 }, { x: x + 0.5, y: y + 0.5 });
  }
  const moves = Array.from({ length: 10_000 }, (_, i) => {
    const id = Math.floor(2500 * random());
    const { x, y } = placeOf(id);
    const resting = id % 2 === 0 ? { x: x + 0.6, y: y + 0.8 } : { x: x + 0.8, y: y + 0.9 };
    const from = i % 2 === 0 ? resting : { x: x + 2, y: y + 4 * random() };
    return { from, motion: { x: 3 * (random() - 0.5), y: 3 * (random() - 0.5) } };
  });
  const options = { radius: 0.5 };
  return {
    denizen: () =>
      totalling(() => {
        let total = 0;
        for (const { from, motion } of moves) total += hash.sweep(from, motion, options)?.id ?? 0;
        return total;
      }),
  };
}
