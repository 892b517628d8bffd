import type { Definition } from "../../schema/component.ts";
import type { Cursor } from "../../schema/cursor.ts";
import type { Matches, Slots } from "../../storage/matches.ts";
import { StoredTable } from "../../storage/table.ts";

export type Visit = (...viewsAndEntity: unknown[]) => unknown;

const NO_TABLE = /* @__PURE__ */ new StoredTable([]);

export function openCursor(component: Definition): Cursor {
  return component.openCursor(NO_TABLE);
}

/** Visits every row of some tables. */
export function eachRow(
  tables: readonly StoredTable[],
  cursors: readonly Cursor[],
  visit: Visit,
): void {
  for (let t = 0; t < tables.length; t++) {
    const table = tables[t];
    if (table.length === 0) continue;
    for (let c = 0; c < cursors.length; c++) cursors[c].moveTo(table);
    visitRows(table, cursors, visit);
  }
}

/** Visits some slots, whose components may be in different tables. */
export function eachSlot(
  { rows }: Matches,
  { items, count }: Slots,
  components: readonly Definition[],
  cursors: readonly Cursor[],
  visit: Visit,
): void {
  const { live } = rows.handles;
  for (let i = 0; i < count; i++) {
    const slot = items[i];
    const own = rows.tableOf(slot);
    for (let c = 0; c < cursors.length; c++) {
      const cursor = cursors[c];
      const table = components[c].sparse ? rows.setOf(components[c]).table : own;
      if (table !== cursor.table) cursor.moveTo(table);
      cursor.row = table === own ? rows.rowOf(slot) : rows.rowIn(slot, components[c]);
    }
    call(visit, cursors, live[slot]);
  }
}

/** A loop for each usual number of components, as one over the cursors would cost more than a visit. */
function visitRows(
  { handles, length }: StoredTable,
  cursors: readonly Cursor[],
  visit: Visit,
): void {
  if (cursors.length === 1) {
    for (let row = 0, a = cursors[0]; row < length; row++) {
      a.row = row;
      visit(a.view, handles[row]);
    }
  } else if (cursors.length === 2) {
    for (let row = 0, a = cursors[0], b = cursors[1]; row < length; row++) {
      a.row = row;
      b.row = row;
      visit(a.view, b.view, handles[row]);
    }
  } else {
    for (let row = 0; row < length; row++) {
      for (let c = 0; c < cursors.length; c++) cursors[c].row = row;
      call(visit, cursors, handles[row]);
    }
  }
}

// deno-fmt-ignore
function call(visit: Visit, c: readonly Cursor[], entity: number): unknown {
  switch (c.length) {
    case 0: return visit(entity);
    case 1: return visit(c[0].view, entity);
    case 2: return visit(c[0].view, c[1].view, entity);
    case 3: return visit(c[0].view, c[1].view, c[2].view, entity);
    case 4: return visit(c[0].view, c[1].view, c[2].view, c[3].view, entity);
    default: return visit(...c.map((cursor) => cursor.view), entity);
  }
}
