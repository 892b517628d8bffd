import { PairIndex } from "../collections/pair_index.ts";
import type { RelationDefinition } from "../schema/relation.ts";
import { Chains } from "./chains.ts";
import { ColumnLayout } from "./column_layout.ts";
import { PackedColumns } from "./packed_columns.ts";

/** The links of one relation, between slots. A link is a number from 1, and 0 means none. */
export class LinkTable {
  /** By link. */
  readonly sources: number[] = [0];
  readonly targets: number[] = [0];
  /** The links from each slot, those to each slot, and, under owner 0, all of them. */
  readonly outgoing: Chains = new Chains();
  readonly incoming: Chains = new Chains();
  readonly all: Chains = new Chains();
  /** Row n has the values of link n. */
  readonly data: PackedColumns;
  readonly #defaults: unknown[];
  readonly #byPair = new PairIndex();
  readonly #vacant: number[] = [];

  constructor(readonly relation: RelationDefinition) {
    this.data = new PackedColumns(new ColumnLayout(relation.data.fields));
    this.#defaults = relation.data.fields.map((field) => field.initial);
  }

  get size(): number {
    return this.sources.length - 1 - this.#vacant.length;
  }

  get bytes(): number {
    const { outgoing, incoming, all, data } = this;
    return [outgoing, incoming, all, data, this.#byPair]
      .reduce((bytes, part) => bytes + part.bytes, 16 * this.sources.length);
  }

  find(source: number, target: number): number {
    if (!this.relation.exclusive) return Math.max(this.#byPair.get(source, target), 0);
    const link = this.outgoing.first(source);
    return this.targets[link] === target ? link : 0;
  }

  /** Adds a link that is not there yet, with default values. */
  add(source: number, target: number): number {
    const link = this.#vacant.pop() ?? this.sources.length;
    const data = this.data;
    this.sources[link] = source;
    this.targets[link] = target;
    this.outgoing.append(source, link);
    this.incoming.append(target, link);
    this.all.append(0, link);
    if (!this.relation.exclusive) this.#byPair.set(source, target, link);
    if (link >= data.length && data.fields.length > 0) {
      data.reserve(link + 1 - data.length);
      data.setLength(link + 1);
      data.write(data.fields, this.#defaults, link);
    }
    return link;
  }

  remove(link: number): void {
    const source = this.sources[link];
    const target = this.targets[link];
    this.outgoing.remove(source, link);
    this.incoming.remove(target, link);
    this.all.remove(0, link);
    if (!this.relation.exclusive) this.#byPair.delete(source, target);
    this.data.write(this.data.fields, this.#defaults, link);
    this.#vacant.push(link);
  }

  /** Adds a link with the values that `link` has in a table of the same relation. */
  addCopy(source: number, target: number, from: LinkTable, link: number): number {
    const copy = this.add(source, target);
    const { fields } = this.data;
    const values = fields.map((field) => field.unchecked(from.data.read(field, link)));
    this.data.write(fields, values, copy);
    return copy;
  }
}
