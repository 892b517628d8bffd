import { type Land, TILE } from "./land.ts";

/** The distance between two units of a regiment. */
const SPACING = 2.3;
/** The distance from the middle of the field to each front rank. */
const FRONT = 22;

export interface Station {
  readonly x: number;
  readonly y: number;
  /** It is in the last third of its regiment. */
  readonly isRear: boolean;
}

/** Up to `count` open places for an army, in lines of regiments from the middle back to its `edge`. */
export function* ranks(land: Land, edge: number, count: number): Generator<Station> {
  const files = Math.min(Math.max(Math.round(Math.sqrt(count / 12)), 6), 22);
  const depth = Math.round(0.6 * files);
  const pitchX = SPACING * (depth + 3);
  const pitchY = SPACING * (files + 4);
  const abreast = Math.floor((land.height - 3 * TILE) / pitchY);
  const top = (land.height - abreast * pitchY + 5 * SPACING) / 2;
  for (let line = 0; FRONT + (line + 1) * pitchX < land.width / 2; line++) {
    for (let i = 0; i < abreast * files * depth; i++) {
      const regiment = Math.floor(i / (files * depth));
      const rank = Math.floor(i / files) % depth;
      // The regiments of a line do not stand quite level.
      const back = FRONT + line * pitchX + SPACING * (rank + (regiment + edge) % 2 * 2);
      const x = land.width / 2 + (edge === 0 ? -back : back);
      const y = top + regiment * pitchY + i % files * SPACING;
      if (!land.isOpen(x, y)) continue;
      if (count-- === 0) return;
      yield { x, y, isRear: 3 * rank >= 2 * depth };
    }
  }
}
