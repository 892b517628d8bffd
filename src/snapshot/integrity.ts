import { FormatError } from "../bytes/format_error.ts";
import { CellIndex } from "../collections/cell_index.ts";
import { NumberIndex } from "../collections/number_index.ts";
import { type Census, slotOf } from "../registry/state/state.ts";
import { handlesOf, type Image, type SavedTerm, type Sheet } from "./image.ts";
import { indexesOf } from "./image_bytes.ts";

function damaged(cause: string): never {
  throw new FormatError(`Cannot read the snapshot: it is damaged: ${cause}`);
}

/** Checks that an image describes a world that could be, whatever its checksum says, in O(size). */
export function checkIntegrity({ partial, schema, sheets }: Image): Census {
  const indexes = indexesOf(schema);
  const kinds = sheets.map(({ role, terms }) =>
    `${role} ${terms.map((term) => indexes.get(term)).sort()}`
  );
  if (new Set(kinds).size < kinds.length) damaged("a sheet is repeated");
  const withRole = (...roles: Sheet["role"][]): Sheet[] =>
    sheets.filter(({ role }) => roles.includes(role));
  const owners = withRole("free", "retired", "table"), inTables = new Map<SavedTerm, Set<Sheet>>();
  for (const sheet of withRole("table")) {
    for (const term of sheet.terms) {
      inTables.set(term, (inTables.get(term) ?? new Set()).add(sheet));
    }
  }
  if (
    partial &&
    (withRole("free", "retired").length > 0 ||
      [...inTables.keys()].some(({ isRelation }) => isRelation))
  ) {
    damaged("a partial snapshot has free slots, or the tag of a relation");
  }

  const slots = owners.reduce((slots, { rows }) => slots + rows, 0);
  const live = new Float64Array(slots + 1), ownerOf = new Int32Array(slots + 1);
  // The slots of a partial snapshot may be few and far apart, so its entities are numbered afresh.
  const numbers = partial ? new NumberIndex() : undefined;
  let claimed = 0;
  numbers?.clear(slots);
  owners.forEach((sheet, owner) => {
    const handles = handlesOf(sheet), alive = sheet.role === "table";
    for (let row = 0; row < handles.length; row++) {
      const handle = handles[row], slot = numbers?.getOrInsert(handle, ++claimed) ?? slotOf(handle);
      // As each slot from 1 to the number of rows may be claimed once, every one is.
      if (
        !Number.isSafeInteger(handle) || handle < 0 || slotOf(handle) === 0 || ownerOf[slot] !== 0
      ) {
        damaged(`${handle} is no handle, or its slot is used twice`);
      }
      ownerOf[slot] = owner + 1;
      if (alive) live[slot] = handle;
    }
  });
  const find = (handle: number): number => {
    const slot = numbers?.get(handle) ?? slotOf(handle);
    return handle > 0 && live[slot] === handle ? slot : 0;
  };

  const linksOf = new Map(withRole("links").map((sheet) => [sheet.terms[0], sheet]));
  for (const relation of schema.filter((term) => term.isRelation)) {
    const tagged = inTables.get(relation) ?? new Set(), links = linksOf.get(relation);
    const sources = links === undefined
      ? 0
      : countSources(links, find, (slot) => partial || tagged.has(owners[ownerOf[slot] - 1]));
    if (!partial && sources !== [...tagged].reduce((count, { rows }) => count + rows, 0)) {
      damaged(`an entity has the tag of ${relation.name} and no link`);
    }
  }
  for (const sheet of withRole("sparse")) {
    const [term] = sheet.terms, handles = handlesOf(sheet);
    if (!handles.every(find) || new Set(handles).size < sheet.rows || inTables.has(term)) {
      damaged(`an entity has ${term.name} twice, or has it and is not alive`);
    }
  }
  const [free, retired] = (["free", "retired"] as const).map((role) =>
    withRole(role).map((sheet) => handlesOf(sheet))[0] ?? new Float64Array(0)
  );
  return { slots, free, retired, live, find };
}

function countSources(
  links: Sheet,
  find: Census["find"],
  isTagged: (slot: number) => boolean,
): number {
  const sources = handlesOf(links), targets = handlesOf(links, 1), pairs = new CellIndex();
  for (let row = 0; row < links.rows; row++) {
    const a = find(sources[row]), b = find(targets[row]);
    if (a === 0 || b === 0 || !isTagged(a) || pairs.getOrInsert(a, b, 0, row) !== row) {
      damaged(`a link of ${links.terms[0].name} is repeated, or has a wrong end`);
    }
  }
  return new Set(sources).size;
}
