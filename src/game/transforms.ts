import { checkOptions } from "../errors/refusal.ts";
import { resized } from "../memory/resized.ts";
import type { Accessor } from "../registry/accessor.ts";
import { internalsOf } from "../registry/internals.ts";
import type { Query } from "../registry/query/query.ts";
import type { Registry } from "../registry/registry.ts";
import { ChildOf } from "../registry/relations.ts";
import { type Component, definitionOf } from "../schema/component.ts";
import { type Entity, NO_ENTITY } from "../schema/entity.ts";
import { slotOf } from "../storage/handles.ts";
import { cosAndSin } from "./sine.ts";

type Float = "f32" | "f64";
type Pose = Component<{ x: Float; y: Float; rotation: Float; scale: Float }>;

const ACTION = "make transforms";
// A pose is these numbers. Its parent becomes SETTLED once the first four are in world space, and its
// cosine stays NaN until a child needs it.
const X = 0, Y = 1, ROTATION = 2, SCALE = 3, COS = 4, SIN = 5, ENTITY = 6, PARENT = 7, STRIDE = 8;
const SETTLED = -1;

/**
 * Works out world position, rotation and scale in 2D from local ones, down `ChildOf`.
 *
 * @example
 * ```ts
 * import { ChildOf, component, Registry, Transforms } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32", rotation: "f32" });
 * const Offset = component("Offset", { x: "f32", y: "f32" });
 * const world = new Registry();
 * const transforms = new Transforms(world, { local: Offset, world: Position });
 * const ship = world.spawn(Position.with({ x: 10, rotation: Math.PI }));
 * const gun = world.spawn(Position, Offset.with({ x: 2 }));
 * world.link(gun, ChildOf, ship);
 * transforms.update();
 * world.get(gun, Position).x; // 8
 * ```
 */
export class Transforms {
  readonly #world: Registry;
  readonly #local: Pose;
  readonly #global: Pose;
  readonly #query: Query;
  /** The world component's fields in the order of a pose, where it has them. */
  readonly #fields: (Accessor<number> | undefined)[];
  #poses = new Float64Array(16 * STRIDE);
  #used = 0;
  /** By slot: where an entity's pose is, if the pose there is in use and names that entity. */
  #places = new Int32Array(16);
  /** Poses that wait for their parent's, each followed by where that is. */
  readonly #waiting: number[] = [];

  /** Both components have float fields `x` and `y`, and may have `rotation`, in radians, and `scale`. */
  constructor(
    world: Registry,
    components: {
      readonly local: Component<{ x: Float; y: Float }>;
      readonly world: Component<{ x: Float; y: Float }>;
    },
  ) {
    internalsOf(ACTION, world);
    checkOptions(ACTION, components, ["local", "world"]);
    const local = this.#local = poseOf(components.local);
    const global = this.#global = poseOf(components.world);
    if (local === global) {
      throw new TypeError(`Cannot ${ACTION}: ${local.name} cannot be both local and world`);
    }
    this.#world = world;
    this.#query = world.query(local, global);
    this.#fields = NAMES.map((name) =>
      name in global.schema ? world.field(global, name) : undefined
    );
  }

  /**
   * Writes the world component of each entity that has both, from that of its nearest ancestor with
   * one. It takes O(those entities and their ancestors), and is a table pass that fires no `onSet`.
   */
  update(): void {
    this.#used = 0;
    this.#read();
    for (let at = 0, end = this.#used; at < end; at += STRIDE) this.#settle(at);
    this.#write();
  }

  #read(): void {
    const world = this.#world, { schema } = this.#local;
    const turns = "rotation" in schema, scales = "scale" in schema;
    this.#query.each([this.#local], (local, entity) => {
      const at = this.#add(entity), poses = this.#poses;
      poses[at + X] = local.x;
      poses[at + Y] = local.y;
      poses[at + ROTATION] = turns ? local.rotation : 0;
      poses[at + SCALE] = scales ? local.scale : 1;
      poses[at + PARENT] = world.target(entity, ChildOf);
    });
  }

  #write(): void {
    const poses = this.#poses, { schema } = this.#global;
    const turns = "rotation" in schema, scales = "scale" in schema;
    let at = 0;
    this.#query.each([this.#global], (global) => {
      global.x = poses[at + X];
      global.y = poses[at + Y];
      if (turns) global.rotation = poses[at + ROTATION];
      if (scales) global.scale = poses[at + SCALE];
      at += STRIDE;
    });
  }

  /** Climbs to a pose that is settled, and comes back down. A loop, so that no depth overflows. */
  #settle(at: number): void {
    const waiting = this.#waiting;
    let count = 0;
    while (this.#poses[at + PARENT] !== SETTLED) {
      const parent = this.#placeOf(this.#poses[at + PARENT] as Entity);
      this.#poses[at + PARENT] = SETTLED;
      if (parent < 0) break;
      waiting[count++] = at;
      waiting[count++] = at = parent;
    }
    for (; count > 0; count -= 2) compose(this.#poses, waiting[count - 2], waiting[count - 1]);
  }

  /** The pose of an entity, or -1 for none. One without the world component sits on its parent. */
  #placeOf(entity: Entity): number {
    if (entity === NO_ENTITY) return -1;
    const slot = slotOf(entity), known = slot < this.#places.length ? this.#places[slot] : 0;
    if (known < this.#used && this.#poses[known + ENTITY] === entity) return known;
    const at = this.#add(entity), placed = this.#world.has(entity, this.#global);
    for (let i = X; i <= SCALE; i++) {
      this.#poses[at + i] = (placed ? this.#fields[i]?.get(entity) : undefined) ?? +(i === SCALE);
    }
    this.#poses[at + PARENT] = placed ? SETTLED : this.#world.target(entity, ChildOf);
    return at;
  }

  #add(entity: Entity): number {
    const at = this.#used, slot = slotOf(entity);
    if (at === this.#poses.length) this.#poses = resized(this.#poses, 2 * at);
    if (slot >= this.#places.length) this.#places = resized(this.#places, 2 * slot);
    this.#used += STRIDE;
    this.#poses[at + ENTITY] = entity;
    this.#poses[at + COS] = NaN;
    return this.#places[slot] = at;
  }
}

const NAMES = ["x", "y", "rotation", "scale"] as const;

function poseOf(component: unknown): Pose {
  const { name, schema } = definitionOf(ACTION, component);
  NAMES.forEach((field, i) => {
    if (schema[field] === "f32" || schema[field] === "f64" || i > Y && !(field in schema)) return;
    throw new TypeError(`Cannot ${ACTION}: ${name}.${field} has to be an f32 or f64 field`);
  });
  return component as Pose;
}

/** Takes a pose from its parent's space into the world's. */
function compose(poses: Float64Array, at: number, parent: number): void {
  const rotation = poses[parent + ROTATION], scale = poses[parent + SCALE];
  if (Number.isNaN(poses[parent + COS])) {
    cosAndSin(rotation, poses, parent + COS);
    poses[parent + COS] *= scale;
    poses[parent + SIN] *= scale;
  }
  const cos = poses[parent + COS], sin = poses[parent + SIN], x = poses[at + X], y = poses[at + Y];
  poses[at + X] = poses[parent + X] + cos * x - sin * y;
  poses[at + Y] = poses[parent + Y] + sin * x + cos * y;
  poses[at + ROTATION] += rotation;
  poses[at + SCALE] *= scale;
}
