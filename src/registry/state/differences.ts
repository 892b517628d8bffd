// How `restore` and a `Replica` both go from a registry's state to a plan:
//
//   new Differences   finds who dies, who gains and loses what, and which links go and come
//   tellBefore        fires onExit, onRemove and onUnlink, which see the whole old state
//   compareValues     finds what is rewritten
//   (the caller writes the plan, with no hook: `restore` table by table, a replica entity by entity)
//   tellAfter         fires onAdd, onSet, onEnter and onLink, which see the whole new state

import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { slotOf } from "../../storage/handles.ts";
import { sourcesFirst } from "../../storage/link_walks.ts";
import { ON_DESPAWN, type StoredTable } from "../../storage/table.ts";
import type { Observer } from "../change/hooks.ts";
import type { Internals } from "../internals.ts";
import { LinkDifferences } from "./link_differences.ts";
import { linksIn } from "./links_in.ts";
import { type Goal, Pairing } from "./pairing.ts";
import type { Plan, SavedRows } from "./plan.ts";

/** What happens to an entity that lives on. */
class EntityChange {
  readonly gained: Definition[] = [];
  readonly lost: Definition[] = [];
  readonly rewritten: Definition[] = [];
  entering: readonly Observer[] = [];
}

export class Differences {
  readonly pairing: Pairing;
  /** By slot. */
  readonly changes: Map<number, EntityChange> = new Map();
  readonly links: readonly LinkDifferences[];

  constructor(private readonly internals: Internals, private readonly goal: Goal) {
    const { plan } = goal;
    const links = linksIn(internals);
    this.pairing = new Pairing(internals.rows, goal);
    for (const group of plan.tables) this.#compareTerms(group);
    this.#compareSparse();
    for (const { relation } of plan.links) links.tableOf(relation);
    this.links = links.tables.map((table) =>
      new LinkDifferences(internals, goal, this.pairing, table)
    );
    for (const each of this.links) {
      each.forEachSource((slot, kind) => this.#changeOf(slot)[kind].push(each.table.relation));
    }
  }

  tellBefore(): void {
    const { events, hooks } = this.internals;
    const links = linksIn(this.internals);
    if (hooks.count === 0) return;
    const cascade = links.cascade();
    for (const slot of this.#dyingInOrder()) cascade.tell(slot);
    this.#inOrder((slot, change) =>
      change.entering = events.before(slot, change.gained, change.lost)
    );
    for (const { table, cut } of this.links) {
      for (const link of cut) links.tell("onUnlink", table, link);
    }
  }

  /**
   * `plan` is the goal's, with every handle in its values as it will be here. It also gets the transient
   * values that stay, which a hook may have just written.
   */
  compareValues(plan: Plan): void {
    const { hooks } = this.internals;
    for (const group of [...plan.tables, ...plan.sparse]) {
      for (const term of group.terms) {
        const isHeard = hooks.hears("onSet", term);
        for (const field of term.fields) {
          if (isHeard || field.objectType?.transient) this.#compareField(group, term, field);
        }
      }
    }
    for (const each of this.links) {
      each.compareValues((slot) => this.#noteRewritten(slot, each.table.relation));
    }
  }

  tellAfter(): void {
    const { events, hooks } = this.internals;
    if (hooks.count === 0) return;
    this.#inOrder(
      (slot, { gained, rewritten, entering }) => events.after(slot, gained, rewritten, entering),
      (handle) => events.born(this.goal.locate(handle)),
    );
    for (const each of this.links) each.tellMade();
  }

  /** Visits the changes in the order of the plan's rows, in which neither hooks nor sparse components have a say. */
  #inOrder(
    visit: (slot: number, change: EntityChange) => void,
    visitNew?: (handle: number) => void,
  ): void {
    const { changes, pairing } = this;
    if (changes.size === 0 && visitNew === undefined) return;
    for (const { handles } of this.goal.plan.tables) {
      const slots = pairing.slotsOf(handles);
      for (let row = 0; row < slots.length; row++) {
        const slot = slots[row];
        if (slot === 0) visitNew?.(handles[row]);
        else if (changes.size > 0 && changes.has(slot)) visit(slot, changes.get(slot)!);
      }
    }
    for (const [slot, change] of changes) if (!pairing.isKept(slot)) visit(slot, change);
  }

