import { FormatError } from "../../bytes/format_error.ts";
import type { Definition } from "../../schema/component.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { once, sourcesFirst } from "../../storage/link_walks.ts";
import { RowList } from "../../storage/row_list.ts";
import { type Internals, internalsOf } from "../internals.ts";
import { Copies } from "./copies.ts";
import { Differences } from "./differences.ts";
import type { LinkDifferences } from "./link_differences.ts";
import { linksIn } from "./links_in.ts";
import { whileLoading } from "./loading.ts";
import { createCopies } from "./merge.ts";
import type { Goal, Pairing } from "./pairing.ts";
import type { Plan, SavedRows, Survivors } from "./plan.ts";
import { renamed } from "./renaming.ts";
import { restoreResources, survivorsIn } from "./rollback.ts";

/** The copies that a `Replica` keeps, and how they are made equal to a plan. */
export class Mirror {
  readonly #internals: Internals;
  readonly #copies: Copies;
  /** The terms that it looks after, which include the relations that it has been sent. */
  readonly #terms: Set<Definition>;
  /** The resources of the last snapshot. */
  #resources: readonly Definition[] = [];

  constructor(world: unknown, action: string, terms: readonly Definition[]) {
    this.#internals = internalsOf(action, world);
    this.#copies = new Copies(this.#internals.rows.handles);
    this.#terms = new Set(terms);
  }

  readonly copyOf = (handle: number): Entity => {
    const slot = typeof handle === "number" ? this.#copies.slotOf(handle) : 0;
    return slot === 0 ? NO_ENTITY : this.#internals.rows.entityOf(slot);
  };

  /** Makes the copies equal to the plan that `open` gives. If that throws, nothing changes. */
  follow(action: string, open: (survivors: Survivors) => Plan): void {
    const internals = this.#internals;
    const here = survivorsIn(internals);
    const survivors: Survivors = (field, term, handle, target) =>
      here(field, term, this.copyOf(handle), this.copyOf(target));
    internals.lock.check(action);
    whileLoading(internals, () => this.#apply(open(survivors)));
  }

  #apply(saved: Plan): void {
    const { rows, lock } = this.#internals;
    const copies = this.#copies;
    for (const { relation } of saved.links) this.#terms.add(relation);
    const differences = new Differences(this.#internals, this.#goalOf(saved));
    const { pairing } = differences;
    const arriving = this.#makeRoom(saved, pairing);
    differences.tellBefore();
    copies.keep((slot) => pairing.isKept(slot));
    createCopies(rows, arriving, (original, copy) => copies.add(original, copy));
    const plan = renamed(saved, this.copyOf, lock);
    differences.compareValues(plan);
    for (const [slot, { gained, lost }] of differences.changes) {
      for (const term of lost) rows.remove(slot, term);
      for (const term of gained) rows.add(slot, term);
    }
    for (const group of [...plan.tables, ...plan.sparse]) {
      const slots = pairing.slotsOf(group.handles).map((slot, row) =>
        slot || copies.slotOf(group.handles[row])
      );
      writeValues(rows, group, slots);
    }
    for (const each of differences.links) this.#relink(each);
    for (const slot of pairing.dying) {
      linksIn(this.#internals).dropAllFrom(slot);
      rows.despawn(slot);
    }
    this.#replaceResources(plan);
    differences.tellAfter();
  }

  #goalOf(plan: Plan): Goal {
    const cascading = linksIn(this.#internals).tables.filter(({ relation }) => relation.cascade);
    return {
      plan,
      exact: false,
      locate: (handle) => this.#copies.slotOf(handle),
      covers: (term) => this.#terms.has(term),
      // The copies that are sent no more, each after those of the world's own entities that die with it.
      findDying: (isKept) => {
        const gone = new Set(this.#copies.others(isKept));
        const isFirst = once();
        const dying: number[] = [];
        for (const root of gone) {
          const enters = (slot: number): boolean =>
            slot === root ? isFirst(slot) : !isKept(slot) && !gone.has(slot) && isFirst(slot);
          sourcesFirst(cascading, root, enters, dying);
        }
        return dying;
      },
    };
  }

  /** The saved entities that have no copy yet, or an error if there are no handles for them. */
  #makeRoom({ tables }: Plan, pairing: Pairing): Pick<SavedRows, "terms" | "handles">[] {
    const arriving = tables.map(({ terms, handles }) => {
      const slots = pairing.slotsOf(handles);
      const found: number[] = [];
      for (let row = slots.indexOf(0); row >= 0; row = slots.indexOf(0, row + 1)) {
        found.push(handles[row]);
      }
      return { terms, handles: new Float64Array(found) };
    }).filter(({ handles }) => handles.length > 0);
    const count = arriving.reduce((count, { handles }) => count + handles.length, 0);
    try {
      this.#internals.rows.handles.prepare(count);
    } catch (cause) {
      throw new FormatError(
        "Cannot read the snapshot: it has more entities than this registry has room for",
        { cause },
      );
    }
    return arriving;
  }

  #relink(differences: LinkDifferences): void {
    const { table, saved, kept } = differences;
    const links = linksIn(this.#internals);
    for (const link of differences.cut) table.remove(link);
    for (const field of table.data.fields) {
      const from = saved.data.column(field);
      const to = table.data.column(field);
      for (let link = 1; link < kept.length; link++) {
        if (kept[link] !== 0) to[kept[link]] = from[link];
      }
    }
    for (const link of differences.made) {
      const source = differences.slotOf(saved.sources, link);
      links.addCopy(source, differences.slotOf(saved.targets, link), saved, link);
    }
  }

  /** A resource that a snapshot speaks of and does not hold is at its defaults, as is one that is sent no more. */
  #replaceResources({ resources, named }: Plan): void {
    const terms = new Set([...named ?? this.#terms, ...this.#resources]);
    const replaced = this.#internals.resources.all.filter(({ component }) => terms.has(component));
    restoreResources(this.#internals, resources, replaced);
    this.#resources = resources.map(({ terms }) => terms[0]);
  }
}

/** Writes saved values to the entities in some slots, which gain their component if it is sparse. */
function writeValues(rows: EntityRows, { terms, columns }: SavedRows, slots: Int32Array): void {
  const list = RowList.of(rows, slots);
  for (const component of terms) {
    for (const slot of component.sparse ? slots : []) rows.addSparse(slot, rows.setOf(component));
    for (const field of component.fields) {
      if (columns.has(field)) list.writeFrom(rows, { component, field }, columns.get(field)!);
    }
  }
}
