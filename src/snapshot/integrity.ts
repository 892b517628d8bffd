import { FormatError } from "../bytes/format_error.ts";
import { NumberIndex } from "../collections/number_index.ts";
import { PairIndex } from "../collections/pair_index.ts";
import { type Census, slotOf } from "../registry/state/state.ts";
import { handlesOf, type SavedTerm, type Sheet, type Sheets } from "./sheets.ts";
import { indexesOf } from "./snapshot_bytes.ts";

function damaged(cause: string): never {
  throw new FormatError(`Cannot read the snapshot: it is damaged: ${cause}`);
}

/** Checks that some sheets describe a world that could be, whatever their checksum says, in O(size). */
export function checkIntegrity({ partial, schema, sheets }: Sheets): Census {
  checkDistinct(schema, sheets);
  const withRole = (...roles: Sheet["role"][]): Sheet[] =>
    sheets.filter(({ role }) => roles.includes(role));
  const owners = withRole("free", "retired", "table");
  const inTables = new Set<SavedTerm>();
  for (const { terms } of owners) for (const term of terms) inTables.add(term);
  if (
    partial &&
    (withRole("free", "retired").length > 0 ||
      [...inTables].some(({ isRelation }) => isRelation))
  ) {
    damaged("a partial snapshot has free slots, or the tag of a relation");
  }

  const slots = owners.reduce((slots, { rows }) => slots + rows, 0);
  const live = new Float64Array(slots + 1);
  const ownerOf = new Int32Array(slots + 1);
  // The slots of a partial snapshot may be few and far apart, so its entities are numbered afresh.
  const numbers = partial ? new NumberIndex() : undefined;
  let claimed = 0;
  numbers?.clear(slots);
  owners.forEach((sheet, owner) => {
    const handles = handlesOf(sheet);
    const alive = sheet.role === "table";
    for (let row = 0; row < handles.length; row++) {
      const handle = handles[row];
      const slot = numbers?.getOrInsert(handle, ++claimed) ?? slotOf(handle);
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
  // By slot: the number of the last sheet in which it was met.
  const met = new Int32Array(slots + 1);
  let sheetNumber = 0;
  const tagged = tablesByRelation(owners);
  for (const relation of schema.filter((term) => term.isRelation)) {
    const tables = tagged.get(relation) ?? new Set();
    const links = linksOf.get(relation);
    const isTagged = (slot: number): boolean => partial || tables.has(ownerOf[slot] - 1);
    const sources = links === undefined
      ? 0
      : countSources(links, find, isTagged, met, ++sheetNumber);
    if (!partial && sources !== [...tables].reduce((count, n) => count + owners[n].rows, 0)) {
      damaged(`an entity has the tag of ${relation.name} and no link`);
    }
  }
  for (const sheet of withRole("sparse")) {
    const [term] = sheet.terms;
    sheetNumber++;
    for (const handle of handlesOf(sheet)) {
      const slot = find(handle);
      if (slot === 0 || met[slot] === sheetNumber || inTables.has(term)) {
        damaged(`an entity has ${term.name} twice, or has it and is not alive`);
      }
      met[slot] = sheetNumber;
    }
  }
  const [free, retired] = (["free", "retired"] as const).map((role) =>
    withRole(role).map((sheet) => handlesOf(sheet))[0] ?? new Float64Array(0)
  );
  return { slots, free, retired, live, find };
}

/** Refuses two sheets of one role with the same terms. */
function checkDistinct(schema: readonly SavedTerm[], sheets: readonly Sheet[]): void {
  const indexes = indexesOf(schema);
  const kinds = new Set<string>();
  for (const { role, terms } of sheets) {
    const numbers = terms.map((term) => indexes.get(term)!);
    // A writer leaves them in order, and to sort a thousand short lists takes a millisecond.
    if (numbers.some((n, i) => n < numbers[i - 1])) numbers.sort((a, b) => a - b);
    kinds.add(`${role} ${numbers.join()}`);
  }
  if (kinds.size < sheets.length) damaged("a sheet is repeated");
}

/** For each relation, the numbers of the sheets that have its tag. */
function tablesByRelation(owners: readonly Sheet[]): Map<SavedTerm, Set<number>> {
  const tagged = new Map<SavedTerm, Set<number>>();
  owners.forEach(({ terms }, n) => {
    for (const term of terms) {
      if (term.isRelation) tagged.set(term, (tagged.get(term) ?? new Set()).add(n));
    }
  });
  return tagged;
}

/** Checks the ends of some links, and marks each source in `met`. */
function countSources(
  links: Sheet,
  find: Census["find"],
  isTagged: (slot: number) => boolean,
  met: Int32Array,
  mark: number,
): number {
  const sources = handlesOf(links);
  const targets = handlesOf(links, 1);
  const refuse = (): never =>
    damaged(`a link of ${links.terms[0].name} is repeated, or has a wrong end`);
  let count = 0;
  for (let row = 0; row < links.rows; row++) {
    const source = find(sources[row]);
    if (source === 0 || find(targets[row]) === 0 || !isTagged(source)) refuse();
    if (met[source] !== mark) count++;
    met[source] = mark;
  }
  // While each source has one link, as in a hierarchy, no link can be repeated.
  const pairs = new PairIndex();
  for (let row = 0; count < links.rows && row < links.rows; row++) {
    if (pairs.getOrInsert(find(sources[row]), find(targets[row]), row) !== row) refuse();
  }
  return count;
}
