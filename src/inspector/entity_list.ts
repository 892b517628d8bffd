import type { Entity, Query, Registry, Term } from "../../mod.ts";
import { button, count, keyed, make, messageOf, type Section, setAria } from "./dom.ts";
import { paced } from "./paced.ts";
import { termNamesOf } from "./term_names.ts";

const PAGE = 20;
/** A handle is `generation * SLOTS + slot`. */
const SLOTS = 2 ** 24;

/** A box for a query, and a page of its matches. */
export function entityList(
  world: Registry,
  definitions: readonly Term[],
  selection: { entity: Entity; select(entity: Entity): void },
): Section {
  // A new object for each change, which `paced` then answers at once.
  let wanted = { query: world.query({}), first: 0 };
  const box = make("input");
  const problem = make("output");
  const range = make("span");
  const list = make("nav");
  const turn = (by: number) => () => goTo(wanted.query, wanted.first + by);
  const back = button("Previous", turn(-PAGE));
  const next = button("Next", turn(PAGE));
  const show = keyed(list);
  const look = paced(pageOf);
  // One for each row of a page, since an entity may have a great many links.
  const namers = Array.from(
    { length: PAGE },
    () => paced((entity: Entity) => termNamesOf(world, entity)),
  );
  box.placeholder = "Query, such as: Position !Frozen";
  setAria(box, "label", box.placeholder);
  box.oninput = () => {
    try {
      goTo(parseQuery(world, definitions, box.value), 0);
      problem.value = "";
    } catch (error) {
      problem.value = messageOf(error);
    }
    setAria(box, "invalid", problem.value !== "");
  };

  function goTo(query: Query, first: number): void {
    wanted = { query, first };
    refresh();
    list.scrollTop = 0;
  }

  function refresh(): void {
    const { size, first, page } = look(wanted);
    wanted.first = first;
    range.textContent = size === 0
      ? "No match"
      : `${count(first + 1)}–${count(first + page.length)} of ${count(size)}`;
    back.disabled = first === 0;
    next.disabled = first + PAGE >= size;
    const notes = page.map((entity, i) => describe(world, entity, namers[i]));
    show(`${selection.entity} in ${page}: ${notes}`, () =>
      page.map((entity, i) => {
        const choose = button(String(entity), () => selection.select(entity));
        setAria(choose, "pressed", entity === selection.entity);
        return make("p", choose, ` ${notes[i]}`);
      }));
  }
  const body = make("div", make("p", box, problem), make("p", back, next, range), list);
  return { title: "Entities", body, refresh };
}

/** The two parts of a handle, and the names of what the entity has. */
function describe(world: Registry, entity: Entity, namesOf: (entity: Entity) => string[]): string {
  const parts = `slot ${entity % SLOTS}, generation ${Math.floor(entity / SLOTS)}`;
  // A page of a large query is found only now and then, so it may still list the dead.
  if (!world.isAlive(entity)) return `${parts}: dead`;
  return `${parts}: ${namesOf(entity).join(", ") || "no components"}`;
}

/** Names apart by spaces or commas, and in double quotes if they hold any. `!` means "without". */
function parseQuery(world: Registry, definitions: readonly Term[], text: string): Query {
  const all: Term[] = [];
  const none: Term[] = [];
  for (const [, not, quoted, bare] of text.matchAll(/(!?)(?:"([^"]*)"|([^\s,]+))/g)) {
    const name = quoted ?? bare;
    const term = definitions.find((definition) => definition.name === name);
    if (term === undefined) {
      throw new Error(`${name} is none of ${definitions.map(({ name }) => name).join(", ")}`);
    }
    (not ? none : all).push(term);
  }
  return world.query({ all, none });
}

/** The page that starts at `first`, or else the last, and the rows that finding it went through. */
function pageOf(
  { query, first }: { query: Query; first: number },
): [{ size: number; first: number; page: Entity[] }, number] {
  const { size } = query;
  const page: Entity[] = [];
  first = Math.max(Math.min(first, Math.ceil(size / PAGE - 1) * PAGE), 0);
  let skip = first;
  try {
    query.forEachTable(({ entities, length }) => {
      for (; skip < length && page.length < PAGE; skip++) page.push(entities[skip]);
      skip = Math.max(skip - length, 0);
    });
    return [{ size, first, page }, 0];
  } catch {
    // A query that mixes in sparse terms has no whole tables to skip.
    query.each([], (entity) => void (skip-- <= 0 && page.length < PAGE && page.push(entity)));
    return [{ size, first, page }, size];
  }
}
