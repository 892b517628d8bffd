import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import {
  ChildOf,
  type Component,
  diffSnapshots,
  type Entity,
  load,
  NO_ENTITY,
  patchSnapshot,
  type QueryTerms,
  Registry,
  type Relation,
  relation,
  restore,
  snapshot,
  type Term,
  Watcher,
} from "../../mod.ts";
import { Burning, Frozen, Health, Label, Poison } from "../support/components.ts";
import { sorted } from "../support/property.ts";
import { COMPONENTS, index, Model, type Operation, operation, SHAPES } from "./model.ts";

const Likes = relation("Likes", { n: "i16" });
const Aims = relation("Aims", { n: "i16" }, { exclusive: true });
const Needs = relation("Needs", { n: "i16" }, { cascade: true });
const RELATIONS: Relation[] = [ChildOf, Likes, Aims, Needs];
export const TERMS: Term[] = [...COMPONENTS, ...RELATIONS];
const OBSERVED: QueryTerms[] = [
  ...SHAPES,
  { all: [ChildOf] },
  { any: [Likes, Burning], none: [Aims] },
];
const WATCHED: [QueryTerms, Component[]][] = [
  [{ all: [Health], none: [Frozen] }, [Health, Label]],
  [{ all: [Health] }, [Poison, Burning]],
  [{ all: [Poison] }, [Poison, Health]],
  [{ any: [Label, Poison], none: [Burning] }, [Label]],
];
/** A mask with a bit for each term, then each query, then each relation. */
export const hookMask = fc.noBias(
  fc.nat(2 ** (TERMS.length + OBSERVED.length + RELATIONS.length) - 1),
);

type Link = { source: Entity; relation: Relation; target: Entity; values: object };
type State = Pick<LinkedModel, "entities" | "links" | "issued" | "resources">;

/** The model with links, saved states, watchers, and mirrors that only hooks keep. */
export class LinkedModel extends Model {
  links: Link[] = [];
  saves: (State & { bytes: Uint8Array })[] = [];
  mirror = new Map<Term, Map<Entity, unknown>>();
  /** The mirrors of queries and of links, by the index of what they follow. */
  followers = new Map<number, { seen: Set<string>; stops: (() => void)[] }>();
  watchers = WATCHED.map(([terms, components]) => new Watcher(this.world.query(terms), components));
  watched = WATCHED.map(() => new Map<Entity, string>());

