import { type Condition, type F32, kernel, vec } from "../../mod.ts";
import { MAX_SPEED, Position, Spark, type Systems, Velocity } from "./rules.ts";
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

/** The systems as SIMD. */
export const KERNELS: Systems = {
  steer: (all, frame) => steer.run(all, frame),
  move: (all, frame) => move.run(all, frame),
  age: (all, frame) => age.run(all, frame),
};
