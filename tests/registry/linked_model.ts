import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import {
  ChildOf,
  diffSnapshots,
  type Entity,
  load,
  patchSnapshot,
  Registry,
  type Relation,
  relation,
  restore,
  snapshot,
  type Term,
  Watcher,
} from "../../mod.ts";
import { Frozen, Health, Label } from "../support/components.ts";
import { sorted } from "../support/property.ts";
import { COMPONENTS, index, Model, type Operation, operation } from "./model.ts";

const Likes = relation("Likes", { n: "i16" });
const Aims = relation("Aims", { n: "i16" }, { exclusive: true });
const Needs = relation("Needs", { n: "i16" }, { cascade: true });
const RELATIONS: Relation[] = [ChildOf, Likes, Aims, Needs];
const TERMS: Term[] = [...COMPONENTS, ...RELATIONS];

type Link = { source: Entity; relation: Relation; target: Entity; values: object };

/** The model with links, saved states, a watcher, and a mirror that only hooks keep. */
export class LinkedModel extends Model {
  links: Link[] = [];
  saves: { bytes: Uint8Array; entities: Model["entities"]; links: Link[]; issued: Entity[] }[] = [];
  mirror = new Map<Term, Map<Entity, unknown>>();
  watcher = new Watcher(this.world.query({ all: [Health], none: [Frozen] }), [Health, Label]);
  watched = new Map<Entity, string>();

  /** Only the terms in `mask` get hooks, so that guarded and plain tables mix. */
  constructor(mask: number) {
    super();
    for (const term of TERMS.filter((_, i) => mask >> i & 1)) {
      const seen = new Map<Entity, unknown>(),
        read = (entity: Entity) => this.world.inspect(entity)[term.name];
      this.mirror.set(term, seen);
      this.world.onAdd(
        term,
        (entity) => assert(!seen.has(entity) && seen.set(entity, read(entity))),
      );
      this.world.onSet(
        term,
        (entity) => assert(seen.has(entity) && seen.set(entity, read(entity))),
      );
      this.world.onRemove(term, (entity) => assert(read(entity) && seen.delete(entity)));
    }
  }

  override kill(entity: Entity): boolean {
    if (!super.kill(entity)) return false;
    const doomed = this.links.filter((link) => link.target === entity && link.relation.cascade);
    this.links = this.links.filter((link) => link.source !== entity && link.target !== entity);
    for (const { source } of doomed) this.kill(source);
    return true;
  }

  override cloned(original: Entity, source: Entity): void {
    super.cloned(original, source);
    this.links.push(
      ...this.links.filter((link) => link.source === original).map((link) => ({ ...link, source })),
    );
  }

  reaches(from: Entity, relation: Relation, to: Entity): boolean {
    return from === to ||
      this.links.some((l) =>
        l.relation === relation && l.source === from && this.reaches(l.target, relation, to)
      );
  }

  link(link: Link): void {
    const sibling = (other: Link) =>
      other.source === link.source && other.relation === link.relation;
    const same = this.links.findIndex((other) => sibling(other) && other.target === link.target);
    if (same >= 0) this.links = this.links.with(same, link);
    else {this.links = [
        ...this.links.filter((other) => !link.relation.exclusive || !sibling(other)),
        link,
      ];}
  }

  override verify(): void {
    super.verify();
    const { world } = this;
    for (const relation of RELATIONS) {
      const links = this.links.filter((link) => link.relation === relation);
      assertEquals(
        sorted(world.query(relation)),
        sorted(new Set(links.map((link) => link.source))),
      );
      for (const entity of this.entities.keys()) {
        assertEquals(
          world.targets(entity, relation),
          links.filter((l) => l.source === entity).map((l) => l.target),
        );
        assertEquals(
          world.sources(entity, relation),
          links.filter((l) => l.target === entity).map((l) => l.source),
        );
      }
      const order = world.hierarchy(relation);
      assertEquals(
        sorted(order),
        sorted(new Set(links.flatMap((link) => [link.source, link.target]))),
      );
      for (const { source, target, values } of links) {
        assertEquals(world.getLink(source, relation, target), values as never);
        assert(!relation.cascade || order.indexOf(target) < order.indexOf(source));
      }
    }
    for (const [term, seen] of this.mirror) {
      assertEquals(
        seen,
        new Map([...world.query(term)].map((e) => [e, world.inspect(e)[term.name]])),
      );
    }
  }
}

