import { CELLS, CROWD } from "../../../grid/neighbours.ts";
import { type Code, type Local, type Locals, when, whileDo } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import { f32x4, i32, i32x4, int, splat, splatFloat, v128 } from "../../../wasm/instructions.ts";
import { FAR_SHIFT, FEW_SHIFTS, SLACK } from "../search_words.ts";

/** One axis that may wrap, for the row that is searching. Shifts are numbered by how many worlds they are away. */
interface WrappedAxis {
  readonly axis: number;
  /** The world's size, or 0. The `period` is `Infinity` in place of 0. */
  readonly size: Local;
  readonly period: Local;
  /** The shifts to look at, the one that is being looked at, and that in which each of four entries is nearest. */
  readonly first: Local;
  readonly last: Local;
  readonly shift: Local;
  readonly nearest: Local;
}

/**
 * Writes what a world that wraps adds to a search. The crowd stays as it is. The searcher's point is moved by whole
 * worlds to wherever it comes near the crowd, and an entry counts only for the move that brings it nearest.
 */
export class WrapCode {
  readonly #all: readonly WrappedAxis[];
  /** Those that the crowd has too. */
  readonly #looped: readonly WrappedAxis[];
  /** All ones if there are too many shifts, so that one look takes every entry. */
  readonly #takesAll: Local;

  constructor(
    private readonly locals: Locals,
    private readonly crowd: Header,
    axes: readonly number[],
    crowdAxes: number,
  ) {
    this.#all = axes.map((axis) => {
      const [size, period, first, last, shift, nearest] = Array.from(
        { length: 6 },
        () => locals.add("v128"),
      );
      return { axis, size, period, first, last, shift, nearest };
    });
    this.#looped = this.#all.filter(({ axis }) => axis < crowdAxes);
    this.#takesAll = locals.add("v128");
  }

  /** Takes the sizes of a row. */
  start(sizeOf: (axis: number) => Code): Code {
    return this.#all.map(({ axis, size, period }) => [
      size.set(sizeOf(axis)),
      period.set(v128.or(size, v128.and(i32x4.eq(size, splat(0)), splatFloat(Infinity)))),
    ]);
  }

  /** Makes an offset the shortest. At exactly half the size it stays, as a tie rounds to 0. */
  shorten(offset: Local, axis: number): Code {
    return this.#all.filter((each) => each.axis === axis).map(({ size, period, nearest }) => [
      nearest.set(f32x4.nearest(f32x4.div(offset, period))),
      offset.set(f32x4.sub(offset, f32x4.mul(nearest, size))),
    ]);
  }

  /** Drops the hits that another shift has. */
  keepOwn(hits: Local): Code {
    const isOwn = this.#looped.map(({ shift, nearest }): Code => f32x4.eq(shift, nearest));
    if (isOwn.length === 0) return [];
    return hits.set(
      v128.and(hits, v128.or(this.#takesAll, isOwn.reduce((a, b) => v128.and(a, b)))),
    );
  }

  /** Lets a row `look` round each shift of its point from which a distance reaches the crowd. */
  eachShift(
    point: readonly Local[],
    distance: Code,
    look: (at: readonly Local[], distance: Local) => Code,
  ): Code {
    const moved = point.map((axis, n) =>
      this.#looped.some(({ axis }) => axis === n) ? this.locals.add("v128") : axis
    );
    const wide = this.locals.add("v128");
    let loops = look(moved, wide);
    for (const { axis, size, first, last, shift } of this.#looped) {
      loops = [
        shift.set(first),
        whileDo(v128.any_true(f32x4.le(shift, last)), [
          moved[axis].set(f32x4.add(point[axis], f32x4.mul(shift, size))),
          loops,
          shift.set(f32x4.add(shift, splatFloat(1))),
        ]),
      ];
    }
    return [this.#widen(point, distance, wide), this.#findShifts(point, wide), loops];
  }

  /** Moving a point rounds it, by up to a share of all these lengths. */
  #widen(point: readonly Local[], distance: Code, wide: Local): Code {
    let extent: Code = wide;
    for (const { axis } of this.#looped) {
      const least = f32x4.abs(this.crowd.splat(CELLS.least + axis));
      const most = f32x4.abs(this.crowd.splat(CELLS.most + axis));
      extent = f32x4.add(extent, f32x4.add(f32x4.abs(point[axis]), f32x4.pmax(least, most)));
    }
    return [wide.set(distance), wide.set(f32x4.add(wide, f32x4.mul(extent, splatFloat(SLACK))))];
  }

  #findShifts(point: readonly Local[], wide: Local): Code {
    const { crowd } = this;
    const [gap, count, furthest] = [0, 1, 2].map(() => this.locals.add("v128"));
    const worlds = (length: Code, { period }: WrappedAxis): Code => f32x4.div(length, period);
    const members = i32.shr_u(crowd.word(CROWD.count), int(3));
    const most = f32x4.convert_i32x4_s(i32x4.splat(i32.add(members, int(FEW_SHIFTS))));
    return [
      count.set(splatFloat(1)),
      furthest.set(splatFloat(0)),
      this.#looped.map((each) => {
        const { axis, first, last } = each;
        return [
          gap.set(f32x4.sub(crowd.splat(CELLS.least + axis), point[axis])),
          first.set(
            f32x4.pmax(
              f32x4.nearest(worlds(gap, each)),
              f32x4.ceil(worlds(f32x4.sub(gap, wide), each)),
            ),
          ),
          gap.set(f32x4.sub(crowd.splat(CELLS.most + axis), point[axis])),
          last.set(
            f32x4.pmin(
              f32x4.nearest(worlds(gap, each)),
              f32x4.floor(worlds(f32x4.add(gap, wide), each)),
            ),
          ),
          count.set(f32x4.mul(count, f32x4.add(f32x4.sub(last, first), splatFloat(1)))),
          furthest.set(f32x4.add(furthest, f32x4.add(f32x4.abs(first), f32x4.abs(last)))),
        ];
      }),
      this.#takesAll.set(
        v128.not(v128.and(f32x4.le(count, most), f32x4.lt(furthest, splatFloat(FAR_SHIFT)))),
      ),
      when(v128.any_true(this.#takesAll), [
        wide.set(splatFloat(Infinity)),
        this.#looped.map(({ first, last }) => [first.set(splatFloat(0)), last.set(splatFloat(0))]),
      ]),
    ];
  }
}
