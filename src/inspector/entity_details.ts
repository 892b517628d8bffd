import type { Component, Entity, Registry, Relation, Schema, Term } from "../../mod.ts";
import { button, count, keyed, make, type Section } from "./dom.ts";
import { fieldEditor } from "./field_editor.ts";
import { paced } from "./paced.ts";
import { termNamesOf } from "./term_names.ts";

type FieldValues = Record<string, unknown>;

/** Links beyond this many, in one direction of one relation, are only counted. */
const MOST_LINKS = 20;

/** The other ends of an entity's first few links, and how many more it has. */
interface Ends {
  readonly shown: readonly Entity[];
  readonly more: number;
}

interface Chooser {
  readonly entity: Entity;
  select(entity: Entity): void;
}

/** The selected entity: its values, which can be edited, and its links both ways. */
export function entityDetails(
  world: Registry,
  definitions: readonly Term[],
  selection: Chooser,
): Section {
  const status = make("p");
  const others = make("div");
  const showOthers = keyed(others);
  // Each has an element of its own, so that one which comes or goes disturbs no edit in another.
  const parts = [
    ...definitions.map((term) => termPart(world, term, selection)),
    ...definitions.filter(isRelation).map((term) => sourcesPart(world, term, selection)),
  ];
  const unlistedOf = paced((entity: Entity) => {
    const [names, cost] = termNamesOf(world, entity);
    const given = definitions.filter((term) => world.has(entity, term)).map(({ name }) => name);
    return [names.filter((name) => !given.includes(name)), cost];
  });

  function refresh(): void {
    const { entity } = selection;
    const alive = world.isAlive(entity);
    const text = entity === 0 ? "Pick one above." : `${entity} is ${alive ? "alive" : "dead"}.`;
    if (status.textContent !== text) status.textContent = text;
    for (const part of parts) part.refresh();
    const unlisted = alive ? unlistedOf(entity) : [];
    showOthers(
      JSON.stringify(unlisted),
      () => unlisted.map((name) => make("h3", `${name}, which the inspector was not given`)),
    );
  }
  const body = make("div", status, ...parts.map(({ body }) => body), others);
  return { title: "Entity", body, refresh };
}

/** A component's values, or a relation's targets and the values of each link. */
function termPart(world: Registry, term: Term, selection: Chooser): Omit<Section, "title"> {
  const body = make("div");
  const show = keyed(body);
  const targetsOf = paced((entity: Entity) => endsOf(world.targets(entity, term as Relation)));
  let updates: (() => void)[] = [];

  function editors(read: () => FieldValues, write: (values: never) => void): Node[] {
    return Object.entries(term.schema as Schema).map(([name, type]) => {
      const editor = fieldEditor(name, type, (value) => write({ [name]: value } as never));
      updates.push(() => editor.show(read()[name]));
      return editor.element;
    });
  }

  function rebuild(key: unknown, build: () => (Node | string)[]): void {
    show(JSON.stringify(key), () => {
      updates = [];
      return build();
    });
    for (const update of updates) update();
  }

  function refresh(): void {
    const { entity } = selection;
    const title = (): Node => make("h3", term.name);
    if (!world.has(entity, term)) return rebuild(null, () => []);
    if (!isRelation(term)) {
      const read = () => world.get(entity, term as Component);
      return rebuild(
        entity,
        () => [title(), ...editors(read, (to) => world.set(entity, term, to))],
      );
    }
    const { shown, more } = targetsOf(entity);
    const targets = shown.filter((target) => world.has(entity, term, target));
    rebuild([entity, targets, more], () => [
      title(),
      ...targets.flatMap((target) => [
        linkTo(target, selection),
        ...editors(
          () => world.getLink(entity, term, target)!,
          (values) => world.setLink(entity, term, target, values),
        ),
      ]),
      andMore(more),
    ]);
  }
  return { body, refresh };
}

/** What links to the entity by a relation. */
function sourcesPart(
  world: Registry,
  term: Relation,
  selection: Chooser,
): Omit<Section, "title"> {
  const body = make("div");
  const show = keyed(body);
  const sourcesOf = paced((entity: Entity) => endsOf(world.sources(entity, term)));
  function refresh(): void {
    const { entity } = selection;
    const { shown, more } = world.isAlive(entity) ? sourcesOf(entity) : { shown: [], more: 0 };
    show(`${shown} and ${more}`, () =>
      shown.length === 0 ? [] : [
        make("h3", `Target of ${term.name} from`),
        ...shown.map((source) => linkTo(source, selection)),
        andMore(more),
      ]);
  }
  return { body, refresh };
}

function isRelation(term: Term): term is Relation {
  return "exclusive" in term;
}

function endsOf(all: Entity[]): [Ends, number] {
  const shown = all.slice(0, MOST_LINKS);
  return [{ shown, more: all.length - shown.length }, all.length];
}

function linkTo(entity: Entity, selection: Chooser): Node {
  return button(String(entity), () => selection.select(entity));
}

function andMore(more: number): string {
  return more > 0 ? `and ${count(more)} more` : "";
}