function linked<A extends unknown[]>(
  name: string,
  args: { [K in keyof A]: fc.Arbitrary<A[K]> },
  apply: (model: LinkedModel, ...args: A) => void,
): fc.Arbitrary<Operation> {
  return operation(name, args, apply as (model: Model, ...args: A) => void);
}

const anyRelation = fc.constantFrom(...RELATIONS);
const linking = (by: "world" | "commands") =>
  linked(`${by}.link`, [index, anyRelation, index], (model, a, relation, b) => {
    const source = model.pick(a),
      target = model.pick(b),
      values = relation === ChildOf ? {} : { n: a - b };
    const link = () =>
      (by === "world" ? model.world : model.world.commands).link(source, relation, target, values);
    if (!model.entities.has(source) || !model.entities.has(target)) {
      if (by === "commands") link();
    } else if (relation.cascade && model.reaches(target, relation, source)) {
      if (by === "world") assertThrows(link, Error, "cycle");
    } else {
      link();
      model.link({ source, relation, target, values });
    }
  });

export const LINK_COMMANDS = [
  linking("commands"),
  linked("commands.unlink", [index], (model, n) => {
    if (model.links.length === 0) return;
    const { source, relation, target } = model.links[n % model.links.length];
    model.links = model.links.toSpliced(n % model.links.length, 1);
    model.world.commands.unlink(source, relation, target);
  }),
];

const copy = (entities: Model["entities"]) =>
  new Map([...entities].map(([e, own]) => [e, new Map(own)]));

export const LINKED_OPERATIONS = [
  ...LINK_COMMANDS,
  ...Array.from({ length: 5 }, () => linking("world")),
  linked("snapshot", [], (model) => {
    const { world, entities, links, issued, saves } = model, bytes = snapshot(world);
    for (const { bytes: base } of saves) {
      assertEquals(patchSnapshot(base, diffSnapshots(base, bytes)), bytes);
    }
    saves.push({ bytes, entities: copy(entities), links: [...links], issued: [...issued] });
  }),
  linked("restore", [index], (model, n) => {
    if (model.saves.length === 0) return;
    const { bytes, entities, links, issued } = model.saves[n % model.saves.length],
      fresh = new Registry();
    for (const world of [model.world, fresh]) restore(world, bytes, TERMS);
    assertEquals([snapshot(model.world), [...model.world.query()]], [bytes, [...fresh.query()]]);
    Object.assign(model, { entities: copy(entities), links: [...links], issued: [...issued] });
  }),
  linked("load", [index], (model, n) => {
    if (model.saves.length === 0 || model.entities.size > 40) return;
    const { bytes, entities, links } = model.saves[n % model.saves.length];
    const renamed = load(model.world, bytes, TERMS), now = (old: Entity) => renamed.get(old)!;
    for (const [old, own] of entities) model.born(now(old), [...own]);
    for (const link of links) {
      model.link({ ...link, source: now(link.source), target: now(link.target) });
    }
  }),
  linked("poll", [], (model) => {
    const describe = (own: Map<unknown, object>) =>
      JSON.stringify([own.get(Health), own.get(Label)]);
    const before = model.watched, matches = model.matching({ all: [Health], none: [Frozen] });
    const now = model.watched = new Map(matches.map((e) => [e, describe(model.entities.get(e)!)]));
    assertEquals(
      Object.values(model.watcher.poll()).map(sorted),
      [
        matches.filter((entity) => !before.has(entity)),
        [...before.keys()].filter((entity) => !now.has(entity)),
        matches.filter((entity) => before.has(entity) && before.get(entity) !== now.get(entity)),
      ].map(sorted),
    );
  }),
];