  #changeOf(slot: number): EntityChange {
    if (!this.changes.has(slot)) this.changes.set(slot, new EntityChange());
    return this.changes.get(slot)!;
  }

  #noteRewritten(slot: number, term: Definition): void {
    const { rewritten } = this.#changeOf(slot);
    if (!rewritten.includes(term)) rewritten.push(term);
  }

  /** Compares the components in tables. The tags of relations follow the links. */
  #compareTerms({ terms, handles }: SavedRows): void {
    const { rows } = this.internals;
    let table: StoredTable | undefined;
    let gained: Definition[] = [];
    let lost: Definition[] = [];
    const slots = this.pairing.slotsOf(handles);
    for (let row = 0; row < slots.length; row++) {
      const slot = slots[row];
      if (slot === 0) continue;
      if (rows.tableOf(slot) !== table) {
        table = rows.tableOf(slot);
        gained = without(terms, table.components);
        lost = without(table.components, terms).filter(this.goal.covers);
      }
      if (gained.length + lost.length === 0) continue;
      this.#changeOf(slot).gained.push(...gained);
      this.#changeOf(slot).lost.push(...lost);
    }
  }

  #compareSparse(): void {
    const { rows } = this.internals;
    const { goal: { plan, covers }, pairing } = this;
    for (const { terms } of plan.sparse) rows.setOf(terms[0]);
    for (const set of rows.sparseSets.filter(({ component }) => covers(component))) {
      const { component, table } = set;
      const stays = new Uint8Array(table.length);
      for (const { handles } of plan.sparse.filter(({ terms }) => terms[0] === component)) {
        for (const slot of pairing.slotsOf(handles)) {
          if (slot === 0) continue;
          if (set.rowOf(slot) < 0) this.#changeOf(slot).gained.push(component);
          else stays[set.rowOf(slot)] = 1;
        }
      }
      for (let row = 0; row < table.length; row++) {
        const slot = slotOf(table.handles[row]);
        if (stays[row] === 0 && pairing.isKept(slot)) this.#changeOf(slot).lost.push(component);
      }
    }
  }

  #compareField({ handles, columns }: SavedRows, term: Definition, field: Field): void {
    const { rows } = this.internals;
    const column = columns.get(field) as unknown[] | undefined;
    // A replica leaves alone a field that it is not sent.
    if (column === undefined && !this.goal.exact) return;
    const slots = this.pairing.slotsOf(handles);
    for (let row = 0; row < slots.length; row++) {
      const slot = slots[row];
      if (slot === 0 || !rows.holds(slot, term)) continue;
      const now = rows.read(slot, term, field);
      if (field.objectType?.transient) column![row] = now;
      else if (!Object.is(now, field.readBack(column ? column[row] : field.initial))) {
        this.#noteRewritten(slot, term);
      }
    }
  }

  /** Those of the dying that a hook may hear of, with sources before their targets as in a cascade. */
  #dyingInOrder(): number[] {
    const { rows } = this.internals;
    const { dying } = this.pairing;
    const cascading = linksIn(this.internals).tables.filter(({ relation }) => relation.cascade);
    const untold = this.pairing.isDying.slice();
    const enters = (slot: number): boolean => {
      const isUntold = untold[slot] === 1;
      untold[slot] = 0;
      return isUntold;
    };
    const diesWithAnother = (slot: number): boolean =>
      cascading.some(({ outgoing, targets }) =>
        outgoing.list(slot).some((link) => untold[targets[link]] === 1)
      );
    const order: number[] = [];
    for (const slot of dying) {
      if (!rows.isTied(slot)) {
        if (enters(slot) && (rows.tableOf(slot).guards & ON_DESPAWN) !== 0) order.push(slot);
      } else if (untold[slot] === 1 && !diesWithAnother(slot)) {
        sourcesFirst(cascading, slot, enters, order);
      }
    }
    // Two relations together may form a cycle, which has no top.
    for (const slot of dying) if (untold[slot] === 1) sourcesFirst(cascading, slot, enters, order);
    return order;
  }
}

/** The components among some terms that are not among others. */
function without(terms: readonly Definition[], others: readonly Definition[]): Definition[] {
  return terms.filter((term) => !term.isRelation && !others.includes(term));
}
