import {
  addressOfRow,
  type LinkTable,
  type Matches,
  matchesIn,
  type PackedColumns,
  readableState,
  type Registry,
  Selection,
  slotOf,
  type State,
  type StoredTable,
} from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { MOST_NAMES } from "../schema/schema.ts";
import { WORK_AT } from "../wasm/arena.ts";
import { Program } from "../wasm/program.ts";
import { isDefault } from "./defaults.ts";
import {
  type DigestRoutines,
  digestRoutines,
  hashOf,
  hashOfFloat32,
  hashOfFloat64,
  mix,
  routineFor,
  seedOf,
  wordOfBytes,
  wordOfText,
} from "./digest.ts";
import { encodeObject } from "./object_codec.ts";
import { checkPortion, type SnapshotOptions } from "./portion.ts";
import { savedFields } from "./saved_fields.ts";

/** The rows whose seeds lie in the workspace together. */
const BLOCK = 2048;
/** Fewer rows than this are hashed sooner than WebAssembly can be called for each column. */
const MIN_SIMD_ROWS = 8;
const EVERYTHING: SnapshotOptions = {};
/** The key under which an entity counts for being there, and the seed of every resource. */
const ALIVE = 1;

const program = /* @__PURE__ */ new Program<DigestRoutines>(digestRoutines);

/** The saved fields of a term, and the key of each. One with none counts as a field of zeros, under `key`. */
interface Keyed {
  readonly key: number;
  readonly fields: readonly Field[];
  readonly keys: Int32Array;
}

/** By `oneOf` field: the word that each index counts as, which is that of its name. */
const nameWords = /* @__PURE__ */ new WeakMap<Field, Int32Array>();
const keyed = /* @__PURE__ */ new WeakMap<Definition, Keyed>();
/** Taken by the call that is under way, since a codec may ask for another checksum. */
let spare: Selection | undefined;

/** As the callback of `map` and the like, it covers the whole registry. */
export function checksum(world: Registry, index: number): number;
/**
 * A 32-bit hash of what `snapshot` would save with the same options: the entities' handles, their values
 * and links, and the resources. It is the same on every engine. The order of rows and of links does not
 * count, nor do free slots or the bits of a NaN. It takes O(values), and allocates only what codecs do.
 *
 * @example
 * ```ts
 * import { checksum, component, Registry } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const Selected = component("Selected", {}, { sparse: true });
 * const server = new Registry();
 * const client = new Registry();
 * server.spawn(Health);
 * client.spawn(Health, Selected);
 * const shared = { only: [Health] };
 * checksum(client, shared) === checksum(server, shared); // true
 * ```
 */
export function checksum(world: Registry, options?: SnapshotOptions): number;
export function checksum(world: Registry, options: SnapshotOptions | number = EVERYTHING): number {
  const action = "take a checksum";
  if (typeof options === "number") options = EVERYTHING;
  checkPortion(action, options);
  const state = readableState(action, world);
  const matches = matchesIn(action, state, options.query);
  const only = options.only as readonly Definition[] | undefined;
  const selection = spare ?? new Selection();
  spare = undefined;
  // A codec is the user's code, and must not move rows.
  const outer = state.lock.enter();
  let sum = 0;
  try {
    sum = sumOfEntities(state, matches, only, selection);
    if (only !== undefined || matches === undefined) sum = sum + sumOfResources(state, only) | 0;
  } catch (error) {
    state.lock.fail(error);
  }
  selection.release();
  spare = selection;
  state.lock.leave(outer);
  return mix(sum) >>> 0;
}

type Only = readonly Definition[] | undefined;

function isWanted(term: Definition, only: Only): boolean {
  return only === undefined || only.includes(term);
}

