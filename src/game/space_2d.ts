import { cosAndSin } from "./sine.ts";
import type { Space } from "./space.ts";

// A pose's cosine and sine are times its scale. The cosine stays NaN until a child needs it.
const X = 0;
const Y = 1;
const ROTATION = 2;
const SCALE = 3;
const COS = 4;
const SIN = 5;

export const PLANE: Space = {
  names: ["x", "y", "rotation", "scale"],
  identity: [0, 0, 0, 1, NaN],
  groups: [["x", "y"], ["rotation"], ["scale"]],
  size: 6,

  reader(schema) {
    const turns = "rotation" in schema;
    const scales = "scale" in schema;
    return (view, poses, at) => {
      poses[at + X] = view.x;
      poses[at + Y] = view.y;
      poses[at + ROTATION] = turns ? view.rotation : 0;
      poses[at + SCALE] = scales ? view.scale : 1;
      poses[at + COS] = NaN;
    };
  },

  writer(schema) {
    const turns = "rotation" in schema;
    const scales = "scale" in schema;
    return (view, poses, at) => {
      view.x = poses[at + X];
      view.y = poses[at + Y];
      if (turns) view.rotation = poses[at + ROTATION];
      if (scales) view.scale = poses[at + SCALE];
    };
  },

  compose(poses, at, parent): void {
    const rotation = poses[parent + ROTATION];
    const scale = poses[parent + SCALE];
    if (Number.isNaN(poses[parent + COS])) {
      cosAndSin(rotation, poses, parent + COS);
      poses[parent + COS] *= scale;
      poses[parent + SIN] *= scale;
    }
    const cos = poses[parent + COS];
    const sin = poses[parent + SIN];
    const x = poses[at + X];
    const y = poses[at + Y];
    poses[at + X] = poses[parent + X] + cos * x - sin * y;
    poses[at + Y] = poses[parent + Y] + sin * x + cos * y;
    poses[at + ROTATION] += rotation;
    poses[at + SCALE] *= scale;
  },
};
