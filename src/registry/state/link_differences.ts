import { LinkTable } from "../../storage/link_table.ts";
import { closesCycle, hasCycle } from "../../storage/link_walks.ts";
import { cycleError } from "../change/links.ts";
import type { Internals } from "../internals.ts";
import type { Goal, Pairing } from "./pairing.ts";

/** How the links of one relation differ between a registry and a plan. */
export class LinkDifferences {
  readonly saved: LinkTable;
  /** The links here that go, and whose sources live on. */
  readonly cut: number[] = [];
  /** The saved links that are not here yet. */
  made: number[] = [];
  /** By saved link: the same link here, or 0. */
  readonly kept: Int32Array;

  constructor(
    private readonly internals: Internals,
    private readonly goal: Goal,
    private readonly pairing: Pairing,
    readonly table: LinkTable,
  ) {
    const { relation } = table;
    this.saved = goal.plan.links.find((saved) => saved.relation === relation) ??
      new LinkTable(relation);
    this.kept = new Int32Array(this.saved.sources.length);
    const own = this.#findCut(this.#findKept());
    // What is left is for a replica whose copies also have links of the world's own.
    if (own.size === 0) return;
    if (relation.cascade) this.#leaveOutCycles();
    for (const link of relation.exclusive ? this.made : []) {
      const displaced = table.outgoing.first(pairing.here[this.saved.sources[link]]);
      if (own.has(displaced)) this.cut.push(displaced);
    }
  }

  /** Visits each source that lives on and whose links change, with what that does to the relation's tag. */
  forEachSource(visit: (slot: number, kind: "gained" | "lost" | "rewritten") => void): void {
    const { table: { outgoing, sources }, saved, pairing: { here } } = this;
    // By source: how many more links it will have.
    const gains = new Map<number, number>();
    for (const link of this.cut) gains.set(sources[link], (gains.get(sources[link]) ?? 0) - 1);
    for (const link of this.made) {
      const source = here[saved.sources[link]];
      if (source !== 0) gains.set(source, (gains.get(source) ?? 0) + 1);
    }
    for (const [slot, gain] of gains) {
      const had = outgoing.list(slot).length;
      visit(slot, had === 0 ? "gained" : had + gain === 0 ? "lost" : "rewritten");
    }
  }

  /** Visits the source of each link that stays and gets other values. The plan gets the transient ones. */
  compareValues(visit: (slot: number) => void): void {
    const { table, saved, kept } = this;
    const isHeard = this.internals.hooks.hears("onSet", table.relation);
    for (const field of table.data.fields) {
      const transient = field.objectType?.transient;
      for (let link = 1; (isHeard || transient) && link < kept.length; link++) {
        if (kept[link] === 0) continue;
        const now = table.data.read(field, kept[link]);
        if (transient) saved.data.write([field], [now], link);
        else if (!Object.is(now, saved.data.read(field, link))) visit(table.sources[kept[link]]);
      }
    }
    for (let link = 1; isHeard && this.goal.exact && link < kept.length; link++) {
      if (kept[link] === 0) continue;
      const source = table.sources[kept[link]];
      const next = kept[saved.outgoing.after(saved.sources[link], link)];
      // Where a link comes or goes, the source is visited anyway.
      if (next !== table.outgoing.after(source, kept[link])) visit(source);
    }
  }

  /** The slot that one end of a saved link has here by now. */
  slotOf(ends: readonly number[], link: number): number {
    return this.pairing.here[ends[link]] || this.goal.locate(this.goal.plan.live[ends[link]]);
  }

  tellMade(): void {
    const { rows, hooks } = this.internals;
    const { relation, sources, targets } = this.saved;
    for (const link of hooks.hears("onLink", relation) ? this.made : []) {
      const source = rows.entityOf(this.slotOf(sources, link));
      hooks.fire("onLink", relation, source, rows.entityOf(this.slotOf(targets, link)));
    }
  }

  /** Fills `kept` and `made`, and returns by link here whether the plan has it. */
  #findKept(): Uint8Array {
    const { table, saved: { sources, targets }, pairing: { here } } = this;
    const isSaved = new Uint8Array(table.sources.length);
    for (let link = 1; link < sources.length; link++) {
      const source = here[sources[link]];
      const target = here[targets[link]];
      const same = source === 0 || target === 0 ? 0 : table.find(source, target);
      this.kept[link] = same;
      if (same === 0) this.made.push(link);
      else isSaved[same] = 1;
    }
    return isSaved;
  }

  /** Fills `cut`, and returns the links that stay though they lead from a saved entity to some other. */
  #findCut(isSaved: Uint8Array): Set<number> {
    const { table: { all, sources, targets, relation }, pairing } = this;
    const covered = this.goal.covers(relation);
    const own = new Set<number>();
    for (let link = all.first(0); link !== 0; link = all.after(0, link)) {
      if (isSaved[link] === 1 || pairing.isDying[sources[link]] === 1) continue;
      const fromSaved = covered && pairing.isKept(sources[link]);
      if (pairing.isDying[targets[link]] === 1 || fromSaved && pairing.isKept(targets[link])) {
        this.cut.push(link);
      } else if (fromSaved) own.add(link);
    }
    return own;
  }

  /** Tries the new links on a copy of the table. One that closes a cycle is left out, and fails the call. */
  #leaveOutCycles(): void {
    const { table, saved, pairing: { here, isDying }, internals: { rows, lock } } = this;
    const { relation } = table;
    const cut = new Set(this.cut);
    const staying = table.all.list(0).filter((link) =>
      !cut.has(link) && isDying[table.sources[link]] === 0
    );
    // A new entity has no slot here yet, and so gets one beyond all that there are.
    const endOf = (ends: readonly number[], link: number): number =>
      here[ends[link]] || isDying.length + ends[link];
    const add = (future: LinkTable, link: number): void => {
      const source = endOf(saved.sources, link);
      const old = future.outgoing.first(source);
      if (relation.exclusive && old !== 0) future.remove(old);
      future.add(source, endOf(saved.targets, link));
    };
    const tableWith = (made: readonly number[]): LinkTable => {
      const future = new LinkTable(relation);
      for (const link of staying) future.add(table.sources[link], table.targets[link]);
      for (const link of made) add(future, link);
      return future;
    };
    if (!hasCycle(tableWith(this.made), isDying.length + here.length)) return;
    // Nothing leads to a new entity yet, so its own links close no cycle.
    const isFromNew = (link: number): boolean => here[saved.sources[link]] === 0;
    const future = tableWith(this.made.filter(isFromNew));
    this.made = this.made.filter((link) => {
      if (isFromNew(link)) return true;
      const source = endOf(saved.sources, link);
      const target = endOf(saved.targets, link);
      if (closesCycle(future, source, target)) {
        const slot = here[saved.targets[link]];
        const named = slot === 0 ? this.goal.plan.live[saved.targets[link]] : rows.entityOf(slot);
        lock.fail(cycleError(relation, rows.entityOf(source), named));
        return false;
      }
      add(future, link);
      return true;
    });
  }
}