  /** Only what is in `mask` gets hooks, so that guarded and plain tables mix. */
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
    for (let i = 0; i < OBSERVED.length + RELATIONS.length; i++) {
      if (mask >> TERMS.length + i & 1) this.toggleFollower(i);
    }
  }

  /** What the mirror of a query or a relation should hold. */
  followed(i: number): Set<string> {
    if (i < OBSERVED.length) return new Set(this.matching(OBSERVED[i]).map(String));
    const links = this.links.filter((link) => link.relation === RELATIONS[i - OBSERVED.length]);
    return new Set(links.map(({ source, target }) => `${source},${target}`));
  }

  toggleFollower(i: number): void {
    for (const stop of this.followers.get(i)?.stops ?? []) stop();
    if (this.followers.delete(i)) return;
    const { world } = this, seen = this.followed(i), relation = RELATIONS[i - OBSERVED.length];
    const query = world.query(OBSERVED[i] ?? {});
    const holds = ([a, b]: Entity[]) => relation ? world.has(a, relation, b) : query.has(a);
    const come = (...ends: Entity[]) =>
      assert(holds(ends) && !seen.has(`${ends}`) && seen.add(`${ends}`));
    const go = (...ends: Entity[]) => assert(holds(ends) && seen.delete(`${ends}`));
    const stops = relation
      ? [world.onLink(relation, come), world.onUnlink(relation, go)]
      : [query.onEnter(come), query.onExit(go)];
    this.followers.set(i, { seen, stops });
  }

  /** Gives hooks of every kind that throw `error`. */
  sabotage(error: Error): void {
    const { world } = this,
      fail = () => {
        throw error;
      };
    for (const term of TERMS) {
      for (const kind of ["onAdd", "onSet", "onRemove"] as const) world[kind](term, fail);
    }
    for (const R of RELATIONS) {
      for (const kind of ["onLink", "onUnlink"] as const) world[kind](R, fail);
    }
    for (const kind of ["onEnter", "onExit"] as const) world.query(OBSERVED.at(-1)!)[kind](fail);
  }

  override has(entity: Entity, term: Term): boolean {
    return super.has(entity, term) ||
      this.links.some((link) => link.source === entity && link.relation === term);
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
      for (const entity of this.entities.keys()) {
        const targets = links.filter((l) => l.source === entity).map((l) => l.target);
        assertEquals(world.target(entity, relation), targets[0] ?? NO_ENTITY);
        assert(this.issued.every((b) => world.has(entity, relation, b) === targets.includes(b)));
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
    for (const [i, { seen }] of this.followers) {
      assertEquals([...seen].sort(), [...this.followed(i)].sort());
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
      if (by === "world") return;
      link();
      if (relation.cascade && model.promised?.has(target)) model.kill(source);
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

export function copyOf({ entities, links, issued, resources }: State): State {
  return {
    entities: new Map([...entities].map(([e, own]) => [e, new Map(own)])),
    links: [...links],
    issued: [...issued],
    resources: new Map(resources),
  };
}

/** An entity's components, with each `entity` field passed through `follow`. */
function following(
  own: Map<Component, Record<string, unknown>>,
  follow: (entity: Entity) => Entity,
): [Component, Record<string, unknown>][] {
  return [...own].map(([C, values]) => [
    C,
    Object.fromEntries(
      Object.entries(values).map((
        [name, value],
      ) => [name, C.schema[name] === "entity" ? follow(value as Entity) : value]),
    ),
  ]);
}

export const LINKED_OPERATIONS = [
  ...LINK_COMMANDS,
  ...Array.from({ length: 5 }, () => linking("world")),
  linked("follow or stop", [fc.nat(OBSERVED.length + RELATIONS.length - 1)], (model, i) => {
    model.toggleFollower(i);
  }),
  linked("deep clone", [index], (model, n) => {
    const { world, entities, links } = model, root = links[n % links.length]?.target;
    if (root === undefined || entities.size > 40) return;
    // A restored twin tells which handles come next. They go to the nearest first.
    const twin = new Registry();
    restore(twin, snapshot(world), TERMS);
    const copies = new Map([[root, twin.spawn()]]), now = (e: Entity) => copies.get(e) ?? e;
    for (const member of copies.keys()) {
      for (const R of [ChildOf, Needs]) {
        for (const { source, relation, target } of links) {
          if (relation === R && target === member && !copies.has(source)) {
            copies.set(source, twin.spawn());
          }
        }
      }
    }
    assertEquals(world.clone(root, { deep: true }), now(root));
    for (const [member, source] of copies) {
      model.born(source, following(entities.get(member)!, now));
      for (const link of links.filter((link) => link.source === member)) {
        model.link({ ...link, source, target: now(link.target) });
      }
    }
  }),
  linked("snapshot", [], (model) => {
    const { world, saves } = model, bytes = snapshot(world);
    for (const { bytes: base } of saves) {
      assertEquals(patchSnapshot(base, diffSnapshots(base, bytes)), bytes);
    }
    saves.push({ bytes, ...copyOf(model) });
  }),
  linked("restore", [index], (model, n) => {
    if (model.saves.length === 0) return;
    const saved = model.saves[n % model.saves.length], { bytes } = saved, fresh = new Registry();
    for (const world of [model.world, fresh]) restore(world, bytes, TERMS);
    assertEquals([snapshot(model.world), [...model.world.query()]], [bytes, [...fresh.query()]]);
    Object.assign(model, copyOf(saved));
  }),
  linked("load", [index], (model, n) => {
    if (model.saves.length === 0 || model.entities.size > 40) return;
    const { bytes, entities, links } = model.saves[n % model.saves.length];
    const renamed = load(model.world, bytes, TERMS), now = (old: Entity) => renamed.get(old)!;
    for (const [old, own] of entities) {
      model.born(
        now(old),
        following(own, (e) => now(e) ?? NO_ENTITY),
      );
    }
    for (const link of links) {
      model.link({ ...link, source: now(link.source), target: now(link.target) });
    }
  }),
  ...WATCHED.map(([terms, components], i) =>
    linked(`poll ${i}`, [], (model) => {
      const describe = (own: Map<unknown, object>) =>
        JSON.stringify(components.map((C) => own.get(C)));
      const before = model.watched[i], matches = model.matching(terms);
      const now = model.watched[i] = new Map(
        matches.map((e) => [e, describe(model.entities.get(e)!)]),
      );
      assertEquals(
        Object.values(model.watchers[i].poll()).map(sorted),
        [
          matches.filter((entity) => !before.has(entity)),
          [...before.keys()].filter((entity) => !now.has(entity)),
          matches.filter((entity) => before.has(entity) && before.get(entity) !== now.get(entity)),
        ].map(sorted),
      );
    })
  ),
];
