import Flatbush from "flatbush";
import { SpatialHash } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, totalling } from "../race.ts";
import { points, RADIUS } from "./points.ts";

/** Index boxes with sides from 1 to 4, then find each pair that touches. */
export function boxPairs(n: number): Entrants {
  const { ids, x, y } = points(n, "even"), random = seeded(14);
  const [halfX, halfY] = [0, 1].map(() => x.map(() => 0.5 + 1.5 * random()));
  let total = 0;
  const add = (a: number, b: number): void => void (total = (total + (a ^ b)) | 0);
  const summing = (work: () => void) => () => totalling(() => (total = 0, work(), total));
  const hash = new SpatialHash({ cellSize: RADIUS });
  // Made outside the timing, as a game that used box-intersect would keep its boxes in this form.
  const boxes = Array.from(
    ids,
    (i) => [x[i] - halfX[i], y[i] - halfY[i], x[i] + halfX[i], y[i] + halfY[i]],
  );
  return {
    denizen: summing(() => {
      hash.rebuild({ ids, x, y, halfX, halfY });
      hash.forEachPair(0, add);
    }),
    flatbush: summing(() => {
      const index = new Flatbush(n, 8);
      let a = 0;
      for (const box of boxes) index.add(box[0], box[1], box[2], box[3]);
      index.finish();
      // A filter that refuses every hit spares it the arrays of results.
      const visit = (b: number): boolean => (b > a && add(a, b), false);
      for (; a < n; a++) index.search(boxes[a][0], boxes[a][1], boxes[a][2], boxes[a][3], visit);
    }),
    // It needs Node's `Buffer`, so it does not race in a page.
    "box-intersect": typeof Deno === "undefined" ? undefined : async () => {
      const { default: boxIntersect } = await import("box-intersect");
      return summing(() => boxIntersect(boxes, add))();
    },
  };
}