function sumOfEntities(
  { rows, relations }: State,
  matches: Matches | undefined,
  only: Only,
  selection: Selection,
): number {
  const tables = matches?.matched.tables ?? rows.tables.all.tables;
  const masked = matches !== undefined && selection.selectInTables(matches).masked;
  let sum = 0;
  for (let t = 0; t < tables.length; t++) {
    sum = sum + (masked ? sumOfSome(selection, t, only) : sumOfTable(tables[t], only)) | 0;
  }
  for (let s = 0; s < rows.sparseSets.length; s++) {
    const { table, component } = rows.sparseSets[s];
    if (!isWanted(component, only)) continue;
    if (matches === undefined) sum = sum + sumOfTable(table, only) | 0;
    for (let row = 0; matches !== undefined && row < table.length; row++) {
      if (matches.has(slotOf(table.handles[row]))) sum = sum + sumOfRow(table, row, only) | 0;
    }
  }
  for (let l = 0; l < (relations.links?.tables.length ?? 0); l++) {
    const table = relations.links!.tables[l];
    if (isWanted(table.relation, only)) {
      sum = sum + sumOfLinks(table, rows.handles.live, matches) | 0;
    }
  }
  return sum;
}

/** The selected rows of a table. Where most are, it takes the others away from the whole. */
function sumOfSome(selection: Selection, index: number, only: Only): number {
  const table = selection.tables[index];
  const most = 2 * selection.countIn(index) > table.length;
  let sum = 0;
  for (let first = 0; first < table.length; first += 32) {
    const selected = selection.bitsOf(index, first >> 5);
    for (let bits = most ? ~selected : selected, row = first; bits !== 0; bits >>>= 1, row++) {
      if ((bits & 1) === 1 && row < table.length) sum = sum + sumOfRow(table, row, only) | 0;
    }
  }
  return most ? sumOfTable(table, only) - sum | 0 : sum;
}

function sumOfTable(table: StoredTable, only: Only): number {
  const { length, region: { arena } } = table;
  const simd = arena === undefined || length < MIN_SIMD_ROWS ? undefined : program.in(arena.memory);
  const done = simd === undefined ? 0 : length & ~3;
  let sum = 0;
  for (let row = 0; row < done; row += BLOCK) {
    sum = sum + sumOfBlock(simd!, table, row, Math.min(BLOCK, done - row), only) | 0;
  }
  if (table.refs.length > 0) sum = sum + sumOfTexts(table, done, only) | 0;
  for (let row = done; row < length; row++) sum = sum + sumOfRow(table, row, only) | 0;
  return sum;
}

function sumOfBlock(
  simd: DigestRoutines,
  table: StoredTable,
  first: number,
  count: number,
  only: Only,
): number {
  const { components } = table;
  simd.seeds(table.handles.byteOffset + 8 * first, WORK_AT, count);
  let sum = components[0]?.sparse ? 0 : simd.zeros(0, WORK_AT, count, ALIVE);
  for (let c = 0; c < components.length; c++) {
    if (components[c].isRelation || !isWanted(components[c], only)) continue;
    const { key, fields, keys } = keysOf(components[c]);
    if (fields.length === 0) sum = sum + simd.zeros(0, WORK_AT, count, key) | 0;
    for (let f = 0; f < fields.length; f++) {
      if (fields[f].width === 0) continue;
      const address = fields[f].kind === "oneOf"
        ? spellOut(table, fields[f], first, count)
        : addressOfRow(table, fields[f], first);
      sum = sum + routineFor(simd, fields[f])(address, WORK_AT, count, keys[f]) | 0;
    }
  }
  return sum;
}

/** Writes the word of each row's name after the seeds, and gives that address. */
function spellOut(table: StoredTable, field: Field, first: number, count: number): number {
  const { i32, u8 } = table.region.arena!.memory.views;
  const words = wordsOfNames(field);
  const from = addressOfRow(table, field, first);
  const to = WORK_AT / 4 + BLOCK;
  for (let row = 0; row < count; row++) i32[to + row] = words[u8[from + row]];
  return 4 * to;
}

function wordsOfNames(field: Field): Int32Array {
  let words = nameWords.get(field);
  if (words === undefined) {
    words = new Int32Array(MOST_NAMES);
    for (let index = 0; index < MOST_NAMES; index++) words[index] = wordOfText(field.nameAt(index));
    nameWords.set(field, words);
  }
  return words;
}

