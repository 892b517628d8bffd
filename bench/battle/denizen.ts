import {
  component,
  constant,
  type Entity,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  Registry,
  vec,
  when,
} from "../../mod.ts";
import { isSortDue, sortPeriod } from "../inputs/sorting.ts";
import { threadsFor } from "../inputs/threads.ts";
import { roughly, type Runner } from "../race.ts";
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

export async function battleByKernels(stage: Stage, threads: number): Promise<Runner> {
  const n = 2 * stage[0].x.length;
  const side = sideFor(n);
  const Position = component("Position", { x: "f32", y: "f32" });
  const Velocity = component("Velocity", { x: "f32", y: "f32" });
  const Unit = component("Unit", { hp: "f32", wait: "f32", turn: "u8", target: "entity" });

  const fight = kernel(
    { p: Position, v: Velocity, u: Unit },
    { foes: gridOf({}), step: "u32" },
    ({ p, v, u }, { foes, step }) => {
      when(u.turn.eq(step.and(7)).or(u.target.isAlive().not()), () => {
        u.target = foes.near(p, SIGHT).nearest();
      });
      const way = vec(u.target.get(Position)).sub(p);
      const chases = u.target.isAlive();
      const close = way.lengthSquared().le(REACH * REACH);
      chases.and(close.not()).select(way.normalize().scale(SPEED), vec(0, 0)).storeIn(v);
      u.wait = u.wait.sub(DT);
      when(chases.and(close).and(u.wait.le(0)), () => {
        u.target.addTo(Unit, { hp: -DAMAGE });
        u.wait = constant(RELOAD);
      });
    },
  );
  const keepApart = gridKernel({ p: Position, v: Velocity }, {}, ({ p, v }, _, near) => {
    const push = near.sum((other) => {
      const away = vec(p).sub(other.p);
      return away.scale(constant(APART * APART).sub(away.lengthSquared()));
    });
    push.add(v).storeIn(v);
  });
  const move = kernel({ p: Position, v: Velocity, u: Unit }, {}, ({ p, v, u }) => {
    p.x = p.x.add(v.x.mul(DT)).clamp(0, side);
    p.y = p.y.add(v.y.mul(DT)).clamp(0, side);
    return u.hp.le(0);
  });

  const world = new Registry();
  const all = new EntityGrid(world, Position, { cellSize: APART });
  const teams = ["Red", "Blue"].map((name, i) => {
    const Team = component(name);
    const units = world.query(Position, Velocity, Unit, Team);
    const next = recruits(i, side);
    const enlist = (): Entity => {
      const { x, y, hp, turn } = next();
      return world.spawn(Position.with({ x, y }), Velocity, Unit.with({ hp, turn }), Team);
    };
    for (let i = 0; i < n / 2; i++) enlist();
    return {
      units,
      enlist,
      grid: new EntityGrid(world, Position, { cellSize: TEAM_CELL, query: units }),
    };
  });
  if (threads > 1) await threadsFor(world, threads);
  const putBack = (): void =>
    teams.forEach(({ units }, team) =>
      units.forEachTable((table) => {
        table.get(Position).x.set(stage[team].x);
        table.get(Position).y.set(stage[team].y);
      })
    );
  const dead: Entity[] = [];
  let step = 0;
  let deaths = 0;
  return {
    period: sortPeriod(n),
    run() {
      if (step % STAGE_STEPS === 0) putBack();
      for (const { grid } of teams) grid.update();
      all.update();
      if (isSortDue(n, step)) all.sortRows();
      teams.forEach(({ units }, i) => fight.run(units, { foes: teams[1 - i].grid, step }));
      keepApart.run(all, APART);
      for (const { units, enlist } of teams) {
        for (const unit of move.run(units, {}, dead)) {
          world.despawn(unit);
          enlist();
        }
        deaths += dead.length;
      }
      step++;
    },
    result() {
      const columns: Float32Array[][] = [[], [], [], []];
      world.query(Unit).forEachTable((table) => {
        const [p, v, u] = [table.get(Position), table.get(Velocity), table.get(Unit)];
        [p.x, v.x, v.y, u.hp].forEach((column, i) => columns[i].push(column));
      });
      return [deaths, columns.map((parts) => roughly(...parts))];
    },
  };
}
