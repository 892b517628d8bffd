import type { SpatialHash } from "../../mod.ts";

export type SweepOptions = Parameters<SpatialHash["sweep"]>[2];

/** Where a mover ends when it slides as the manual shows, with at most some number of sweeps. */
export function slide(
  hash: SpatialHash,
  from: readonly number[],
  motion: readonly number[],
  options: SweepOptions,
  turns: number,
): number[] {
  let at = [...from];
  for (let turn = 0; turn < turns; turn++) {
    const [x, y, z] = motion;
    const hit = hash.sweep({ x: at[0], y: at[1], z: at[2] }, { x, y, z }, options);
    const share = hit ? hit.distance / Math.hypot(x, y, z) : 1;
    at = at.map((start, axis) => start + motion[axis] * share);
    if (!hit) break;
    const normal = [hit.normal.x, hit.normal.y, hit.normal.z];
    const into = x * normal[0] + y * normal[1] + z * normal[2];
    motion = motion.map((speed, axis) => (speed - into * normal[axis]) * (1 - share));
  }
  return at;
}
