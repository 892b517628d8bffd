import { Body } from "../spatial/body.ts";
import { BodyList } from "../spatial/build/body_list.ts";
import type { Entries } from "../spatial/level/entries.ts";
import { Filing, type Levels } from "../spatial/level/levels.ts";
import { DEEP } from "../spatial/level/shape.ts";
import type { Matches } from "../storage/matches.ts";
import { Selection } from "../storage/selection.ts";
import type { IndexedEntities } from "./indexed_entities.ts";

/** A bound on the number of matches, which takes no look at any entity. */
export function mostMatches(matches: Matches): number {
  return Math.min(matches.matched.size, matches.rarest?.table.length ?? Infinity);
}

/** Lists the centres of the bodies whose entities match some terms, as float32. */
export class Centres {
  #list = new BodyList(DEEP, 0);
  readonly #body = new Body();
  readonly #filing = new Filing();
  readonly #selection = new Selection();

  /** By a look at each body, which suits many matches. */
  ofBodies({ all, size }: Levels, matches: Matches): BodyList {
    const { handles } = matches.rows;
    this.#reset(size);
    for (let n = 0; n < all.length; n++) {
      const { entries, count } = all[n];
      for (let entry = 0; entry < count; entry++) {
        const slot = entries.isLive(entry) ? handles.find(entries.ids[entry]) : 0;
        if (slot !== 0 && matches.has(slot)) this.#add(entries, entry);
      }
    }
    return this.#list;
  }

  /** By a look at each match, which suits few. */
  ofMatches(indexed: IndexedEntities, matches: Matches): BodyList {
    const selection = this.#selection.select(matches);
    const filing = this.#filing;
    this.#reset(indexed.levels.size);
    for (let t = 0; t < selection.tables.length; t++) {
      const { handles } = selection.tables[t];
      for (let row = selection.next(t, 0); row >= 0; row = selection.next(t, row + 1)) {
        if (indexed.locate(handles[row], filing)) this.#add(filing.level!.entries, filing.entry);
      }
    }
    filing.level = undefined;
    selection.release();
    return this.#list;
  }

  #reset(most: number): void {
    if (this.#list.capacity > 4 * most + 64) this.#list = new BodyList(DEEP, 0);
    this.#list.length = 0;
  }

  #add(entries: Entries, entry: number): void {
    const body = entries.read(entry, this.#body);
    body.x = middle(body.x, body.toX);
    body.y = middle(body.y, body.toY);
    body.z = middle(body.z, body.toZ);
    this.#list.push(entries.ids[entry], body);
  }
}

/** Beyond the range of float32 it stays as it is, to be filed somewhere and to be near nothing. */
function middle(low: number, high: number): number {
  const exact = (low + high) / 2;
  const rounded = Math.fround(exact);
  return Number.isFinite(rounded) ? rounded : exact;
}
