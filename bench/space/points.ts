import KDBush from "kdbush";
import RBush from "rbush";
import { SpatialHash } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, type Runner, totalling } from "../race.ts";
import { gridByHand } from "./grid_by_hand.ts";
import { idPairs, idPairs3D } from "./pairs_by_hand.ts";

export const RADIUS = 4;

export interface Points {
  readonly ids: Uint32Array;
  readonly x: Float32Array;
  readonly y: Float32Array;
  readonly z?: Float32Array;
  /** The width of the square or cube that they fill. Clusters have no bounds. */
  readonly side: number;
}

/** `n` points with about five neighbours each, whatever `n` is. Clusters have about twenty. */
export function points(n: number, shape: "even" | "3D" | "clustered" | "lattice"): Points {
  const random = seeded(3), ids = new Uint32Array(n).map((_, i) => i), across = Math.ceil(n ** 0.5);
  const side = shape === "3D" ? Math.cbrt(54 * n) : Math.sqrt(10 * n);
  const axis = (place: (i: number) => number): Float32Array => Float32Array.from(ids, place);
  if (shape === "lattice") {
    return {
      ids,
      x: axis((i) => RADIUS * (i % across)),
      y: axis((i) => RADIUS * (i / across | 0)),
      side: RADIUS * across,
    };
  }
  const column = (): Float32Array => {
    if (shape !== "clustered") return axis(() => side * random());
    const centres = Array.from({ length: n / 1000 }, () => 100 * side * random());
    return axis((i) => centres[i % centres.length] + 33 * (random() + random()));
  };
  return {
    ids,
    x: column(),
    y: column(),
    z: shape === "3D" ? column() : undefined,
    side: shape === "clustered" ? Infinity : side,
  };
}

export function kdIndex(x: Float32Array, y: Float32Array, count: number): KDBush {
  // Of the node sizes from 8 to 64, 16 and 32 are the fastest on these workloads.
  const index = new KDBush(count, 16, Float32Array);
  for (let i = 0; i < count; i++) index.add(x[i], y[i]);
  return index.finish();
}

function pairsByHand({ ids, x, y, z, side }: Points): Runner {
  const { a, b, list } = z === undefined
    ? idPairs(gridByHand(x, y, side, RADIUS), ids, RADIUS)
    : idPairs3D({ ids, x, y, z }, side, RADIUS);
  return totalling(() => {
    const count = list();
    let total = 0;
    for (let i = 0; i < count; i++) total = (total + (a[i] ^ b[i])) | 0;
    return total;
  });
}

/**
 * Index the points, then find each pair within the radius. kdbush has no third axis, and a grid by
 * hand needs bounds.
 */
export function allPairs(points: Points): Entrants {
  const { side, ...data } = points;
  const { x, y } = data;
  const found = new Uint32Array(x.length);
  return {
    denizen() {
      const hash = new SpatialHash({ cellSize: RADIUS });
      return totalling(() => {
        let total = 0;
        hash.rebuild(data);
        hash.forEachPair(RADIUS, (a, b) => void (total = (total + (a ^ b)) | 0));
        return total;
      });
    },
    "denizen, pairs"() {
      const hash = new SpatialHash({ cellSize: RADIUS });
      return totalling(() => {
        let total = 0;
        hash.rebuild(data);
        const { a, b } = hash.pairs(RADIUS);
        for (let i = 0; i < a.length; i++) total = (total + (a[i] ^ b[i])) | 0;
        return total;
      });
    },
    "grid by hand": side === Infinity ? undefined : () => pairsByHand(points),
    kdbush: data.z ? undefined : () =>
      totalling(() => {
        const index = kdIndex(x, y, x.length);
        let total = 0;
        for (let a = 0; a < x.length; a++) {
          const count = index.withinInto(x[a], y[a], RADIUS, found);
          for (let i = 0; i < count; i++) if (found[i] > a) total = (total + (a ^ found[i])) | 0;
        }
        return total;
      }),
  };
}

/** Index the points, then ask for the neighbours of each. */
export function radiusQueries({ ids, x, y, z }: Points): Entrants {
  const data = { ids, x, y, z };
  const found = new Uint32Array(x.length);
  return {
    denizen() {
      const hash = new SpatialHash({ cellSize: RADIUS }), out: number[] = [];
      return totalling(() => {
        let total = 0;
        hash.rebuild(data);
        for (let i = 0; i < x.length; i++) {
          total += hash.inRadius({ x: x[i], y: y[i], z: z ? z[i] : 0 }, RADIUS, out).length;
        }
        return total;
      });
    },
    kdbush: z ? undefined : () =>
      totalling(() => {
        const index = kdIndex(x, y, x.length);
        let total = 0;
        for (let i = 0; i < x.length; i++) total += index.withinInto(x[i], y[i], RADIUS, found);
        return total;
      }),
  };
}

/** Move 1% of the points by up to two cells, then search 1,000 boxes for each 100,000 points. */
export function moveAndSearch({ ids, x, y }: Points): Entrants {
  type Body = { minX: number; minY: number; maxX: number; maxY: number };
  const frames = (
    move: (id: number, body: Body, toX: number, toY: number) => void,
    search: (box: Body) => number,
    bodies: Body[],
  ): Runner => {
    const random = seeded(4), pick = (): number => Math.floor(random() * ids.length);
    return totalling(() => {
      let total = 0;
      for (let i = 0; i < ids.length / 100; i++) {
        const id = pick();
        move(id, bodies[id], x[id] + 16 * random() - 8, y[id] + 16 * random() - 8);
      }
      for (let i = 0; i < ids.length / 100; i++) {
        const id = pick();
        total += search({ minX: x[id] - 4, minY: y[id] - 4, maxX: x[id] + 4, maxY: y[id] + 4 });
      }
      return total;
    });
  };
  const bodies = Array.from(ids, (i) => ({ minX: x[i], minY: y[i], maxX: x[i], maxY: y[i] }));
  return {
    denizen() {
      const hash = new SpatialHash({ cellSize: RADIUS }), out: number[] = [];
      hash.rebuild({ ids, x, y });
      const search = (b: Body): number =>
        hash.inBox({ x: b.minX, y: b.minY }, { x: b.maxX, y: b.maxY }, out).length;
      return frames((id, _, x, y) => hash.set(id, { x, y }), search, bodies);
    },
    rbush() {
      const tree = new RBush().load(bodies);
      const move = (_: number, body: Body, x: number, y: number): void => {
        tree.remove(body);
        body.minX = body.maxX = x;
        body.minY = body.maxY = y;
        tree.insert(body);
      };
      return frames(move, (box) => tree.search(box).length, bodies);
    },
  };
}
