import {
  block,
  branchIf,
  type Code,
  doWhile,
  type Local,
  type Locals,
  type Routine,
  whileDo,
} from "../../wasm/encoder.ts";
import { allowsSimd } from "../../wasm/host.ts";
import {
  f64,
  f64x2,
  greatest,
  i32,
  i32x4,
  int,
  least,
  lowHalves,
  v128,
} from "../../wasm/instructions.ts";
import { Program } from "../../wasm/program.ts";
import { ADDRESSES_AT, type Entries, LANES_AT } from "../level/entries.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, IDS, RADIUS, ROUND, TO_X, X } from "../level/shape.ts";

// The routines work in the free space of the level's arena. Offsets into it are in bytes.
/** Float64s: a body in the order of the columns, but with the gap in place of its id. */
export const BODY_AT = 0;
/** For `scan` of a flat level, the square of the distance in z. For `join`, where to go on from. */
export const REST_AT = 64;
/** Pairs of integers: for `scan` the runs of entries, and for `join` the neighbourhood ahead and then an offset past every bucket. */
export const LIST_AT = 128;
export const MAX_RUNS = 256;
/** The entries that were hit; for `join` also their partners, and then the ids of both. */
export const HITS_AT = 2304;
export const BATCH = 2048;
const SELVES_AT = 10624;
export const A_AT = 18944, B_AT = 35584;
/** The most entries that one `scan` may look at. */
export const MAX_SCANNED = 16384;

export interface LevelRoutines {
  /** Tests the body against some runs of entries, and returns the number of hits. */
  scan(header: number, work: number, runs: number): number;
  /** Finds about a batch of the pairs within a level, and returns how many. */
  join(header: number, work: number, count: number, buckets: number): number;
}

const programs: Program<LevelRoutines>[] = [];

/** The routines for some entries, if SIMD can reach them. `shape` may add `BOXED` to their own. */
export function routinesFor(
  { region: { arena } }: Entries,
  shape: number,
): LevelRoutines | undefined {
  if (arena === undefined || !allowsSimd()) return undefined;
  programs[shape] ??= new Program(() => ({ scan: scan(shape), join: join(shape) }));
  return programs[shape].in(arena.memory);
}

/** The test of four entries against one body, in float64, so that it is as exact as the scalar one. */
class Test {
  readonly addresses: Local[];
  /** By column: the body's value in both lanes. */
  readonly body: Local[];
  readonly rest: Local;
  readonly #gap: Local;
  /** The square of the reach, where entries have no radius. */
  readonly #reach: Local;
  readonly #held: Local;
  readonly #zero: Local;
  readonly #mask: Local;

  constructor(private readonly shape: number, locals: Locals, private readonly header: Local) {
    this.addresses = [...COLUMNS, "keys", "starts"].map(() => locals.add("i32"));
    this.body = COLUMNS.map(() => locals.add("v128"));
    [this.rest, this.#gap, this.#held, this.#zero, this.#reach] = [0, 1, 2, 3, 4].map(() =>
      locals.add("v128")
    );
    this.#mask = locals.add("i32");
  }

  prologue(work: Code): Code {
    return [
      this.addresses.map((address, c) => address.set(i32.load(ADDRESSES_AT + 4 * c, this.header))),
      this.#gap.set(v128.load64_splat(BODY_AT, work)),
      this.#reach.set(f64x2.add(this.#gap, this.body[RADIUS])),
      this.#reach.set(f64x2.mul(this.#reach, this.#reach)),
    ];
  }