/** The strings and objects of the first rows, which SIMD leaves out. */
function sumOfTexts(table: StoredTable, count: number, only: Only): number {
  const { components, handles } = table;
  let sum = 0;
  for (let c = 0; c < components.length && count > 0; c++) {
    if (components[c].isRelation || !isWanted(components[c], only)) continue;
    const { fields, keys } = keysOf(components[c]);
    for (let f = 0; f < fields.length; f++) {
      for (let row = 0; fields[f].width === 0 && row < count; row++) {
        sum = sum + hashOfValue(table, fields[f], row, keys[f], seedOf(handles, row)) | 0;
      }
    }
  }
  return sum;
}

function sumOfRow(table: StoredTable, row: number, only: Only): number {
  const { components } = table;
  const seed = seedOf(table.handles, row);
  let sum = components[0]?.sparse ? 0 : hashOf(0, ALIVE, seed);
  for (let c = 0; c < components.length; c++) {
    // The tag of a relation follows from its links.
    if (components[c].isRelation || !isWanted(components[c], only)) continue;
    sum = sum + sumOfTerm(keysOf(components[c]), table, row, seed) | 0;
  }
  return sum;
}

function sumOfLinks(table: LinkTable, live: Float64Array, matches: Matches | undefined): number {
  const { all, sources, targets, relation, data, size } = table;
  if (size === 0) return 0;
  const keys = keysOf(relation);
  let sum = 0;
  for (let link = all.first(0); link !== 0; link = all.after(0, link)) {
    if (matches !== undefined && !(matches.has(sources[link]) && matches.has(targets[link]))) {
      continue;
    }
    const seed = hashOf(seedOf(live, targets[link]), 0, seedOf(live, sources[link]));
    sum = sum + sumOfTerm(keys, data, link, seed) | 0;
  }
  return sum;
}

/** A value that is at its default counts for nothing, whether or not the resource was ever asked for. */
function sumOfResources({ resources }: State, only: Only): number {
  let sum = 0;
  for (let r = 0; r < resources.all.length; r++) {
    const resource = resources.all[r];
    if (!resource.touched || !isWanted(resource.component, only)) continue;
    const { fields, keys } = keysOf(resource.component);
    for (let f = 0; f < fields.length; f++) {
      const field = fields[f];
      if (field.width === 0 && isDefault(field, resource.read(field))) continue;
      sum = sum + hashOfValue(resource.table, field, 0, keys[f], ALIVE) | 0;
      if (field.width === 0) continue;
      // The row beyond a table's last holds its defaults.
      sum = sum - hashOfValue(resource.table, field, resource.table.capacity, keys[f], ALIVE) | 0;
    }
  }
  return sum;
}

function sumOfTerm(
  { key, fields, keys }: Keyed,
  values: PackedColumns,
  row: number,
  seed: number,
): number {
  let sum = fields.length === 0 ? hashOf(0, key, seed) : 0;
  for (let f = 0; f < fields.length; f++) {
    sum = sum + hashOfValue(values, fields[f], row, keys[f], seed) | 0;
  }
  return sum;
}

function hashOfValue(
  values: PackedColumns,
  field: Field,
  row: number,
  key: number,
  seed: number,
): number {
  const index = values.ordinals[field.id] * values.stride + row;
  switch (field.width) {
    case 8:
      return hashOfFloat64(values.f64, index, key, seed);
    case 4:
      return field.isFloat
        ? hashOfFloat32(values.i32[index], key, seed)
        : hashOf(values.i32[index], key, seed);
    case 2:
      return hashOf(values.u16[index], key, seed);
    case 1:
      return field.kind === "oneOf"
        ? hashOf(wordsOfNames(field)[values.u8[index]], key, seed)
        : hashOf(values.u8[index], key, seed);
  }
  const value = values.read(field, row);
  const saved = field.kind === "object" ? encodeObject(field, value, false) : String(value);
  return hashOf(typeof saved === "string" ? wordOfText(saved) : wordOfBytes(saved), key, seed);
}

function keysOf(term: Definition): Keyed {
  return keyed.get(term) ?? makeKeys(term);
}

function makeKeys(term: Definition): Keyed {
  const key = wordOfText(term.name);
  const fields = savedFields(term, "take a checksum of");
  const made = { key, fields, keys: Int32Array.from(fields, ({ name }) => wordOfText(name, key)) };
  keyed.set(term, made);
  return made;
}
