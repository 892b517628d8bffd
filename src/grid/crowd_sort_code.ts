// The loops of `crowd_sort.ts` in WebAssembly. Members and entries are multiplied by 4 here, which makes
// them offsets into columns of words.

import {
  type Code,
  doWhile,
  type Local,
  type Locals,
  type Routine,
  whileDo,
} from "../wasm/encoder.ts";
import { Header } from "../wasm/header.ts";
import {
  clearBytes,
  f64,
  fromLanes,
  i32,
  i32x4,
  int,
  laneOf,
  pickLanes,
  splat,
  v128,
} from "../wasm/instructions.ts";
import { lanesOf } from "../wasm/lane_table.ts";
import { advance } from "../wasm/move_code.ts";
import { bucketsOf } from "./cell_code.ts";
import { CELLS } from "./cells.ts";
import { CROWD } from "./crowd_columns.ts";

/** Each takes the address of a crowd's description. */
export interface CrowdSortRoutines {
  findKeys(crowd: number, firstMember: number, end: number): void;
  sortAll(crowd: number): void;
  /** Sorts the members of some buckets, whose first and end are multiples of four. */
  sortPart(crowd: number, firstBucket: number, end: number, part: number): void;
}

const times4 = (value: Code): Code => i32.shl(value, int(2));

/** Unless they are `listed`, the members are the bodies in order. */
export function sortRoutines(
  axes: number,
  listed: boolean,
): Record<keyof CrowdSortRoutines, Routine> {
  const routine = (count: number, write: (code: SortCode, ...rest: Local[]) => Code): Routine => ({
    parameters: Array(count).fill("i32"),
    body(locals, address, ...rest): Code {
      const crowd = new Header(locals, address);
      const body = write(new SortCode(axes, listed, crowd, locals), ...rest);
      return [crowd.prologue(), body];
    },
  });
  return {
    findKeys: routine(3, (code, first, end) => code.findKeys(first, end)),
    sortAll: routine(1, (code) => code.sortAll()),
    sortPart: routine(4, (code, first, end, part) => code.sortPart(first, end, part)),
  };
}

class SortCode {
  constructor(
    private readonly axes: number,
    private readonly listed: boolean,
    private readonly crowd: Header,
    private readonly locals: Locals,
  ) {}

