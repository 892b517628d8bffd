import type { Registry, Schedule, Table, Term } from "../../mod.ts";
import { button, count, make, rows, type Section, setAria } from "./dom.ts";

const MOST_TABLES = 20;

/** Counts, memory, and the largest tables. */
export function tables(world: Registry, definitions: readonly Term[]): Section {
  const body = make("div");
  const all = world.query({});
  const nameOf = (table: Table): string =>
    definitions.filter((term) => holds(table, term)).map(({ name }) => name).join(", ") || "–";
  function refresh(): void {
    const stats = world.stats();
    const lengths: number[] = [];
    const largest: [string, number][] = [];
    all.forEachTable(({ length }) => void lengths.push(length));
    const least = lengths.sort((a, b) => b - a)[MOST_TABLES] ?? 0;
    let ties = MOST_TABLES - lengths.filter((length) => length > least).length;
    all.forEachTable((table) => {
      if (table.length > least || table.length === least && ties-- > 0) {
        largest.push([nameOf(table), table.length]);
      }
    });
    body.replaceChildren(
      rows([
        ["Entities", count(stats.entities)],
        ["Links", count(stats.links)],
        ["Tables", count(stats.tables)],
        ["Memory", `${count(Math.ceil(stats.bytes / 1000))} kB`],
      ]),
      make("h3", "Rows of the largest tables"),
      rows(largest.sort((a, b) => b[1] - a[1]).map(([name, length]) => [name, count(length)])),
    );
  }
  return { title: "Tables and memory", body, refresh };
}

function holds(table: Table, term: Term): boolean {
  try {
    return table.has(term);
  } catch {
    // It refuses to be asked about a sparse component, which is in no table.
    return false;
  }
}

/** Each system's time, with pause and single step. */
export function systems(schedule: Schedule): Section {
  const times = make("div");
  const pause = button("Pause", () => {
    schedule.paused = !schedule.paused;
    refresh();
  });
  const step = button("Step", () => {
    schedule.paused = true;
    schedule.step();
    refresh();
  });
  function refresh(): void {
    const all = [...schedule.times()];
    all.push(["A whole step", all.reduce((sum, [, time]) => sum + time, 0)]);
    setAria(pause, "pressed", schedule.paused);
    times.replaceChildren(rows(all.map(([name, time]) => [name, `${time.toFixed(2)} ms`])));
  }
  return { title: "Systems", body: make("div", make("p", pause, step), times), refresh };
}
