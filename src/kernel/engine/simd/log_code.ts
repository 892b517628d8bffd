import type { Field } from "../../../schema/field.ts";
import { type Code, doWhile, type Local, type Routine, when } from "../../../wasm/encoder.ts";
import { f32, f64, i32, i32x4, int, splat, v128, vectorOf } from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import { type ChangeLog, WORD_BYTES } from "../../formula/log.ts";
import type { Node } from "../../formula/node.ts";
import { SPARE_BYTES } from "../frame_layout.ts";
import type { Setting } from "./setting.ts";

/** A record of up to so many words is written every time and kept if it counts: a branch would be mispredicted. */
const FEW_WORDS = 4;

/** Writes the nodes that add a record to a log. */
export class LogCode {
  /** By log: where its next record goes. */
  readonly ends: readonly Local[];

  constructor(private readonly setting: Setting) {
    this.ends = setting.formula.logs.map(() => setting.locals.add("i32"));
  }

  write({ value, operands }: Node, n: number): Code {
    const { setting } = this;
    const { kind, firsts, bytes } = setting.formula.logs[value];
    const end = this.ends[value];
    const words = operands.map((operand) => setting.valueOf(operand, n));
    const counts = v128.any_true(
      firsts.map((first): Code => words[first]).reduce((a, b) => v128.or(a, b)),
    );
    const record = words.map((word, i) => {
      const effect = kind === "byAddress" ? firsts.indexOf(i) : -1;
      return v128.store(WORD_BYTES * i, end, effect < 0 ? word : this.#orSpare(word, effect));
    });
    if (words.length > FEW_WORDS) return when(counts, [record, advance(end, bytes)]);
    return [record, end.set(i32.add(end, i32.mul(counts, int(bytes))))];
  }

  /** A lane with no target adds to a spare of its own, so that applying the log takes no branch. */
  #orSpare(addresses: Local, effect: number): Code {
    const { frame, frameAt, layout } = this.setting;
    const offsets = vectorOf((lane) => 4 * layout.spares + SPARE_BYTES * effect + 8 * lane);
    const spares = i32x4.add(i32x4.splat(frameAt), frame.constant(offsets));
    return v128.or(addresses, v128.and(spares, i32x4.eq(addresses, splat(0))));
  }
}

/** Applies additions by address, row by row and then call by call. */
export function addingRoutine({ effects, firsts, bytes }: ChangeLog): Routine {
  return {
    parameters: ["i32", "i32"],
    body(locals, record, end): Code {
      const target = locals.add("i32");
      const additions = [0, 1, 2, 3].map((lane) =>
        effects.map(({ column }, n) => {
          const offset = WORD_BYTES * firsts[n] + 4 * lane;
          return [
            target.set(i32.load(offset, record)),
            add(column.field, target, offset + WORD_BYTES, record),
          ];
        })
      );
      return doWhile([additions, advance(record, bytes)], i32.lt_u(record, end));
    },
  };
}

/** Adds to a field the amount that lies at an offset from a record. */
function add({ kind, width }: Field, target: Local, offset: number, record: Local): Code {
  const float = f32.load(offset, record);
  const integer = i32.load(offset, record);
  if (kind === "f32") return f32.store(0, target, f32.add(f32.load(0, target), float));
  if (kind === "f64") {
    return f64.store(0, target, f64.add(f64.load(0, target), f64.promote_f32(float)));
  }
  if (width === 4) return i32.store(0, target, i32.add(i32.load(0, target), integer));
  if (width === 2) return i32.store16(0, target, i32.add(i32.load16_u(0, target), integer));
  return i32.store8(0, target, i32.add(i32.load8_u(0, target), integer));
}
