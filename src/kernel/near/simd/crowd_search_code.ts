import { bucketsOf, CELLS, CROWD, GROUP_WORDS } from "../../../grid/neighbours.ts";
import {
  block,
  branch,
  branchIf,
  type Code,
  doWhile,
  type Local,
  loop,
  when,
  whileDo,
} from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import {
  f32x4,
  fromLanes,
  i32,
  i32x4,
  int,
  laneNumbers,
  laneOf,
  pickLanes,
  splat,
  splatFloat,
  v128,
} from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import type { Setting } from "../../engine/simd/setting.ts";
import { seeksNearest, wrappedAxes } from "../../formula/analysis.ts";
import { type Node, SEARCH_OPERANDS } from "../../formula/node.ts";
import { LACKS, SEARCH, WIDENINGS } from "../search_words.ts";
import { acrossLanes, FoldCode } from "./fold_code.ts";
import { ScanCode, type Searcher } from "./scan_code.ts";
import { WrapCode } from "./wrap_code.ts";

/**
 * Writes a search. The four rows of a vector find their cells together, and then look through them one by one.
 * The nearest is mostly far closer than the distance, so a search for that starts a cell wide, and widens.
 */
export class CrowdSearchCode {
  readonly #crowd: Header;
  readonly #folds: readonly FoldCode[];
  readonly #searcher: Searcher;
  readonly #scan: ScanCode;
  /** In a world that wraps, neither the crowd's bounds nor its marks and tiles tell what is near. */
  readonly #wrap: WrapCode | undefined;
  /** Of the four rows: their points, their distances and the squares of those, and a bit for each that is still searching. */
  readonly #points: readonly Local[];
  readonly #distances: Local;
  readonly #limits: Local;
  readonly #lanes: Local;
  readonly #vain: Local;
  readonly #long: Local;

