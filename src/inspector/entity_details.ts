import type { Component, Entity, Registry, Relation, Schema, Term } from "../../mod.ts";
import { button, count, keyed, make, type Section } from "./dom.ts";
import { fieldEditor } from "./field_editor.ts";

type Values = Record<string, unknown>;

/** Links beyond this many, in one direction of one relation, are only counted. */
const MOST_LINKS = 20;

/** The selected entity: its values, which can be edited, and its links both ways. */
export function entityDetails(
  world: Registry,
  definitions: readonly Term[],
  selection: { entity: Entity; select(entity: Entity): void },
): Section {
  const own = make("div"), incoming = make("div");
  const showOwn = keyed(own), showIncoming = keyed(incoming);
  const relations = definitions.filter((term): term is Relation => "exclusive" in term);
  let updates: (() => void)[] = [];

  const linkTo = (entity: Entity): Node => button(String(entity), () => selection.select(entity));
  const more = ({ length }: Entity[]): string =>
    length > MOST_LINKS ? `and ${count(length - MOST_LINKS)} more` : "";

  function editors(schema: Schema, read: () => Values, write: (values: Values) => void): Node[] {
    return Object.entries(schema).map(([name, type]) => {
      const editor = fieldEditor(name, type, (value) => write({ [name]: value }));
      updates.push(() => editor.show(read()[name]));
      return editor.element;
    });
  }

  function partsOf(entity: Entity, term: Term): (Node | string)[] {
    if (!("exclusive" in term)) {
      const read = () => world.get(entity, term as Component);
      return editors(term.schema, read, (values) => world.set(entity, term, values as never));
    }
    const targets = world.targets(entity, term);
    return targets.slice(0, MOST_LINKS).flatMap((target): (Node | string)[] => [
      linkTo(target),
      ...editors(
        term.schema,
        () => world.getLink(entity, term, target)!,
        (values) => world.setLink(entity, term, target, values as never),
      ),
    ]).concat(more(targets));
  }

  function refresh(): void {
    const { entity } = selection, alive = world.isAlive(entity);
    const terms = definitions.filter((term) => world.has(entity, term));
    const unlisted = Object.keys(alive ? world.inspect(entity) : {})
      .filter((name) => !terms.some((term) => term.name === name));
    const shape = terms.map((term) => [
      definitions.indexOf(term),
      "exclusive" in term && world.targets(entity, term),
    ]);
    showOwn(JSON.stringify([entity, alive, shape, unlisted]), () => {
      updates = [];
      return [
        make("p", entity === 0 ? "Pick one above." : `${entity} is ${alive ? "alive" : "dead"}.`),
        ...terms.flatMap((term) => [make("h3", term.name), ...partsOf(entity, term)]),
        ...unlisted.map((name) => make("h3", `${name}, which the inspector was not given`)),
      ];
    });
    for (const update of updates) update();
    const sources = relations.map((relation) => alive ? world.sources(entity, relation) : []);
    const shown = sources.map((all) => all.slice(0, MOST_LINKS));
    showIncoming(
      JSON.stringify([shown, sources.map(more)]),
      () =>
        relations.flatMap(({ name }, i) =>
          shown[i].length === 0
            ? []
            : [make("h3", `Target of ${name} from`), ...shown[i].map(linkTo), more(sources[i])]
        ),
    );
  }
  return { title: "Entity", body: make("div", own, incoming), refresh };
}
