// bitecs for the entities, counting sorts for the grids, and a generation beside each id.

import { asBuffer, createWorld, query, removeEntity } from "bitecs";
import { spawn } from "../registry/bitecs.ts";
import { isSortDue, permuter, sortPeriod } from "../inputs/sorting.ts";
import { roughly, type Runner } from "../race.ts";
import { gridByHand } from "../space/grid_by_hand.ts";
import { rankPairs } from "../space/pairs_by_hand.ts";
import {
  APART,
  DAMAGE,
  DT,
  REACH,
  recruits,
  RELOAD,
  sideFor,
  SIGHT,
  SPEED,
  type Stage,
  STAGE_STEPS,
  TEAM_CELL,
} from "./rules.ts";

/** Without a `stage`, the battle takes its course. */
export function battleByHand(n: number, stage?: Stage): Runner & { stage(): Stage } {
  const side = sideFor(n);
  // Ids start at 1, and each that is given up is used again at once.
  const [x, y, vx, vy, hp, wait] = Array.from({ length: 6 }, () => new Float32Array(n + 1));
  const [generation, target, targetGeneration] = [0, 1, 2].map(() => new Int32Array(n + 1));
  const turn = new Uint8Array(n + 1);
  const world = createWorld();
  const terms = [{ x, y }, { x: vx, y: vy }, { hp, wait, turn, target, targetGeneration }];
  const all = gridByHand(x.subarray(1), y.subarray(1), side, APART);
  const { order, sortedX, sortedY } = all;
  const { a, b, list } = rankPairs(all, APART);
  const [pushX, pushY] = [0, 1].map(() => new Float64Array(n));
  // Id 0 is no entity, and no target's generation equals its own.
  generation[0] = -1;

  const teams = [0, 1].map((team) => {
    const Team = {};
    const next = recruits(team, side);
    const enlist = (): void => {
      const id = spawn(world, ...terms, Team);
      const recruit = next();
      x[id] = recruit.x;
      y[id] = recruit.y;
      hp[id] = recruit.hp;
      turn[id] = recruit.turn;
      vx[id] =
        vy[id] =
        wait[id] =
        target[id] =
        targetGeneration[id] =
          0;
    };
    for (let i = 0; i < n / 2; i++) enlist();
    return { Team, enlist, ids: new Uint32Array(n / 2) };
  });

  // One grid holds both teams, side by side, so that one closure serves them with constant arrays.
  const gap = Math.ceil(side / TEAM_CELL + 6) * TEAM_CELL;
  const across = gap / TEAM_CELL;
  const starts = new Int32Array(2 * across * across + 1);
  const [cells, idOf] = [0, 1].map(() => new Int32Array(n + 1));
  const [teamX, teamY] = [0, 1].map(() => new Float32Array(n));
  const cellOf = (team: number, x: number, y: number): number =>
    (team * across + (y / TEAM_CELL + 2 | 0)) * across + (x / TEAM_CELL + 2 | 0);

  function count(team: number, ids: Uint32Array): void {
    for (let i = 0; i < ids.length; i++) {
      const cell = cellOf(team, x[ids[i]], y[ids[i]]);
      cells[ids[i]] = cell;
      starts[cell]++;
    }
  }

  function deal(): void {
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    for (let id = 1; id <= n; id++) {
      const rank = --starts[cells[id]];
      idOf[rank] = id;
      teamX[rank] = x[id];
      teamY[rank] = y[id];
    }
  }

  /** Looks at nine cells, and at twenty-five only if a nearer foe could be beyond those. */
  function nearestTo(id: number, team: number): number {
    const px = x[id];
    const py = y[id];
    const middle = cellOf(team, px, py);
    let least = SIGHT * SIGHT;
    let nearest = -1;
    for (let ring = 1; ring <= 2; ring++) {
      for (let cell = middle - ring * across; cell <= middle + ring * across; cell += across) {
        for (let rank = starts[cell - ring], end = starts[cell + ring + 1]; rank < end; rank++) {
          const dx = px - teamX[rank];
          const dy = py - teamY[rank];
          const square = dx * dx + dy * dy;
          if (square > least) continue;
          least = square;
          nearest = rank;
        }
      }
      if (least <= TEAM_CELL * TEAM_CELL) break;
    }
    return nearest < 0 ? 0 : idOf[nearest];
  }

  function fight(team: number, ids: Uint32Array, step: number): void {
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      let foe = target[id];
      if (turn[id] === (step & 7) || generation[foe] !== targetGeneration[id]) {
        foe = nearestTo(id, 1 - team);
        target[id] = foe;
        targetGeneration[id] = foe === 0 ? 0 : generation[foe];
      }
      const dx = x[foe] - x[id];
      const dy = y[foe] - y[id];
      const square = dx * dx + dy * dy;
      const chases = +(foe !== 0);
      const close = +(square <= REACH * REACH);
      // Multiplying by 0 or 1 is faster than a branch.
      const scale = (chases & ~close) * SPEED / Math.sqrt(square + 1e-30);
      vx[id] = dx * scale;
      vy[id] = dy * scale;
      wait[id] -= DT;
      if ((chases & close & +(wait[id] <= 0)) === 0) continue;
      hp[foe] -= DAMAGE;
      wait[id] = RELOAD;
    }
  }

  function push(pairs: number): void {
    pushX.fill(0);
    pushY.fill(0);
    for (let k = 0; k < pairs; k++) {
      const one = a[k];
      const other = b[k];
      const dx = sortedX[one] - sortedX[other];
      const dy = sortedY[one] - sortedY[other];
      const force = APART * APART - dx * dx - dy * dy;
      pushX[one] += dx * force;
      pushY[one] += dy * force;
      pushX[other] -= dx * force;
      pushY[other] -= dy * force;
    }
  }

  function giveWay(): void {
    for (let rank = 0; rank < n; rank++) {
      vx[order[rank] + 1] += pushX[rank];
      vy[order[rank] + 1] += pushY[rank];
    }
  }

  const dead = new Uint32Array(n);
  function move(ids: Uint32Array): number {
    let deaths = 0;
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      const toX = x[id] + vx[id] * DT;
      const toY = y[id] + vy[id] * DT;
      x[id] = toX < 0 ? 0 : toX > side ? side : toX;
      y[id] = toY < 0 ? 0 : toY > side ? side : toY;
      if (hp[id] <= 0) dead[deaths++] = id;
    }
    return deaths;
  }

  function putBack(ids: Uint32Array, places: Stage[number]): void {
    for (let i = 0; i < ids.length; i++) {
      x[ids[i]] = places.x[i];
      y[ids[i]] = places.y[i];
    }
  }

  const permute = permuter([x, y, vx, vy, hp, wait, turn, generation, target, targetGeneration]);
  const [oldIds, newIds] = [0, 1].map(() => new Int32Array(n + 1));
  /** Gives each team's ids, which are one range, to its units in the order of their cells. */
  function renumber(): void {
    const next = [1, n / 2 + 1];
    for (let rank = 0; rank < n; rank++) {
      const id = order[rank] + 1;
      const newId = next[+(id > n / 2)]++;
      oldIds[newId] = id;
      newIds[id] = newId;
      order[rank] = newId - 1;
    }
    permute(oldIds);
    for (let id = 1; id <= n; id++) target[id] = newIds[target[id]];
  }

  let step = 0;
  let deaths = 0;
  return {
    period: sortPeriod(n),
    stage: () =>
      teams.map(({ Team }) => {
        const ids = query(world, [...terms, Team], asBuffer);
        return {
          x: Float32Array.from(ids, (id) => x[id]),
          y: Float32Array.from(ids, (id) => y[id]),
        };
      }),
    run() {
      starts.fill(0);
      teams.forEach(({ Team, ids }, team) => {
        ids.set(query(world, [...terms, Team], asBuffer));
        if (stage !== undefined && step % STAGE_STEPS === 0) putBack(ids, stage[team]);
      });
      all.sort();
      if (isSortDue(n, step)) renumber();
      teams.forEach(({ ids }, team) => count(team, ids));
      deal();
      teams.forEach(({ ids }, team) => fight(team, ids, step));
      push(list());
      giveWay();
      for (const { ids, enlist } of teams) {
        const died = move(ids);
        for (let i = 0; i < died; i++) {
          removeEntity(world, dead[i]);
          generation[dead[i]]++;
          enlist();
        }
        deaths += died;
      }
      step++;
    },
    result: () => [deaths, [x, vx, vy, hp].map((column) => roughly(column))],
  };
}
