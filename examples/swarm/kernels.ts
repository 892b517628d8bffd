import {
  type Condition,
  type Entity,
  type F32,
  gridKernel,
  kernel,
  type Vec,
  vec,
} from "../../mod.ts";
import { FLOCKING, MAX_SPEED, Position, SIGHT, Spark, type Systems, Velocity } from "./rules.ts";
import { COLUMNS, HEIGHT, TILE, WIDTH } from "./walls.ts";

const body = { p: Position, v: Velocity, spark: Spark };

/** Close to the sine of so many turns, from two parabolas. */
function wave(turns: F32): F32 {
  const t = turns.sub(turns.floor()).sub(0.5);
  return t.mul(16).mul(t.abs().sub(0.5));
}

const steer = kernel(body, { dt: "f32", drift: "f32" }, ({ p, v }, { dt, drift }) => {
  const a = p.x.div(WIDTH), b = p.y.div(HEIGHT);
  const eddy = vec(wave(a).mul(wave(b.add(0.25))).mul(70), wave(a.add(0.25)).mul(wave(b)).mul(-55));
  const ripple = vec(wave(b.mul(3).add(drift)), wave(a.mul(3).sub(drift))).scale(40);
  vec(v).lerp(eddy.add(ripple), dt).limit(MAX_SPEED).storeIn(v);
});

const move = kernel(body, { dt: "f32", walls: "u8[]" }, ({ p, v, spark }, { dt, walls }) => {
  const blocks = (x: F32, y: F32): Condition => {
    const tile = y.div(TILE).toI32().mul(COLUMNS).add(x.div(TILE).toI32());
    return x.le(0).or(y.le(0)).or(x.ge(WIDTH)).or(y.ge(HEIGHT)).or(walls.at(tile).ne(0));
  };
  spark.life = blocks(p.x, p.y).select(0, spark.life);
  const to = vec(p).add(vec(v).scale(dt)), stopped = blocks(to.x, to.y);
  const sideways = blocks(to.x, p.y);
  stopped.select(sideways.select(vec(v.x.neg(), v.y), vec(v.x, v.y.neg())), v).storeIn(v);
  stopped.select(p, to).storeIn(p);
});

const age = kernel(body, { dt: "f32" }, ({ spark }, { dt }) => {
  spark.heat = spark.heat.mul(dt.mul(-5).exp());
  spark.life = spark.life.sub(dt);
  return spark.life.le(0);
});

const jostle = gridKernel(
  body,
  { dt: "f32", radius: "f32" },
  ({ p, v, spark }, { dt, radius }, near) => {
    type Other = { p: typeof p; v: typeof v };
    // The blow stops two closing in, and a little more keeps a crowd from packing tighter.
    const push = (other: Other): F32 => {
      const toward = vec(other.p).sub(p), squared = toward.lengthSquared();
      const blow = vec(v).sub(other.v).dot(toward).max(0);
      return squared.le(radius.mul(radius).mul(4)).select(
        blow.add(radius.mul(4)).div(squared.add(0.01)),
        0,
      );
    };
    const change = (other: Other): Vec =>
      vec(other.v).sub(v).scale(dt.mul(FLOCKING)).add(vec(p).sub(other.p).scale(push(other)));
    const pushed = near.sum(push), touched = pushed.gt(0);
    spark.heat = touched.select(pushed.mul(radius).div(40).min(1), spark.heat);
    near.sum(change).add(v).storeIn(v);
    return touched;
  },
);
const touching: Entity[] = [];

/** The systems as SIMD. */
export const KERNELS: Systems = {
  steer: (all, frame) => steer.run(all, frame),
  move: (all, frame) => move.run(all, frame),
  age: (all, frame) => age.run(all, frame),
  jostle(_, grid, frame) {
    grid.update();
    return jostle.run(grid, SIGHT * frame.radius, frame, touching).length;
  },
};
