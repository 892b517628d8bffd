import { FormatError } from "../../bytes/format_error.ts";
import { CheckedPart, type Definition } from "../../schema/component.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { Field } from "../../schema/field.ts";
import type { RelationDefinition } from "../../schema/relation.ts";
import { slotOf } from "../../storage/handles.ts";
import type { StoredTable } from "../../storage/table.ts";
import { type Internals, internalsOf } from "../internals.ts";
import { asStored } from "./differences.ts";
import { LinkMirror } from "./link_mirror.ts";
import { whileLoading } from "./loading.ts";
import { mergeInto, Renaming } from "./merge.ts";
import { type Batch, picked, type Plan, type Survivors } from "./plan.ts";
import { restoreResources, survivorsIn } from "./rollback.ts";

/** Some saved rows whose entities have copies, and the slot of each copy. */
interface Known {
  readonly batch: Batch;
  readonly slots: Int32Array;
}

/** The copies that a `Replica` keeps, and how they are made equal to a plan. */
export class Mirror {
  readonly #internals: Internals;
  readonly #renaming: Renaming;
  readonly #components: readonly Definition[];
  /** The relations and the resources that it looks after, which include those that it has been sent. */
  readonly #relations: Set<RelationDefinition>;
  #resources: readonly Definition[] = [];

  constructor(world: unknown, action: string, terms: readonly Definition[]) {
    this.#internals = internalsOf(action, world);
    this.#renaming = new Renaming(this.#internals, new Map());
    this.#components = terms.filter((term) => !term.isRelation);
    this.#relations = new Set(terms.filter((term) => term.isRelation) as RelationDefinition[]);
  }

  copyOf(handle: Entity): Entity {
    const copy = this.#renaming.follow(handle);
    return this.#internals.rows.handles.find(copy) === 0 ? NO_ENTITY : copy;
  }

