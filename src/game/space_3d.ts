import type { Space } from "./space.ts";

const X = 0, Y = 1, Z = 2, QX = 3, QY = 4, QZ = 5, QW = 6, SCALE = 7;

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
      view.qx = poses[at + QX];
      view.qy = poses[at + QY];
      view.qz = poses[at + QZ];
      view.qw = realPart(poses, at);
    };
  },

  compose(poses, at, parent): void {
    // a is the parent's quaternion, b the child's, and v the child's position at the parent's scale.
    const scale = poses[parent + SCALE];
    const ax = poses[parent + QX];
    const ay = poses[parent + QY];
    const az = poses[parent + QZ];
    const aw = realPart(poses, parent);
    const bx = poses[at + QX];
    const by = poses[at + QY];
    const bz = poses[at + QZ];
    const bw = realPart(poses, at);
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

/** A quaternion of four zeros, which is what fields without a default give, counts as no turn. */
function realPart(poses: Float64Array, at: number): number {
  const w = poses[at + QW];
  return w === 0 && poses[at + QX] === 0 && poses[at + QY] === 0 && poses[at + QZ] === 0 ? 1 : w;
}
