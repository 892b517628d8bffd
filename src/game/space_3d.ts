import type { Space } from "./space.ts";

const X = 0;
const Y = 1;
const Z = 2;
const QX = 3;
const QY = 4;
const QZ = 5;
const QW = 6;
const SCALE = 7;
/** A squared length this near to 1 is left alone. It covers a product of 32 unit quaternions in float32. */
const ROUNDING = 1 / 262144;

export const VOLUME: Space = {
  names: ["x", "y", "z", "qx", "qy", "qz", "qw", "scale"],
  identity: [0, 0, 0, 0, 0, 0, 1, 1],
  groups: [["x", "y", "z"], ["qx", "qy", "qz", "qw"], ["scale"]],
  size: 8,

  reader(schema) {
    const turns = "qw" in schema;
    const scales = "scale" in schema;
    return (view, poses, at) => {
      poses[at + X] = view.x;
      poses[at + Y] = view.y;
      poses[at + Z] = view.z;
      poses[at + QX] = turns ? view.qx : 0;
      poses[at + QY] = turns ? view.qy : 0;
      poses[at + QZ] = turns ? view.qz : 0;
      poses[at + QW] = turns ? view.qw : 1;
      poses[at + SCALE] = scales ? view.scale : 1;
    };
  },

  writer(schema) {
    const turns = "qw" in schema;
    const scales = "scale" in schema;
    return (view, poses, at) => {
      view.x = poses[at + X];
      view.y = poses[at + Y];
      view.z = poses[at + Z];
      if (scales) view.scale = poses[at + SCALE];
      if (!turns) return;
      normalize(poses, at);
      view.qx = poses[at + QX];
      view.qy = poses[at + QY];
      view.qz = poses[at + QZ];
      view.qw = poses[at + QW];
    };
  },

  compose(poses, at, parent): void {
    normalize(poses, parent);
    normalize(poses, at);
    // a is the parent's quaternion, b the child's, and v the child's position at the parent's scale.
    const scale = poses[parent + SCALE];
    const ax = poses[parent + QX];
    const ay = poses[parent + QY];
    const az = poses[parent + QZ];
    const aw = poses[parent + QW];
    const bx = poses[at + QX];
    const by = poses[at + QY];
    const bz = poses[at + QZ];
    const bw = poses[at + QW];
    const vx = scale * poses[at + X];
    const vy = scale * poses[at + Y];
    const vz = scale * poses[at + Z];
    // With t = 2 (a × v), the turned v is v + aw t + a × t.
    const tx = 2 * (ay * vz - az * vy);
    const ty = 2 * (az * vx - ax * vz);
    const tz = 2 * (ax * vy - ay * vx);
    poses[at + X] = poses[parent + X] + vx + aw * tx + ay * tz - az * ty;
    poses[at + Y] = poses[parent + Y] + vy + aw * ty + az * tx - ax * tz;
    poses[at + Z] = poses[parent + Z] + vz + aw * tz + ax * ty - ay * tx;
    poses[at + QX] = aw * bx + ax * bw + ay * bz - az * by;
    poses[at + QY] = aw * by + ay * bw + az * bx - ax * bz;
    poses[at + QZ] = aw * bz + az * bw + ax * by - ay * bx;
    poses[at + QW] = aw * bw - ax * bx - ay * by - az * bz;
    poses[at + SCALE] *= scale;
  },
};

/** Scales a pose's quaternion to length 1, so that it only turns. */
function normalize(poses: Float64Array, at: number): void {
  // `rescale` is apart, so that V8 inlines this test.
  if (Math.abs(squaredLength(poses, at) - 1) > ROUNDING) rescale(poses, at);
}

function rescale(poses: Float64Array, at: number): void {
  let largest = 0;
  for (let i = QX; i <= QW; i++) largest = Math.max(largest, Math.abs(poses[at + i]));
  if (largest === 0) {
    // Four zeros, which is what fields without a default give, count as no turn.
    poses[at + QW] = 1;
    return;
  }
  // Dividing by the largest first keeps the squares from overflowing or vanishing.
  for (let i = QX; i <= QW; i++) poses[at + i] /= largest;
  const length = Math.sqrt(squaredLength(poses, at));
  for (let i = QX; i <= QW; i++) poses[at + i] /= length;
}

function squaredLength(poses: Float64Array, at: number): number {
  const x = poses[at + QX];
  const y = poses[at + QY];
  const z = poses[at + QZ];
  const w = poses[at + QW];
  return x * x + y * y + z * z + w * w;
}
