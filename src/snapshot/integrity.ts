import { FormatError } from "../bytes/format_error.ts";
import { CellIndex } from "../collections/cell_index.ts";
import { type Census, slotOf } from "../registry/state/state.ts";
import { handlesOf, type Image, type Sheet } from "./image.ts";

function damaged(cause: string): never {
  throw new FormatError(`Cannot read the snapshot: it is damaged: ${cause}`);
}

/** Checks that an image describes a world that could be, whatever its checksum says. */
export function checkIntegrity({ schema, sheets }: Image): Census {
  const kinds = sheets.map(({ role, terms }) =>
    JSON.stringify([role, terms.map((term) => term.name).sort()])
  );
  if (new Set(kinds).size < kinds.length) damaged("a sheet is repeated");
  const hasSlots = ({ role }: Sheet): boolean =>
    role === "table" || role === "free" || role === "retired";
  const slots = sheets.filter(hasSlots).reduce((slots, { rows }) => slots + rows, 0);
  const live = new Float64Array(slots + 1), sheetOf = new Int32Array(slots + 1);
  sheets.forEach((sheet, index) => {
    if (hasSlots(sheet)) {
      claimSlots(handlesOf(sheet), sheet.role === "table", index + 1, live, sheetOf);
    }
  });
  const listed = (role: Sheet["role"]): Float64Array => {
    const sheet = sheets.find((sheet) => sheet.role === role);
    return sheet === undefined ? new Float64Array(0) : handlesOf(sheet);
  };
  const census = { slots, free: listed("free"), retired: listed("retired"), live };
  for (const relation of schema.filter((term) => term.isRelation)) {
    const tagged = sheets.map((sheet) => sheet.role === "table" && sheet.terms.includes(relation));
    const links = sheets.find((sheet) => sheet.role === "links" && sheet.terms[0] === relation);
    const expected = sheets.reduce((count, sheet, i) => tagged[i] ? count + sheet.rows : count, 0);
    if ((links === undefined ? 0 : countSources(links, tagged, live, sheetOf)) !== expected) {
      damaged(`an entity has the tag of ${relation.name} and no link`);
    }
  }
  for (const sheet of sheets.filter(({ role }) => role === "sparse")) {
    const [term] = sheet.terms, handles = handlesOf(sheet);
    const isSound = handles.every((handle) => handle > 0 && live[slotOf(handle)] === handle) &&
      new Set(handles).size === sheet.rows;
    if (!isSound || sheets.some(({ role, terms }) => role === "table" && terms.includes(term))) {
      damaged(`an entity has ${term.name} twice, or has it and is not alive`);
    }
  }
  return census;
}

/** As each slot from 1 to the number of rows may be claimed once, every one is. */
function claimSlots(
  handles: Float64Array,
  alive: boolean,
  sheet: number,
  live: Float64Array,
  sheetOf: Int32Array,
): void {
  for (let row = 0; row < handles.length; row++) {
    const handle = handles[row], slot = slotOf(handle);
    if (!Number.isSafeInteger(handle) || handle < 0 || slot === 0 || sheetOf[slot] !== 0) {
      damaged(`${handle} is no handle, or its slot is used twice`);
    }
    sheetOf[slot] = sheet;
    if (alive) live[slot] = handle;
  }
}

function countSources(
  links: Sheet,
  tagged: readonly boolean[],
  live: Float64Array,
  sheetOf: Int32Array,
): number {
  const sources = handlesOf(links), targets = handlesOf(links, 1), pairs = new CellIndex();
  for (let row = 0; row < links.rows; row++) {
    const a = slotOf(sources[row]), b = slotOf(targets[row]);
    const joinsTheLiving = sources[row] > 0 && targets[row] > 0 && live[a] === sources[row] &&
      live[b] === targets[row];
    if (!joinsTheLiving || !tagged[sheetOf[a] - 1] || pairs.getOrInsert(a, b, 0, row) !== row) {
      damaged(`a link of ${links.terms[0].name} is repeated, or has a wrong end`);
    }
  }
  return new Set(sources).size;
}
