import { block, branchIf, type Code, doWhile, type Routine, whileDo } from "../../wasm/encoder.ts";
import { f64, greatest, i32, i32x4, int, least, v128 } from "../../wasm/instructions.ts";
import { hasColumn, IDS } from "../level/shape.ts";
import { FourAtATime } from "./four_at_a_time.ts";
import { A_AT, B_AT, BATCH, HITS_AT, LIST_AT, REST_AT, SELVES_AT } from "./work.ts";

/**
 * Each entry looks only ahead of itself, so each pair is met once. A vector may overrun its run:
 * what it finds there is a true pair, and the next run starts no earlier than where it stopped.
 */
export function joinRoutine(shape: number): Routine {
  return {
    parameters: ["i32", "i32", "i32"],
    result: "i32",
    body(locals, header, count, buckets): Code {
      const test = new FourAtATime(shape, locals, header);
      const [out, full, self, other, key, interval, bucket, end] = Array.from(
        { length: 8 },
        () => locals.add("i32"),
      );
      const [at, to] = [0, 1].map(() => locals.add("i32"));
      const endOf = (interval: Code): Code => [
        end.set(i32.add(key, i32.load(LIST_AT + 4, interval))),
        end.set(test.startOf(least(end, buckets))),
      ];
      const [selves, others, fours] = [0, 1, 2].map(() => locals.add("v128"));
      const vectors = (...aheads: number[]): Code => [
        others.set(i32x4.splat(other)),
        aheads.map((ahead) => [
          v128.store(SELVES_AT, out, selves),
          test.append(test.four(other, ahead, false), others, out),
          others.set(i32x4.add(others, fours)),
        ]),
        other.set(i32.add(other, int(4 * aheads.length))),
      ];
      const pairsOfSelf = (batchEnd: Code): Code => [
        test.body.map((value, c) =>
          c !== IDS && hasColumn(shape, c)
            ? value.set(v128.load64_splat(0, i32.add(test.addresses[c], i32.shl(self, int(3)))))
            : []
        ),
        selves.set(i32x4.splat(self)),
        key.set(test.keyOf(self)),
        // The run ahead in its own row is short, and the others are three cells long. A fixed number
        // of vectors covers most of each, which spares a mispredicted branch.
        endOf(int(0)),
        doWhile([vectors(0), batchEnd], i32.lt_s(other, end)),
        interval.set(int(0)),
        whileDo([
          interval.set(i32.add(interval, int(8))),
          bucket.set(i32.add(key, i32.load(LIST_AT, interval))),
          i32.lt_s(bucket, buckets),
        ], [
          end.set(test.startOf(bucket)),
          other.set(greatest(other, end)),
          endOf(interval),
          whileDo(i32.lt_s(other, end), [vectors(0, 4), batchEnd]),
        ]),
      ];
      return [
        test.prologue(),
        fours.set(i32x4.splat(int(4))),
        full.set(int(4 * BATCH)),
        self.set(i32.load(REST_AT, int(0))),
        other.set(i32.load(REST_AT + 4, int(0))),
        block((done) =>
          whileDo(i32.lt_s(self, count), [
            pairsOfSelf(branchIf(done, i32.ge_u(out, full))),
            self.set(i32.add(self, int(1))),
            other.set(i32.add(self, int(1))),
          ])
        ),
        i32.store(REST_AT, int(0), self),
        i32.store(REST_AT + 4, int(0), other),
        whileDo(i32.lt_u(at, out), [
          f64.store(A_AT, to, test.idOf(i32.load(SELVES_AT, at))),
          f64.store(B_AT, to, test.idOf(i32.load(HITS_AT, at))),
          at.set(i32.add(at, int(4))),
          to.set(i32.add(to, int(8))),
        ]),
        i32.shr_u(out, int(2)),
      ];
    },
  };
}
