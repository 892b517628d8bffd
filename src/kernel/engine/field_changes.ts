import type { Internals } from "../../registry/internals.ts";
import { addWord, writeWords } from "../../storage/columns.ts";
import type { ChangeLog } from "../formula/log.ts";
import { KeptRecords } from "./kept_records.ts";

/** The stores or the additions of a run that go by slot. */
export class FieldChanges extends KeptRecords {
  constructor(private readonly log: ChangeLog) {
    super();
  }

  /** Makes them, row by row and then call by call. */
  apply({ rows: entities }: Internals): void {
    const { log: { kind, effects, firsts, bytes }, views, words } = this;
    const { i32 } = views;
    for (let record = 0; record < words; record += bytes >> 2) {
      for (let lane = 0; lane < 4; lane++) {
        for (let n = 0; n < effects.length; n++) {
          const at = record + 4 * firsts[n] + lane;
          const { column } = effects[n];
          if (i32[at] === 0) continue;
          if (kind === "stores") {
            const high = column.field.width === 8 ? i32[at + 8] : 0;
            writeWords(entities, i32[at], column, i32[at + 4], high);
          } else addWord(entities, i32[at], column, views, at + 4);
        }
      }
    }
    this.clear();
  }
}
