import { wrongType } from "../errors/refusal.ts";
import { type Box, checkBox } from "../geometry/box.ts";
import { checkCoordinate, checkPoint, type Point } from "../geometry/point.ts";
import { Interval } from "../geometry/ray.ts";
import type { Chunks } from "./chunks.ts";
import { blocks, type Filter } from "./filter.ts";
import { chunksOf, partIn, volumeOf } from "./voxel_box.ts";

/** How far a box got. */
export interface SweepResult {
  /** The part of the motion that is free. */
  readonly motion: { readonly x: number; readonly y: number; readonly z: number };
  /** The axes on which a voxel stopped the box. */
  readonly blocked: { readonly x: boolean; readonly y: boolean; readonly z: boolean };
}

/** One axis of a moving box, as time goes from 0 to 1. */
class Slide {
  blocked = false;
  /** The farthest layer of voxels that the leading face has entered. */
  lead = 0;
  /** When that face meets the next layer. */
  next = Infinity;
  /** How far it has gone once it is blocked. Its speed is then 0. */
  shift = 0;
  readonly step: number;
  /** A face this far inside a voxel only touches it. That covers rounding to float32. */
  readonly #skin: number;

  constructor(readonly low: number, readonly high: number, public speed: number) {
    this.step = speed < 0 ? -1 : 1;
    this.#skin = Math.min(1e-5 + Math.max(-low, high) * 2 ** -23, 2 ** -6);
    this.skipTo(0);
  }

  /** How far the leading face is from the next layer at the start. */
  get #gap(): number {
    return this.step > 0 ? this.lead + 1 - this.high : this.low - this.lead;
  }

  skipTo(time: number): void {
    this.lead = this.step > 0 ? this.#lastCell(time) : this.#firstCell(time);
    this.#schedule();
  }

  advance(): void {
    this.lead += this.step;
    this.#schedule();
  }

  block(): void {
    this.shift = this.step * Math.max(this.#gap, 0) + 0;
    this.speed = 0;
    this.next = Infinity;
    this.blocked = true;
  }

  /** Writes the layers that the box covers at a time, as this axis of a box of cells. */
  cover(time: number, cells: Int32Array, axis: number): void {
    const first = this.#firstCell(time);
    const last = this.#lastCell(time);
    const { lead } = this;
    if (this.speed === 0 && !this.blocked) {
      cells[axis] = first;
      cells[axis + 3] = Math.max(first, last);
    } else if (this.step > 0) {
      cells[axis] = Math.min(first, lead);
      cells[axis + 3] = lead;
    } else {
      cells[axis] = lead;
      cells[axis + 3] = Math.max(last, lead);
    }
  }

  /** Narrows an interval to when the box, or just its leading `face`, is near a chunk coordinate. */
  near(interval: Interval, chunk: number, face: boolean): void {
    const low = face && this.step > 0 ? this.high : this.low;
    const high = face && this.step < 0 ? this.low : this.high;
    interval.clip(this.shift, this.speed, 16 * chunk - 2 - high, 16 * chunk + 18 - low);
  }

  #schedule(): void {
    this.next = this.speed === 0 ? Infinity : Math.max(this.#gap, 0) / Math.abs(this.speed);
  }

  #firstCell(time: number): number {
    return Math.floor(this.low + this.shift + this.speed * time + this.#skin);
  }

  #lastCell(time: number): number {
    return Math.floor(this.high + this.shift + this.speed * time - this.#skin);
  }
}

/** Moves a box along its motion, and stops each axis where its leading face meets a voxel that blocks. */
export function sweep(chunks: Chunks, box: Box, motion: Point, filter: Filter): SweepResult {
  if (box?.min === undefined) throw wrongType("sweep", "a box { min, max }", box);
  checkBox("sweep", box.min, box.max, 1);
  checkPoint("sweep", motion, Infinity);
  const { min, max } = box;
  const x = slideOf(min.x, max.x, motion.x);
  const y = slideOf(min.y, max.y, motion.y);
  const z = slideOf(min.z ?? 0, max.z ?? 0, motion.z ?? 0);
  const slides = [x, y, z];
  const face = new Int32Array(6);
  for (let steps = 1;; steps++) {
    const time = Math.min(x.next, y.next, z.next);
    if (time > 1) break;
    const axis = time === z.next ? 2 : time === y.next ? 1 : 0;
    const slide = slides[axis];
    for (let other = 0; other < 3; other++) slides[other].cover(time, face, other);
    face[axis] = slide.lead + slide.step;
    face[axis + 3] = face[axis];
    if (isBlocked(chunks, face, filter)) slide.block();
    else slide.advance();
    // Once stepping has cost as much as a look at every chunk, that look skips the empty way ahead.
    if (steps % (chunks.all.length + 32) !== 0) continue;
    const contact = nextContact(chunks, slides, time);
    if (contact === Infinity) break;
    if (contact <= time) continue;
    for (const each of slides) if (each.speed !== 0) each.skipTo(contact);
  }
  return {
    motion: { x: x.shift + x.speed, y: y.shift + y.speed, z: z.shift + z.speed },
    blocked: { x: x.blocked, y: y.blocked, z: z.blocked },
  };
}

function slideOf(low: number, high: number, speed: number): Slide {
  checkCoordinate("sweep that far", (speed < 0 ? low : high) + speed, 1);
  return new Slide(low, high, speed);
}

/** Whether a voxel blocks a face. A large face is looked at only where it has chunks. */
function isBlocked(chunks: Chunks, face: Int32Array, filter: Filter): boolean {
  if (volumeOf(face) <= 256) return anyBlocks(chunks, face, filter);
  for (const chunk of chunks.within(chunksOf(face))) {
    if (anyBlocks(chunks, partIn(face, chunk), filter)) return true;
  }
  return false;
}

function anyBlocks(chunks: Chunks, cells: Int32Array, filter: Filter): boolean {
  for (let z = cells[2]; z <= cells[5]; z++) {
    for (let y = cells[1]; y <= cells[4]; y++) {
      for (let x = cells[0]; x <= cells[3]; x++) {
        if (blocks(chunks.voxel(x, y, z), filter)) return true;
      }
    }
  }
  return false;
}

/** The earliest time from `time` to 1 at which a leading face is near any chunk. */
function nextContact(chunks: Chunks, slides: readonly Slide[], time: number): number {
  const interval = new Interval();
  const [x, y, z] = slides;
  let contact = Infinity;
  for (const leading of slides.filter((slide) => slide.speed !== 0)) {
    for (const chunk of chunks.all) {
      x.near(interval.reset(time, 1), chunk.x, leading === x);
      y.near(interval, chunk.y, leading === y);
      z.near(interval, chunk.z, leading === z);
      if (!interval.isEmpty) contact = Math.min(contact, interval.enter);
    }
  }
  return contact;
}
