import type { Formula, Step } from "../formula/formula.ts";
import { float, type Reduction } from "../formula/node.ts";
import { headBytes } from "../run/frame.ts";
import { VectorCode } from "../run/vector_code.ts";
import { type Code, doWhile, type Local, type Routine, whileDo } from "../../wasm/encoder.ts";
import {
  f32x4,
  fromLanes,
  greatest,
  i32,
  i32x4,
  int,
  least,
  v128,
} from "../../wasm/instructions.ts";
import { CENTRES, END, HITS, KEYS, laneAfter, laneBefore, laneCount } from "./grid_frame.ts";
import { IDENTITIES, type Round, roundsOf } from "./rounds.ts";

/** Computes a `GridFrame`, and returns where its hits end. */
export type GridEngine = (
  first: number,
  stride: number,
  count: number,
  buckets: number,
  starts: number,
  limit: number,
) => number;

/**
 * Takes four entries at a time, which are close together, and shows them each entry that is near
 * any of the four. So each lane adds up its own neighbours in order, just as the twin does.
 */
export function gridEngine(formula: Formula, axes: number): Routine {
  return {
    parameters: ["i32", "i32", "i32", "i32", "i32", "f32"],
    result: "i32",
    body(locals, first, stride, count, buckets, starts, limit): Code {
      const code = new VectorCode(formula, locals, int(0)),
        valueOf = (step: Step): Local => code.registerOf(step, 0);
      const many = (length: number, type: "i32" | "v128"): Local[] =>
        Array.from({ length }, () => locals.add(type));
      const lanes = many(laneCount(formula), "i32"), centre = many(axes, "v128");
      // `at`, `other` and `end` are entries times four, which is their offset in a lane.
      const [at, other, end, interval, bucket, hits] = many(6, "i32");
      const [reach, selves, others, held, near, four] = many(6, "v128");
      const own = (lane: number): Code => v128.load(0, i32.add(lanes[lane], at));
      const theirs = (lane: number): Code => v128.load32_splat(0, i32.add(lanes[lane], other));
      const startOf = (key: number, offset: number): Code => [
        bucket.set(
          i32.add(i32.load(4 * key, i32.add(lanes[KEYS], at)), i32.load(offset, interval)),
        ),
        bucket.set(least(bucket, buckets)),
        i32.shl(i32.load(0, i32.add(starts, i32.shl(greatest(bucket, int(0)), int(2)))), int(2)),
      ];
      const squares = centre.map((
        axis,
        n,
      ): Code => [held.set(f32x4.sub(axis, theirs(CENTRES + n))), f32x4.mul(held, held)]);
      const identity = ({ op }: Step): Code =>
        i32x4.splat(int(float(IDENTITIES[op as Reduction]).value));
      const fold = (step: Step): Code => {
        const total = valueOf(step), value = valueOf(step.operands[0]);
        if (step.op === "sum") return total.set(f32x4.add(total, v128.and(value, near)));
        const extreme = step.op === "least" ? f32x4.min : f32x4.max;
        return total.set(extreme(total, v128.bitselect(value, identity(step), near)));
      };
      const walk = ({ each, folds }: Round): Code => [
        folds.map((step) => valueOf(step).set(identity(step))),
        other.set(int(0)),
        interval.set(int(headBytes(formula))),
        doWhile([
          end.set(startOf(0, 0)),
          // The runs of four entries can overlap, and no neighbour may come twice.
          other.set(greatest(other, end)),
          end.set(startOf(3, 4)),
          others.set(i32x4.splat(other)),
          whileDo(i32.lt_s(other, end), [
            near.set(
              v128.andnot(
                f32x4.le(squares.reduce((a, b) => f32x4.add(a, b)), reach),
                i32x4.eq(selves, others),
              ),
            ),
            each.map((step) =>
              step.op === "other"
                ? valueOf(step).set(theirs(laneBefore(step.value)))
                : code.compute(step, 0)
            ),
            folds.map(fold),
            others.set(i32x4.add(others, four)),
            other.set(i32.add(other, int(4))),
          ]),
          interval.set(i32.add(interval, int(8))),
        ], i32.ne(i32.load(0, interval), int(END))),
      ];
      return [
        code.prologue(),
        lanes.map((lane, n) => lane.set(i32.add(first, i32.mul(stride, int(n))))),
        reach.set(f32x4.splat(limit)),
        four.set(i32x4.splat(int(4))),
        selves.set(fromLanes((lane) => int(4 * lane))),
        hits.set(lanes[HITS]),
        doWhile([
          centre.map((axis, n) => axis.set(own(CENTRES + n))),
          roundsOf(formula).map((round) => [
            round.own.map((step) =>
              step.op === "column"
                ? valueOf(step).set(own(laneBefore(step.value)))
                : code.compute(step, 0)
            ),
            round.folds.length === 0 ? [] : walk(round),
          ]),
          formula.stores.map((step, c) =>
            step === undefined ? [] : v128.store(0, i32.add(lanes[laneAfter(c)], at), valueOf(step))
          ),
          formula.result === undefined ? [] : code.noteHits(0, at, hits),
          selves.set(i32x4.add(selves, i32x4.shl(four, int(2)))),
          at.set(i32.add(at, int(16))),
        ], i32.lt_s(at, i32.shl(count, int(2)))),
        hits,
      ];
    },
  };
}