  findKeys(member: Local, end: Local): Code {
    const point = Array.from({ length: this.axes }, (_, axis) => {
      const column = CROWD.from + 1 + axis;
      if (!this.listed) return v128.load(0, this.#item(column, member));
      return fromLanes((lane) => {
        const body = i32.load(4 * lane, this.#item(CROWD.bodies, member));
        return i32.load(0, this.#item(column, times4(body)));
      });
    });
    return [
      member.set(times4(member)),
      end.set(times4(end)),
      whileDo(i32.lt_u(member, end), [
        v128.store(0, this.#item(CROWD.keys, member), bucketsOf(point, this.crowd, this.locals)),
        advance(member, 16),
      ]),
    ];
  }

  sortAll(): Code {
    const { crowd } = this;
    const buckets = i32.add(crowd.word(CELLS.mask), int(1));
    return this.#sort(int(0), buckets, int(0), int(0), times4(crowd.word(CROWD.count)), (at) => at);
  }

  /** Counts the members of earlier buckets, and lists its own after where those would be. */
  sortPart(first: Local, end: Local, part: Local): Code {
    const { locals, crowd } = this;
    const [member, before, list, at, bits] = [0, 1, 2, 3, 4].map(() => locals.add("i32"));
    const [keys, earlier] = [0, 1].map(() => locals.add("v128"));
    const eachFour = (body: Code): Code => [
      member.set(int(0)),
      doWhile([
        keys.set(v128.load(0, this.#item(CROWD.keys, member))),
        body,
        advance(member, 16),
      ], i32.lt_u(member, times4(crowd.word(CROWD.count)))),
    ];
    const isEarlier = i32x4.lt_s(keys, i32x4.splat(first));
    const members = i32x4.add(i32x4.shl(lanesOf(bits), int(2)), i32x4.splat(member));
    return [
      eachFour(earlier.set(i32x4.sub(earlier, isEarlier))),
      before.set([0, 1, 2, 3].map((lane) => laneOf(earlier, lane)).reduce((a, b) => i32.add(a, b))),
      // A whole vector is stored each time, so each part's list starts a vector later.
      list.set(this.#item(CROWD.order, times4(i32.add(before, times4(part))))),
      at.set(list),
      eachFour([
        bits.set(i32x4.bitmask(v128.andnot(i32x4.lt_s(keys, i32x4.splat(end)), isEarlier))),
        v128.store(0, at, members),
        at.set(i32.add(at, times4(i32.popcnt(bits)))),
      ]),
      this.#sort(first, end, before, list, at, (item) => i32.load(0, item)),
    ];
  }

  /** Sorts the members that `memberAt` gives from `start` to `stop`, which come after so many entries. */
  #sort(
    first: Code,
    end: Code,
    before: Code,
    start: Code,
    stop: Code,
    memberAt: (at: Local) => Code,
  ): Code {
    const { locals } = this;
    const [at, member, counter, entry] = [0, 1, 2, 3].map(() => locals.add("i32"));
    const findCounter = [
      member.set(memberAt(at)),
      counter.set(this.#item(CROWD.starts, times4(i32.load(0, this.#item(CROWD.keys, member))))),
    ];
    return [
      clearBytes(this.#item(CROWD.starts, times4(first)), times4(i32.sub(end, first))),
      at.set(start),
      whileDo(i32.lt_u(at, stop), [
        findCounter,
        i32.store(0, counter, i32.add(i32.load(0, counter), int(1))),
        advance(at, 4),
      ]),
      this.#accumulate(first, end, before),
      whileDo(i32.lt_u(start, at), [
        advance(at, -4),
        findCounter,
        entry.set(i32.sub(i32.load(0, counter), int(1))),
        i32.store(0, counter, entry),
        i32.store(0, this.#item(CROWD.entryOf, member), entry),
        // Scattered reads cost less than scattered writes, so the entry only notes its member for now.
        i32.store(0, this.#item(CROWD.axes, times4(entry)), member),
      ]),
      entry.set(times4(before)),
      at.set(i32.add(entry, i32.sub(stop, start))),
      whileDo(i32.lt_u(entry, at), [
        member.set(i32.load(0, this.#item(CROWD.axes, entry))),
        this.#move(member, entry),
        advance(entry, 4),
      ]),
    ];
  }

  /** Adds to each bucket's count those of the buckets before it, four at a time. */
  #accumulate(first: Code, end: Code, before: Code): Code {
    const { locals } = this;
    const at = locals.add("i32");
    const [sums, carried] = [0, 1].map(() => locals.add("v128"));
    return [
      at.set(this.#item(CROWD.starts, times4(first))),
      carried.set(i32x4.splat(before)),
      doWhile([
        sums.set(v128.load(0, at)),
        sums.set(i32x4.add(sums, pickLanes(splat(0), sums, [3, 4, 5, 6]))),
        sums.set(i32x4.add(sums, pickLanes(splat(0), sums, [2, 3, 4, 5]))),
        v128.store(0, at, i32x4.add(sums, carried)),
        carried.set(i32x4.add(carried, pickLanes(sums, sums, [3, 3, 3, 3]))),
        advance(at, 16),
      ], i32.lt_u(at, this.#item(CROWD.starts, times4(end)))),
    ];
  }

  /** Copies a member's id and centre to an entry. */
  #move(member: Local, entry: Code): Code {
    const body = this.locals.add("i32");
    const id = f64.load(0, this.#item(CROWD.from, i32.add(body, body)));
    return [
      body.set(this.listed ? times4(i32.load(0, this.#item(CROWD.bodies, member))) : member),
      f64.store(0, this.#item(CROWD.ids, i32.add(entry, entry)), id),
      Array.from({ length: this.axes }, (_, axis) => {
        const coordinate = i32.load(0, this.#item(CROWD.from + 1 + axis, body));
        return i32.store(0, this.#item(CROWD.axes + axis, entry), coordinate);
      }),
    ];
  }

  /** The address of an item, so many bytes into the array that a word of the description points to. */
  #item(array: number, bytes: Code): Code {
    return i32.add(this.crowd.word(array), bytes);
  }
}
