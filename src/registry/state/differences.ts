import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { RelationDefinition } from "../../schema/relation.ts";
import { slotOf } from "../../storage/handles.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import { Slots } from "../../storage/matches.ts";
import type { HookList, Observer } from "../change/hooks.ts";
import type { Internals } from "../internals.ts";
import { linksIn } from "./links_in.ts";
import type { Batch, Plan } from "./plan.ts";

/** Some hooks, and what to call them with. */
export type Event = readonly [list: HookList, entity: number, target?: number];

/** The hooks that going from a registry's state to a plan calls for. It looks only where some listen. */
export class Differences {
  /** By term and by slot: whether the plan has it. */
  readonly #holders = new Map<Definition, Uint8Array>();

  constructor(
    private readonly internals: Internals,
    private readonly plan: Plan,
  ) {}

  /** Those that come before the change. */
  losses(): Event[] {
    const { internals: { rows, hooks }, plan } = this,
      links = linksIn(this.internals),
      { live } = rows.handles,
      events: Event[] = [];
    for (const observer of hooks.observers.filter(({ onExit }) => !onExit.isEmpty)) {
      const { items, count } = observer.matches.list(new Slots());
      for (const slot of items.subarray(0, count)) {
        if (!this.#willMatch(live[slot], observer)) events.push([observer.onExit, live[slot]]);
      }
    }
    for (const table of [...rows.tables.all.tables, ...rows.sparseSets.map((set) => set.table)]) {
      for (const term of table.components.filter((term) => hooks.hears("onRemove", term))) {
        for (const handle of table.handleColumn()) {
          if (!this.#willHave(handle, term)) events.push([hooks.of(term)!.onRemove, handle]);
        }
      }
    }
    return events.concat(
      this.#linksOnlyIn("onUnlink", links.tables, live, this.plan.links, plan.live),
    );
  }

  /** Those that come after it. They have to be worked out while the old state is still there. */
  gains(): Event[] {
    const { internals: { rows, hooks }, plan } = this,
      links = linksIn(this.internals),
      entering: Event[] = [];
    for (const observer of hooks.observers.filter(({ onEnter }) => !onEnter.isEmpty)) {
      for (const handle of plan.tables.flatMap(({ handles }) => Array.from(handles))) {
        const slot = rows.handles.find(handle), matches = slot !== 0 && observer.matches.has(slot);
        if (!matches && this.#willMatch(handle, observer)) {
          entering.push([observer.onEnter, handle]);
        }
      }
    }
    return [...plan.tables, ...plan.sparse].flatMap((batch) => this.#gainsIn(batch))
      .concat(
        this.#linksOnlyIn("onLink", this.plan.links, plan.live, links.tables, rows.handles.live),
        entering,
      );
  }

  #gainsIn(batch: Batch): Event[] {
    const { rows, hooks } = this.internals, events: Event[] = [];
    for (const kind of ["onAdd", "onSet"] as const) {
      for (const term of batch.terms.filter((term) => hooks.hears(kind, term))) {
        batch.handles.forEach((handle, row) => {
          const slot = rows.findWith(handle, term);
          if (kind === "onAdd" ? slot === 0 : slot !== 0 && this.#differs(term, slot, batch, row)) {
            events.push([hooks.of(term)![kind], handle]);
          }
        });
      }
    }
    return events;
  }

  #differs(term: Definition, slot: number, { columns }: Batch, row: number): boolean {
    const { rows } = this.internals, links = linksIn(this.internals);
    if (term instanceof RelationDefinition) {
      const before = linksOf(links.tableOf(term), slot, rows.handles.live);
      const after = linksOf(
        this.plan.links.find((table) => table.relation === term)!,
        slot,
        this.plan.live,
      );
      return before.length !== after.length ||
        before.some((value, i) => !Object.is(value, after[i]));
    }
    return term.fields.some((field) => {
      const column = columns.get(field), saved = column === undefined ? field.initial : column[row];
      return !Object.is(
        rows.holderOf(slot, term).read(field, rows.rowIn(slot, term)),
        asStored(field, saved),
      );
    });
  }

  #linksOnlyIn(
    kind: "onLink" | "onUnlink",
    tables: readonly LinkTable[],
    live: Float64Array,
    others: readonly LinkTable[],
    otherLive: Float64Array,
  ): Event[] {
    const { hooks } = this.internals;
    return tables.filter(({ relation }) => hooks.hears(kind, relation)).flatMap(
      ({ relation, all, sources, targets }) => {
        const other = others.find((table) => table.relation === relation);
        const isInBoth = (a: number, b: number): boolean =>
          live[a] === otherLive[a] && live[b] === otherLive[b] && (other?.find(a, b) ?? 0) !== 0;
        return all.list(0).filter((link) => !isInBoth(sources[link], targets[link]))
          .map((
            link,
          ): Event => [hooks.of(relation)![kind], live[sources[link]], live[targets[link]]]);
      },
    );
  }

  #willMatch(handle: number, { matches }: Observer): boolean {
    return this.plan.live[slotOf(handle)] === handle &&
      matches.matched.accepts((term) => this.#willHave(handle, term));
  }

  #willHave(handle: number, term: Definition): boolean {
    const { live, tables, sparse } = this.plan;
    let holders = this.#holders.get(term);
    if (holders === undefined) {
      this.#holders.set(term, holders = new Uint8Array(live.length));
      for (const { terms, handles } of [...tables, ...sparse]) {
        if (terms.includes(term)) { for (const handle of handles) holders[slotOf(handle)] = 1; }
      }
    }
    return live[slotOf(handle)] === handle && holders[slotOf(handle)] === 1;
  }
}

/** A saved value as its field would give it back. */
export function asStored({ kind }: Field, saved: unknown): unknown {
  return kind === "bool" ? Boolean(saved) : kind === "f32" ? Math.fround(saved as number) : saved;
}

/** The target and the values of each link from a slot, in one list. */
function linksOf(
  { outgoing, targets, data }: LinkTable,
  slot: number,
  live: Float64Array,
): unknown[] {
  return outgoing.list(slot).flatMap((
    link,
  ) => [live[targets[link]], ...data.fields.map((field) => data.read(field, link))]);
}