  /** Makes the copies equal to the plan that `open` gives. If that throws, nothing changes. */
  follow(action: string, open: (survivors: Survivors) => Plan): void {
    const internals = this.#internals, { follow } = this.#renaming, here = survivorsIn(internals);
    internals.lock.check(action);
    whileLoading(
      internals,
      () =>
        this.#apply(
          open((field, term, handle, target) => here(field, term, follow(handle), follow(target))),
        ),
    );
  }

  #apply(plan: Plan): void {
    const internals = this.#internals,
      { rows, lock, guarded, resources } = internals,
      { copies } = this.#renaming;
    const tables = plan.tables.map((batch) => this.#split(batch)),
      sparse = plan.sparse.map((batch) => this.#split(batch));
    const kept = tables.reduce((count, { known }) => count + known.slots.length, 0);
    const gone = kept === copies.size
      ? []
      : [...copies].filter(([saved, copy]) =>
        plan.find(saved) === 0 || rows.handles.find(copy) === 0
      );
    try {
      rows.handles.prepare(tables.reduce((count, { fresh }) => count + fresh.handles.length, 0));
    } catch (cause) {
      throw new FormatError(
        "Cannot read the snapshot: it has more entities than this registry has room for",
        { cause },
      );
    }
    for (const [saved] of gone) copies.delete(saved);
    const old = new Set(plan.links.length + this.#relations.size > 0 ? copies.keys() : []);

    const fresh = (parts: typeof tables): Batch[] =>
      parts.map(({ fresh }) => fresh).filter(({ handles }) => handles.length > 0);
    mergeInto(internals, { ...plan, tables: fresh(tables), sparse: fresh(sparse) }, this.#renaming);
    for (const { known } of tables) this.#trim(known);
    this.#trimSparse(tables.map(({ known }) => known), sparse.map(({ known }) => known));
    for (const { known } of [...tables, ...sparse]) {
      for (const term of known.batch.terms) if (!term.isRelation) this.#update(term, known);
    }
    this.#relink(plan, old, new Set(gone.map(([, copy]) => copy)));
    // Last, so that a copy which has a new parent does not die with its old one.
    for (const [, copy] of gone) {
      if (rows.handles.find(copy) !== 0) lock.attempt(() => guarded.despawn(slotOf(copy)));
    }
    const followed = plan.resources.map((batch) => ({
      ...batch,
      columns: this.#followed(batch.columns),
    }));
    restoreResources(
      internals,
      { ...plan, resources: followed },
      this.#resources.map((term) => resources.of(term)),
    );
    this.#resources = followed.map(({ terms }) => terms[0]);
  }

  /** Parts the rows whose entities have living copies from the rest. */
  #split(batch: Batch): { known: Known; fresh: Batch } {
    const { handles } = this.#internals.rows,
      { follow } = this.#renaming,
      known: number[] = [],
      fresh: number[] = [];
    const slots = new Int32Array(batch.handles.length);
    for (let row = 0; row < slots.length; row++) {
      ((slots[known.length] = handles.find(follow(batch.handles[row]))) === 0 ? fresh : known).push(
        row,
      );
    }
    return {
      known: { batch: picked(batch, known), slots: slots.subarray(0, known.length) },
      fresh: picked(batch, fresh),
    };
  }

  /** Removes the components in tables that some copies should no longer have. */
  #trim({ batch, slots }: Known): void {
    const { rows } = this.#internals,
      unwanted = this.#components.filter((term) => !term.sparse && !batch.terms.includes(term));
    let clean: StoredTable | undefined;
    for (const slot of slots) {
      if (rows.tableOf(slot) === clean) continue;
      for (const term of unwanted) if (rows.holds(slot, term)) this.#remove(slot, term);
      clean = rows.tableOf(slot);
    }
  }

  #trimSparse(all: readonly Known[], sparse: readonly Known[]): void {
    const { rows } = this.#internals;
    for (
      const term of this.#components.filter((term) =>
        term.sparse && rows.setOf(term).table.length > 0
      )
    ) {
      const wanted = new Set(
        sparse.filter(({ batch }) => batch.terms[0] === term).flatMap(({ slots }) =>
          Array.from(slots)
        ),
      );
      for (const { slots } of all) {
        for (const slot of slots) {
          if (rows.holds(slot, term) && !wanted.has(slot)) this.#remove(slot, term);
        }
      }
    }
  }

  #remove(slot: number, term: Definition): void {
    this.#internals.lock.attempt(() => this.#internals.guarded.remove(slot, term));
  }

  /** Gives some copies a component, or writes its values where they differ. */
  #update(term: Definition, { batch, slots }: Known): void {
    const { rows, lock, guarded } = this.#internals,
      columns = this.#followed(batch.columns, term.fields);
    const all = [...columns.keys()], differs = new Uint8Array(slots.length);
    // A hook may have written a transient field since the plan was made.
    const sent = all.filter(({ objectType }) => !objectType?.transient);
    for (let row = 0; row < slots.length; row++) {
      if (!rows.holds(slots[row], term)) differs[row] = 1;
    }
    for (const field of sent) {
      const column = columns.get(field)!;
      for (let row = 0; row < slots.length; row++) {
        if (differs[row] === 1) continue;
        const now = rows.holderOf(slots[row], term).read(field, rows.rowIn(slots[row], term));
        if (!Object.is(now, asStored(field, column[row]))) differs[row] = 1;
      }
    }
    for (let row = 0; (row = differs.indexOf(1, row)) >= 0; row++) {
      const slot = slots[row], held = rows.holds(slot, term), given = held ? sent : all;
      const part = partWith(term, given, given.map((field) => columns.get(field)![row]));
      lock.attempt(() => held ? guarded.set(slot, term, part) : guarded.add(slot, part));
    }
  }

  #relink(plan: Plan, old: ReadonlySet<Entity>, gone: ReadonlySet<Entity>): void {
    for (const { relation } of plan.links) this.#relations.add(relation);
    if (this.#relations.size === 0) return;
    const links = new LinkMirror(this.#internals, plan, this.#renaming, old, gone);
    for (const relation of this.#relations) links.follow(relation);
  }

  #followed(
    columns: Batch["columns"],
    fields: readonly Field[] = [...columns.keys()],
  ): Batch["columns"] {
    return new Map(
      fields.filter((field) => columns.has(field)).map((field) => {
        const column = columns.get(field)!;
        return [
          field,
          this.#renaming.concerns(field)
            ? Array.from(column, (value) => this.#renaming.valueOf(field, value))
            : column,
        ];
      }),
    );
  }
}

function partWith(
  component: Definition,
  given: readonly Field[],
  values: readonly unknown[],
): CheckedPart {
  const { id, components, sparse } = component;
  return sparse
    ? new CheckedPart(id, components, [], [], [{ component, given, values }])
    : new CheckedPart(id, components, given, values, []);
}