  /** A bit for each of the four entries from `entry + ahead` on that is within reach. */
  four(entry: Code, ahead: number, withRest: boolean): Code {
    const { shape, body } = this, held = this.#held;
    const square = (value: Code): Code => [held.set(value), f64x2.mul(held, held)];
    const two = (offset: number): Code => {
      const column = (c: number): Code =>
        v128.load(offset, i32.add(this.addresses[c], i32.shl(entry, int(3))));
      const apart = (axis: number): Code => {
        if ((shape & BOXED) === 0) return f64x2.sub(column(X + axis), body[X + axis]);
        const above = f64x2.sub(column(X + axis), body[TO_X + axis]);
        return f64x2.pmax(
          f64x2.pmax(above, f64x2.sub(body[X + axis], column(TO_X + axis))),
          this.#zero,
        );
      };
      const flat = f64x2.add(square(apart(0)), square(apart(1)));
      const sum = (shape & DEEP) !== 0
        ? f64x2.add(flat, square(apart(2)))
        : withRest
        ? f64x2.add(flat, this.rest)
        : flat;
      if ((shape & ROUND) === 0) return f64x2.le(sum, this.#reach);
      return f64x2.le(sum, square(f64x2.add(this.#gap, f64x2.add(body[RADIUS], column(RADIUS)))));
    };
    return i32x4.bitmask(lowHalves(two(8 * ahead), two(8 * ahead + 16)));
  }

  /** Appends at `out` those of four entries that have a bit. `entries` has the first in each lane. */
  append(bits: Code, entries: Code, out: Local): Code {
    const mask = this.#mask,
      lanes = v128.load(LANES_AT, i32.add(this.header, i32.shl(mask, int(4))));
    return [
      mask.set(bits),
      v128.store(HITS_AT, out, i32x4.add(lanes, entries)),
      out.set(i32.add(out, i32.shl(i32.popcnt(mask), int(2)))),
    ];
  }
}

function scan(shape: number): Routine {
  return {
    parameters: ["i32", "i32", "i32"],
    result: "i32",
    body(locals, header, work, runs): Code {
      const test = new Test(shape, locals, header);
      const [out, run, entry, end, left] = [0, 1, 2, 3, 4].map(() => locals.add("i32"));
      return [
        test.body.map((value, c) => value.set(v128.load64_splat(BODY_AT + 8 * c, work))),
        test.prologue(work),
        test.rest.set(v128.load64_splat(REST_AT, work)),
        out.set(work),
        run.set(work),
        runs.set(i32.add(work, i32.shl(runs, int(3)))),
        doWhile([
          entry.set(i32.load(LIST_AT, run)),
          end.set(i32.load(LIST_AT + 4, run)),
          doWhile([
            left.set(i32.sub(end, entry)),
            test.append(
              i32.and(
                test.four(entry, 0, true),
                i32.sub(i32.shl(int(1), least(left, int(4))), int(1)),
              ),
              i32x4.splat(entry),
              out,
            ),
            entry.set(i32.add(entry, int(4))),
          ], i32.lt_s(entry, end)),
          run.set(i32.add(run, int(8))),
        ], i32.lt_u(run, runs)),
        i32.shr_u(i32.sub(out, work), int(2)),
      ];
    },
  };
}

/**
 * Each entry looks only ahead of itself, so each pair is met once. A vector may overrun its run:
 * what it finds there is a true pair, and the next run starts no earlier than where it stopped.
 */
function join(shape: number): Routine {
  return {
    parameters: ["i32", "i32", "i32", "i32"],
    result: "i32",
    body(locals, header, work, count, buckets): Code {
      const test = new Test(shape, locals, header),
        [keys, starts] = test.addresses.slice(COLUMNS.length);
      const [out, full, self, other, key, interval, bucket, end, at] = Array.from(
        { length: 9 },
        () => locals.add("i32"),
      );
      const startOf = (bucket: Code): Code => i32.load(0, i32.add(starts, i32.shl(bucket, int(2))));
      const idOf = (offset: number): Code =>
        f64.load(0, i32.add(test.addresses[IDS], i32.shl(i32.load(offset, at), int(3))));
      const endOf = (interval: Code): Code => [
        end.set(i32.add(key, i32.load(LIST_AT + 4, interval))),
        end.set(startOf(least(end, buckets))),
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
        key.set(i32.load(0, i32.add(keys, i32.shl(self, int(2))))),
        // The run ahead in its own row is short, and the others are three cells long. A fixed number
        // of vectors covers most of each, which spares a mispredicted branch.
        endOf(work),
        doWhile([vectors(0), batchEnd], i32.lt_s(other, end)),
        interval.set(work),
        whileDo([
          interval.set(i32.add(interval, int(8))),
          bucket.set(i32.add(key, i32.load(LIST_AT, interval))),
          i32.lt_s(bucket, buckets),
        ], [
          end.set(startOf(bucket)),
          other.set(greatest(other, end)),
          endOf(interval),
          whileDo(i32.lt_s(other, end), [vectors(0, 4), batchEnd]),
        ]),
      ];
      return [
        test.prologue(work),
        out.set(work),
        fours.set(i32x4.splat(int(4))),
        full.set(i32.add(work, int(4 * BATCH))),
        self.set(i32.load(REST_AT, work)),
        other.set(i32.load(REST_AT + 4, work)),
        block((done) =>
          whileDo(i32.lt_s(self, count), [
            pairsOfSelf(branchIf(done, i32.ge_u(out, full))),
            self.set(i32.add(self, int(1))),
            other.set(i32.add(self, int(1))),
          ])
        ),
        i32.store(REST_AT, work, self),
        i32.store(REST_AT + 4, work, other),
        at.set(work),
        end.set(work),
        whileDo(i32.lt_u(at, out), [
          f64.store(A_AT, end, idOf(SELVES_AT)),
          f64.store(B_AT, end, idOf(HITS_AT)),
          at.set(i32.add(at, int(4))),
          end.set(i32.add(end, int(8))),
        ]),
        i32.shr_u(i32.sub(out, work), int(2)),
      ];
    },
  };
}
