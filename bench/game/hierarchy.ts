// World transforms of trees that are four deep, in which each node has three children.

import { Object3D } from "three";
import { ChildOf, component, type Entity, Registry, Transforms } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, roughly } from "../race.ts";

const TREE = 1 + 3 + 9 + 27;

export function hierarchy(count: number): Entrants {
  const random = seeded(3);
  const poses = Array.from({ length: count }, () => (
    { x: 9 * random(), y: 9 * random(), rotation: 6 * random(), scale: 0.5 + random() }
  ));
  const parentOf = (i: number): number =>
    i % TREE === 0 ? -1 : i - i % TREE + ((i % TREE - 1) / 3 | 0);
  return {
    denizen() {
      const schema = { x: "f32", y: "f32", rotation: "f32", scale: "f32" } as const;
      const Local = component("Local", schema), Global = component("Global", schema);
      const world = new Registry(), entities: Entity[] = [];
      const transforms = new Transforms(world, { local: Local, world: Global });
      poses.forEach((pose, i) => {
        entities.push(world.spawn(Local.with(pose), Global));
        if (parentOf(i) >= 0) world.link(entities[i], ChildOf, entities[parentOf(i)]);
      });
      return {
        run: () => transforms.update(),
        result: () => roughly(Float32Array.from(entities, (e) => world.get(e, Global).x)),
      };
    },
    three() {
      const scene = new Object3D(), nodes = poses.map(() => new Object3D());
      poses.forEach(({ x, y, rotation, scale }, i) => {
        nodes[i].position.set(x, y, 0);
        nodes[i].rotation.z = rotation;
        nodes[i].scale.setScalar(scale);
        (nodes[parentOf(i)] ?? scene).add(nodes[i]);
      });
      return {
        run: () => scene.updateMatrixWorld(),
        result: () => roughly(Float32Array.from(nodes, (node) => node.matrixWorld.elements[12])),
      };
    },
  };
}
