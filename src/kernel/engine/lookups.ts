// What each lookup means. The twin takes them all from here, and a routine those that it has to ask for.

import { joinWords } from "../../memory/handle_words.ts";
import type { NumericArray } from "../../memory/numeric_type.ts";
import type { Views } from "../../memory/views.ts";
import type { ComponentField, Definition } from "../../schema/component.ts";
import { type EntityRows, readWord } from "../../storage/columns.ts";
import type { VoxelAccess } from "../../voxel/voxel_access.ts";
import type { Node } from "../formula/node.ts";
import type { Recording } from "../formula/recording.ts";
import type { Parameters } from "../parameters.ts";

/** What lookups read during a run. */
export interface LookupContext {
  readonly recording: Recording;
  readonly parameters: Parameters;
  readonly entities: EntityRows;
}

/** Some rows in memory: how many, and the first word of their result and of each operand. */
export interface Question {
  views: Views;
  rows: number;
  to: number;
  readonly operands: number[];
}

export function lookUp({ op, value, high }: Node, around: LookupContext, question: Question): void {
  const { recording, parameters, entities } = around;
  if (op === "item") readItems(parameters.arrays[value]!, question);
  else if (op === "voxel") readVoxels(parameters.maps[value]!, question);
  else if (op === "raycast") castRays(parameters.maps[value]!, question);
  else if (op === "locate") locate(entities, question);
  else if (op === "has") has(entities, recording.terms[value], question);
  else get(entities, recording.fetched[value], high, question);
}

/** An index out of range gives 0. */
function readItems(
  items: NumericArray,
  { views: { f32, i32 }, rows, to, operands: { 0: a } }: Question,
): void {
  const { length } = items;
  // The loops are alike on purpose: V8 keeps a site fast for four kinds of array only.
  if (items.BYTES_PER_ELEMENT < 4) {
    for (let r = 0; r < rows; r++) i32[to + r] = i32[a + r] >>> 0 < length ? items[i32[a + r]] : 0;
  } else if (items[Symbol.toStringTag] === "Float32Array") {
    for (let r = 0; r < rows; r++) f32[to + r] = i32[a + r] >>> 0 < length ? items[i32[a + r]] : 0;
  } else {
    for (let r = 0; r < rows; r++) i32[to + r] = i32[a + r] >>> 0 < length ? items[i32[a + r]] : 0;
  }
}

/** A point outside the cells of 32 bits gives 0. */
function readVoxels(
  { chunks }: VoxelAccess,
  { views: { f32, i32 }, rows, to, operands: { 0: a, 1: b, 2: c } }: Question,
): void {
  for (let r = 0; r < rows; r++) {
    const x = Math.floor(f32[a + r]);
    const y = Math.floor(f32[b + r]);
    const z = Math.floor(f32[c + r]);
    const hasCell = x === (x | 0) && y === (y | 0) && z === (z | 0);
    i32[to + r] = hasCell ? chunks.voxel(x | 0, y | 0, z | 0) : 0;
  }
}

/** Each is the map's own ray, whose distance is then rounded. One with no direction ends in its own voxel. */
function castRays(map: VoxelAccess, { views: { f32 }, rows, to, operands }: Question): void {
  for (let r = 0; r < rows; r++) {
    const [x, y, z, dx, dy, dz, maxDistance] = operands.map((first) => f32[first + r]);
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const cell = [x, y, z].map(Math.floor);
    f32[to + r] = Infinity;
    if (!(maxDistance >= 0) || cell.some((at) => at !== (at | 0))) continue;
    if (length > 0 && length < Infinity) {
      f32[to + r] = map.distanceAlong({ x, y, z, dx, dy, dz, length, maxDistance });
    } else if (map.chunks.voxel(cell[0] | 0, cell[1] | 0, cell[2] | 0) !== 0) f32[to + r] = 0;
  }
}

/** Keeps the slot that each handle names if the handle is the live one there, and else gives 0. */
function locate(
  { handles: { live } }: EntityRows,
  { views: { i32 }, rows, to, operands: { 0: a, 1: b, 2: c } }: Question,
): void {
  for (let r = 0; r < rows; r++) {
    const slot = i32[a + r];
    const handle = joinWords(i32[b + r], i32[c + r])[0];
    i32[to + r] = slot < live.length && live[slot] === handle && handle !== 0 ? slot : 0;
  }
}

function has(
  entities: EntityRows,
  term: Definition,
  { views: { i32 }, rows, to, operands: { 0: a } }: Question,
): void {
  for (let r = 0; r < rows; r++) {
    i32[to + r] = i32[a + r] !== 0 && entities.holds(i32[a + r], term) ? -1 : 0;
  }
}

function get(
  entities: EntityRows,
  column: ComponentField,
  high: boolean,
  { views: { i32 }, rows, to, operands: { 0: a } }: Question,
): void {
  for (let r = 0; r < rows; r++) i32[to + r] = readWord(entities, i32[a + r], column, high);
}