  constructor(
    private readonly setting: Setting,
    private readonly search: Node,
    private readonly vector: number,
  ) {
    const { locals, frame, layout, variant } = setting;
    const { vain, long } = setting.countsOf(search);
    const newVector = (): Local => locals.add("v128");
    const [x, y, z] = search.operands.slice(SEARCH_OPERANDS.point);
    const axes = variant.axes[search.value];
    const isFlat = axes === 2 && (z.op === "centre" || z.op === "constant" && z.value === 0);
    this.#points = (isFlat ? [x, y] : [x, y, z]).map((node) => setting.valueOf(node, this.vector));
    this.#crowd = frame.from(layout.searchAt(search.value));
    this.#folds = search.folds.map((fold) => new FoldCode(fold, locals));
    this.#searcher = {
      point: this.#points.map(newVector),
      limit: newVector(),
      handle: newVector(),
      found: newVector(),
    };
    const wrapped = wrappedAxes(search);
    this.#wrap = wrapped.length > 0 ? new WrapCode(locals, this.#crowd, wrapped, axes) : undefined;
    this.#scan = new ScanCode(
      setting,
      search,
      this.#crowd,
      this.#searcher,
      this.#folds,
      this.#wrap,
    );
    this.#distances = setting.valueOf(search.operands[SEARCH_OPERANDS.distance], vector);
    this.#limits = newVector();
    this.#lanes = locals.add("i32");
    this.#vain = vain;
    this.#long = long;
  }

  /** Finds the rows that may have something near. Doing that for a whole iteration first lets its loads overlap. */
  sift(): Code {
    const lanes = this.#lanes;
    const wanted = this.setting.valueOf(this.search.operands[SEARCH_OPERANDS.wanted], this.vector);
    // Only a finite number less itself is 0.
    const zeros = this.#points.map((axis): Code => f32x4.sub(axis, axis)).reduce((a, b) =>
      f32x4.add(a, b)
    );
    return [
      lanes.set(i32x4.bitmask(v128.and(wanted, f32x4.le(zeros, this.#distances)))),
      this.#wrap ? [] : when(
        this.#crowd.word(SEARCH.marked),
        lanes.set(i32.and(lanes, this.#marked(this.#points))),
      ),
    ];
  }

  /** Searches for those rows. If the crowd lacks something, the routine stops for it. */
  look(): Code {
    const { setting, search } = this;
    const crowd = this.#crowd;
    const lanes = this.#lanes;
    const wants = setting.locals.add("i32");
    const gaps = this.#squaredGaps(
      this.#points,
      this.#corner(CELLS.least),
      this.#corner(CELLS.most),
    );
    return [
      this.#folds.map(({ empty }, i) =>
        empty.map((word, n) => setting.valueOf(search.folds[i], this.vector, n).set(word))
      ),
      when(lanes, [
        wants.set(i32.or(
          i32.mul(i32.lt_s(crowd.word(SEARCH.vain), this.#vain), int(LACKS.marks)),
          i32.mul(i32.lt_s(crowd.word(SEARCH.long), this.#long), int(LACKS.tiles)),
        )),
        when(wants, setting.stopFor(i32.add(wants, int(LACKS.site * search.value)))),
        this.#limits.set(f32x4.mul(this.#distances, this.#distances)),
        this.#wrap ? [] : lanes.set(i32.and(lanes, i32x4.bitmask(f32x4.le(gaps, this.#limits)))),
        when(lanes, seeksNearest(search) ? this.#seek() : this.#takeAll()),
      ]),
    ];
  }

  #corner(word: number): Code[] {
    return this.#points.map((_, axis) => this.#crowd.splat(word + axis));
  }

  /** A bit for each of four points that may have something near it. */
  #marked(point: readonly Local[]): Code {
    const { locals, variant } = this.setting;
    const crowd = this.#crowd;
    const at = locals.add("v128");
    const buckets = bucketsOf(
      point.slice(0, variant.axes[this.search.value]),
      crowd.from(SEARCH.marks),
      locals,
    );
    const marks = fromLanes((lane) => i32.load8_u(0, laneOf(at, lane)));
    return [
      at.set(i32x4.add(buckets, crowd.splat(SEARCH.marked))),
      i32x4.bitmask(i32x4.shl(marks, int(31))),
    ];
  }

  /** The squares of the distances from points to boxes. It rounds as a search does, so none is above that to a member. */
  #squaredGaps(point: readonly Code[], least: readonly Code[], most: readonly Code[]): Code {
    const gap = this.setting.locals.add("v128");
    return point.map((at, axis): Code => [
      gap.set(
        f32x4.pmax(f32x4.pmax(splat(0), f32x4.sub(least[axis], at)), f32x4.sub(at, most[axis])),
      ),
      f32x4.mul(gap, gap),
    ]).reduce((a, b) => f32x4.add(a, b));
  }

  /** Lets each row that is searching look as far as the root of its reach. */
  #lookWithin(reaches: Local, after: (isOwn: Local) => Code): Code {
    const scan = this.#scan;
    const wrap = this.#wrap;
    const aim = (point: readonly Local[], distances: Code): Code =>
      scan.aim(point, distances, this.#corner(CELLS.least), this.#corner(CELLS.most));
    if (wrap === undefined) {
      return [
        aim(this.#points, f32x4.sqrt(reaches)),
        this.#eachRow(this.#lanes, (lane) => scan.box(lane), after),
      ];
    }
    const look = (_: Local, bytes: Local): Code =>
      wrap.eachShift(
        this.#searcher.point,
        f32x4.sqrt(v128.swizzle(reaches, bytes)),
        (point, distance) => [aim(point, distance), scan.box(int(0))],
      );
    return this.#eachRow(this.#lanes, look, after);
  }

  #countVain(searches: Code): Code {
    return this.#wrap ? [] : this.#vain.set(i32.add(this.#vain, searches));
  }

  /** Starts the folds for the row of each of some lanes, lets it `look`, and keeps its results. */
  #eachRow(
    which: Code,
    look: (lane: Local, bytes: Local) => Code,
    after: (isOwn: Local) => Code,
  ): Code {
    const { setting, search } = this;
    const { point, limit, handle, found } = this.#searcher;
    const [lanes, lane] = [0, 1].map(() => setting.locals.add("i32"));
    const [bytes, isOwn] = [0, 1].map(() => setting.locals.add("v128"));
    const ofRow = (node: Node): Code => v128.swizzle(setting.valueOf(node, this.vector), bytes);
    const { operands } = search;
    const [low, high] = operands.slice(SEARCH_OPERANDS.handle, SEARCH_OPERANDS.size).map(ofRow);
    const spreads = search.body.filter(({ op }) => op === "spread");
    const results = this.#folds.map((fold, i) => [
      fold.merge(),
      fold.words.map((word, n) => {
        const value = setting.valueOf(search.folds[i], this.vector, n);
        return value.set(v128.bitselect(word, value, isOwn));
      }),
    ]);
    return [
      lanes.set(which),
      whileDo(lanes, [
        lane.set(i32.ctz(lanes)),
        lanes.set(i32.and(lanes, i32.sub(lanes, int(1)))),
        bytes.set(i32x4.splat(i32.add(i32.mul(lane, int(0x04040404)), int(0x03020100)))),
        point.map((axis, n) => axis.set(v128.swizzle(this.#points[n], bytes))),
        limit.set(v128.swizzle(this.#limits, bytes)),
        handle.set(pickLanes(low, high, [0, 4, 1, 5])),
        spreads.map((node) => setting.valueOf(node, 0).set(ofRow(node.operands[0]))),
        this.#folds.map((fold) => fold.start()),
        found.set(splat(0)),
        this.#wrap?.start((axis) => ofRow(operands[SEARCH_OPERANDS.size + axis])) ?? [],
        look(lane, bytes),
        isOwn.set(i32x4.eq(this.#crowd.constant(laneNumbers()), i32x4.splat(lane))),
        results,
        after(isOwn),
      ]),
    ];
  }

  #takeAll(): Code {
    const isVain = i32.eqz(v128.any_true(this.#searcher.found));
    return this.#lookWithin(this.#limits, () => this.#countVain(isVain));
  }

  /** Each look narrows a row's limit to its best so far, and the row is done once it has looked that far. */
  #seek(): Code {
    const { setting, search } = this;
    const crowd = this.#crowd;
    const lanes = this.#lanes;
    const limits = this.#limits;
    const [searched, far] = [0, 1].map(() => setting.locals.add("i32"));
    const reaches = setting.locals.add("v128");
    const worst = this.#folds.map(({ total }): Code => total).reduce((a, b) => f32x4.pmax(a, b));
    const narrow = (isOwn: Local): Code =>
      limits.set(v128.bitselect(f32x4.pmin(limits, worst), limits, isOwn));
    const foundNone = i32x4.bitmask(
      i32x4.eq(setting.valueOf(search.folds[0], this.vector, 1), splat(0)),
    );
    const widening = splatFloat(WIDENINGS[setting.variant.axes[search.value]]);
    return [
      searched.set(lanes),
      reaches.set(f32x4.pmin(limits, crowd.splat(SEARCH.reach))),
      doWhile([
        this.#lookWithin(reaches, narrow),
        lanes.set(i32.and(lanes, i32x4.bitmask(f32x4.lt(reaches, limits)))),
        reaches.set(f32x4.pmin(limits, f32x4.mul(reaches, widening))),
        far.set(i32.and(lanes, i32x4.bitmask(f32x4.lt(crowd.splat(SEARCH.far), reaches)))),
        this.#wrap ? [] : when(
          far,
          when(crowd.word(CROWD.tileGroups), [
            this.#eachRow(far, () => this.#seekInTiles(), () => []),
            lanes.set(i32.sub(lanes, far)),
          ], this.#long.set(i32.add(this.#long, i32.popcnt(far)))),
        ),
      ], lanes),
      this.#countVain(i32.popcnt(i32.and(searched, foundNone))),
    ];
  }

  /** The square of how far a nearer one than those so far could be. */
  #findBound(bound: Local): Code {
    const least = this.setting.locals.add("v128");
    return [
      this.#folds.map(({ total }, i) => [
        least.set(total),
        acrossLanes(least, f32x4.pmin),
        bound.set(i === 0 ? least : f32x4.pmax(bound, least)),
      ]),
      bound.set(f32x4.pmin(this.#searcher.limit, bound)),
    ];
  }

  /** Looks in the nearest tile, and then in each that is no further than the best so far. */
  #seekInTiles(): Code {
    const { locals } = this.setting;
    const crowd = this.#crowd;
    const [tile, group, end, lanes] = [0, 1, 2, 3].map(() => locals.add("i32"));
    const { point, limit } = this.#searcher;
    const bound = locals.add("v128");
    const corner = (first: number): Code[] =>
      point.map((_, axis) => v128.load32_splat(16 * (first + axis), tile));
    return [
      end.set(
        i32.add(
          crowd.word(CROWD.tiles),
          i32.mul(crowd.word(CROWD.tileGroups), int(4 * GROUP_WORDS)),
        ),
      ),
      this.#findNearestTile(tile, group, end),
      group.set(i32.sub(crowd.word(CROWD.tiles), int(4 * GROUP_WORDS))),
      lanes.set(int(0)),
      bound.set(limit),
      block((done) =>
        loop((next) => [
          this.#scan.aim(point, f32x4.sqrt(bound), corner(0), corner(3)),
          this.#scan.box(int(0)),
          this.#findBound(bound),
          whileDo(i32.eqz(lanes), [
            advance(group, 4 * GROUP_WORDS),
            branchIf(done, i32.eq(group, end)),
            lanes.set(i32x4.bitmask(f32x4.le(this.#gapsTo(group), bound))),
          ]),
          tile.set(i32.add(group, i32.shl(i32.ctz(lanes), int(2)))),
          lanes.set(i32.and(lanes, i32.sub(lanes, int(1)))),
          branch(next),
        ])
      ),
    ];
  }

  /** Leaves in `tile` the address of its first word. */
  #findNearestTile(tile: Local, group: Local, end: Local): Code {
    const [gaps, least, nearest, overall] = [0, 1, 2, 3].map(() => this.setting.locals.add("v128"));
    const tiles = i32x4.add(nearest, i32x4.shl(this.#crowd.constant(laneNumbers()), int(2)));
    return [
      group.set(this.#crowd.word(CROWD.tiles)),
      least.set(splatFloat(Infinity)),
      nearest.set(i32x4.splat(group)),
      doWhile([
        gaps.set(this.#gapsTo(group)),
        nearest.set(v128.bitselect(i32x4.splat(group), nearest, f32x4.lt(gaps, least))),
        least.set(f32x4.pmin(least, gaps)),
        advance(group, 4 * GROUP_WORDS),
      ], i32.lt_u(group, end)),
      overall.set(least),
      acrossLanes(overall, f32x4.pmin),
      nearest.set(v128.and(tiles, f32x4.eq(least, overall))),
      acrossLanes(nearest, i32x4.max_s),
      tile.set(laneOf(nearest, 0)),
    ];
  }

  #gapsTo(group: Local): Code {
    const { point } = this.#searcher;
    const corner = (first: number): Code[] =>
      point.map((_, axis) => v128.load(16 * (first + axis), group));
    return this.#squaredGaps(point, corner(0), corner(3));
  }
}
