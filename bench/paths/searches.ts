import createPlanner from "l1-path-finder";
import ndarray from "ndarray";
import PF from "pathfinding";
import { findPath, FlowField } from "../../mod.ts";
import type { GridMap } from "../inputs/moving_ai.ts";
import { type Entrants, type Runner, totalling } from "../race.ts";

type Search = GridMap["searches"][number];

function freeIn({ width, height, walls }: GridMap): (x: number, y: number) => boolean {
  return (x, y) => x >= 0 && y >= 0 && x < width && y < height && walls[x + width * y] === 0;
}

/** Runs 100 of the map's searches, from short to long, and totals their lengths. */
function searching({ searches }: GridMap, lengthOf: (search: Search) => number): Runner {
  const some = Array.from({ length: 100 }, (_, i) => searches[i * searches.length / 100 | 0]);
  return totalling(() => Math.round(some.reduce((sum, search) => sum + lengthOf(search), 0)));
}

function denizen(map: GridMap, diagonal: boolean): Runner {
  const isFree = freeIn(map);
  return searching(
    map,
    ({ x, y, goalX, goalY }) =>
      findPath({ x, y }, { x: goalX, y: goalY }, isFree, { diagonal })!.cost,
  );
}

/** Paths with diagonal steps that cut no corner. */
export function diagonalPaths(map: GridMap): Entrants {
  return {
    denizen: () => denizen(map, true),
    pathfinding() {
      const grid = new PF.Grid(map.width, map.height);
      map.walls.forEach((wall, i) => grid.setWalkableAt(i % map.width, i / map.width | 0, !wall));
      const finder = new PF.JumpPointFinder({
        diagonalMovement: PF.DiagonalMovement.OnlyWhenNoObstacles,
        heuristic: PF.Heuristic.octile,
      });
      // A search marks the grid. Its manual says to clone it, but wiping the marks is faster.
      const nodes = grid.nodes.flat().filter((node: { walkable: boolean }) => node.walkable);
      return searching(map, ({ x, y, goalX, goalY }) => {
        for (const node of nodes) {
          if (node.opened) node.opened = node.closed = false, node.parent = node.h = undefined;
        }
        return PF.Util.pathLength(finder.findPath(x, y, goalX, goalY, grid));
      });
    },
  };
}

function plan({ width, height, walls }: GridMap): { search(...ends: unknown[]): number } {
  return createPlanner(ndarray(walls, [width, height], [1, width]));
}

/** Paths along the axes. The peer has prepared the map, which {@linkcode preparing} times. */
export function straightPaths(map: GridMap): Entrants {
  return {
    denizen: () => denizen(map, false),
    "l1-path-finder"() {
      const planner = plan(map);
      return searching(map, ({ x, y, goalX, goalY }) => planner.search(x, y, goalX, goalY, []));
    },
  };
}

/** The longest path along the axes, on a map that has just changed. */
export function preparing(map: GridMap): Entrants {
  const { x, y, goalX, goalY } = map.searches.at(-1)!, isFree = freeIn(map);
  return {
    denizen: () => totalling(() => findPath({ x, y }, { x: goalX, y: goalY }, isFree)!.cost),
    "l1-path-finder": () => totalling(() => plan(map).search(x, y, goalX, goalY, [])),
  };
}

/** 1,000 agents each learn their way to one goal. */
export function crowd(map: GridMap): Entrants {
  const { width, height, searches } = map, isFree = freeIn(map), options = { diagonal: true };
  const goal = { x: searches.at(-1)!.goalX, y: searches.at(-1)!.goalY };
  const agents = Array.from({ length: 1000 }, (_, i) => searches[i % searches.length]);
  const total = (cost: (agent: Search) => number): number =>
    Math.round(agents.reduce((sum, agent) => sum + cost(agent), 0));
  return {
    denizen() {
      const field = new FlowField({ min: { x: 0, y: 0 }, max: { x: width - 1, y: height - 1 } });
      return totalling(() => {
        field.update([goal], isFree, options);
        return total((agent) => field.distance(agent));
      });
    },
    "a path each": () =>
      totalling(() => total((agent) => findPath(agent, goal, isFree, options)!.cost)),
  };
}
