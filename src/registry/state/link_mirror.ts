import { CheckedPart } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { RelationDefinition } from "../../schema/relation.ts";
import { slotOf } from "../../storage/handles.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import { closesCycle } from "../../storage/link_walks.ts";
import type { Internals } from "../internals.ts";
import { linksIn } from "./links_in.ts";
import type { Renaming } from "./merge.ts";
import type { Plan } from "./plan.ts";

/** A saved link, between the slots of the copies. */
interface Wanted {
  readonly source: number;
  readonly target: number;
  readonly link: number;
}

/** Makes the links among a replica's copies equal to a plan's. Those to other entities stay. */
export class LinkMirror {
  readonly #savedOf: Map<Entity, Entity>;

  /** `old` has the saved handles whose copies were there before, and `gone` the copies to despawn. */
  constructor(
    private readonly internals: Internals,
    private readonly plan: Plan,
    private readonly renaming: Renaming,
    private readonly old: ReadonlySet<Entity>,
    private readonly gone: ReadonlySet<Entity>,
  ) {
    this.#savedOf = new Map(Array.from(renaming.copies, ([saved, copy]) => [copy, saved]));
  }

  follow(relation: RelationDefinition): void {
    const links = linksIn(this.internals), table = links.tableOf(relation);
    const saved = this.plan.links.find((table) => table.relation === relation);
    const wanted = saved === undefined ? [] : this.#wantedIn(saved);
    const missing = wanted.filter(({ source, target }) => table.find(source, target) === 0);
    const gaining = new Set(missing.map(({ source }) => source)), replaced: number[] = [];
    // All go before any comes, or turning a link round would make a cycle on the way.
    for (const link of table.all.list(0).filter((link) => this.#isStale(table, link, saved))) {
      if (gaining.has(table.sources[link])) replaced.push(link);
      else links.cut(table, link);
    }
    if (saved === undefined) return;
    const done = this.#replace(table, replaced, saved, missing);
    for (const each of wanted) if (!done.has(each)) this.#write(table, saved, each);
  }

  #wantedIn(saved: LinkTable): Wanted[] {
    const { live } = this.plan, copyIn = (slot: number) => slotOf(this.renaming.follow(live[slot]));
    return saved.all.list(0).filter((link) => this.old.has(live[saved.sources[link]] as Entity))
      .map((link) => (
        { source: copyIn(saved.sources[link]), target: copyIn(saved.targets[link]), link }
      ));
  }

  #isStale(table: LinkTable, link: number, saved: LinkTable | undefined): boolean {
    const ends = [table.sources[link], table.targets[link]].map((slot) =>
      this.internals.rows.entityOf(slot)
    );
    if (!ends.every((end) => this.#savedOf.has(end) || this.gone.has(end))) return false;
    const [source, target] = ends.map((end) => this.plan.find(this.#savedOf.get(end) ?? 0));
    return (saved?.find(source, target) ?? 0) === 0;
  }

  /**
   * Swaps some links for the missing ones of their sources, and returns those. A source keeps its
   * tag throughout, so no hook runs while it is without a link.
   */
  #replace(
    table: LinkTable,
    replaced: readonly number[],
    saved: LinkTable,
    missing: readonly Wanted[],
  ): Set<Wanted> {
    const { rows, hooks, events, guarded, lock } = this.internals, links = linksIn(this.internals);
    const { relation } = table, fields = new Set(relation.data.fields);
    const sources = new Set(replaced.map((link) => table.sources[link]));
    const made = new Map<Wanted, number>();
    for (const link of replaced) events.link("onUnlink", table, link);
    for (const link of replaced) table.remove(link);
    for (const each of missing.filter(({ source }) => sources.has(source))) {
      // Only the world's own links can close a cycle. `#write` then reports it.
      if (relation.cascade && closesCycle(table, each.source, each.target)) continue;
      made.set(each, links.addCopy(each.source, each.target, saved, each.link));
    }
    for (const link of made.values()) this.renaming.followIn(table.data, link, link + 1, fields);
    for (const source of sources) {
      if (table.outgoing.first(source) === 0) lock.attempt(() => guarded.remove(source, relation));
      else hooks.fire(hooks.of(relation)?.onSet, rows.entityOf(source));
    }
    for (const link of made.values()) events.link("onLink", table, link);
    return new Set(made.keys());
  }

  /** Adds a link, or writes its values where they differ. */
  #write(table: LinkTable, saved: LinkTable, { source, target, link }: Wanted): void {
    const { renaming, internals } = this, { relation } = table, now = table.find(source, target);
    const { id, components, fields } = relation.data;
    const given = fields.filter(({ objectType }) => now === 0 || !objectType?.transient);
    const values = given.map((field) => {
      const value = saved.data.read(field, link);
      return renaming.concerns(field) ? renaming.valueOf(field, value) : value;
    });
    if (now !== 0 && given.every((field, i) => Object.is(table.data.read(field, now), values[i]))) {
      return;
    }
    const part = new CheckedPart(id, components, given, values, []);
    internals.lock.attempt(() => linksIn(internals).link(source, relation, target, part));
  }
}
