import { checkOptions, wrongNumber } from "../errors/refusal.ts";
import { resized } from "../memory/resized.ts";
import type { Accessor } from "../registry/accessor.ts";
import { internalsOf } from "../registry/internals.ts";
import type { Query } from "../registry/query/query.ts";
import type { Registry } from "../registry/registry.ts";
import { ChildOf } from "../registry/relations.ts";
import { type Component, definitionOf } from "../schema/component.ts";
import { type Entity, NO_ENTITY } from "../schema/entity.ts";
import { slotOf } from "../storage/handles.ts";
import type { PoseView, Space } from "./space.ts";
import { PLANE } from "./space_2d.ts";
import { VOLUME } from "./space_3d.ts";

type Float = "f32" | "f64";
type Pose = Component<Record<string, Float>>;

const ACTION = "make transforms";
// A record is an entity, its parent, and its pose. The parent becomes PLACED once the pose is in world space.
const ENTITY = 0;
const PARENT = 1;
const POSE = 2;
const PLACED = -1;

/**
 * Works out world position, rotation and scale in 2D or 3D from local ones, down `ChildOf`.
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
  readonly #space: Space;
  readonly #read: ReturnType<Space["reader"]>;
  readonly #write: ReturnType<Space["writer"]>;
  /** The world component's fields in the order of a pose, where it has them. */
  readonly #fields: (Accessor<number> | undefined)[];
  #records = new Float64Array(256);
  #used = 0;
  /** By slot: where an entity's record is, if the record there is in use and names that entity. */
  #starts = new Int32Array(16);
  /** Records that wait for their parent's, each followed by where that is. */
  readonly #waiting: number[] = [];

  /**
   * Both components have float fields `x` and `y`, and may have `rotation`, in radians, and `scale`. With
   * `dimensions: 3` they also have `z`, and a quaternion `qx`, `qy`, `qz`, `qw` takes the place of `rotation`.
   */
  constructor(
    world: Registry,
    components: {
      readonly local: Component<{ x: Float; y: Float }>;
      readonly world: Component<{ x: Float; y: Float }>;
      readonly dimensions?: 2 | 3 | undefined;
    },
  ) {
    internalsOf(ACTION, world);
    checkOptions(ACTION, components, ["local", "world", "dimensions"]);
    const { dimensions } = components;
    if (dimensions !== undefined && dimensions !== 2 && dimensions !== 3) {
      throw wrongNumber(ACTION, "2 or 3 dimensions", dimensions);
    }
    const space = dimensions === 3 ? VOLUME : PLANE;
    const local = poseOf(components.local, space);
    const global = poseOf(components.world, space);
    if (local === global) {
      throw new TypeError(`Cannot ${ACTION}: ${local.name} cannot be both local and world`);
    }
    if (dimensions === undefined) warnOfDepth([global, local]);
    this.#world = world;
    this.#local = local;
    this.#global = global;
    this.#query = world.query(local, global);
    this.#space = space;
    this.#read = space.reader(local.schema);
    this.#write = space.writer(global.schema);
    this.#fields = space.names.map((name) =>
      name in global.schema ? world.field(global, name) : undefined
    );
  }

  /**
   * Writes the world component of each entity that has both, from that of its nearest ancestor with
   * one. It takes O(those entities and their ancestors), and is a table pass that fires no `onSet`.
   */
  update(): void {
    const stride = POSE + this.#space.size;
    this.#used = 0;
    this.#query.each([this.#local], (local: PoseView, entity) => {
      const at = this.#add(entity);
      this.#read(local, this.#records, at + POSE);
      this.#records[at + PARENT] = this.#world.target(entity, ChildOf);
    });
    for (let at = 0, end = this.#used; at < end; at += stride) this.#place(at);
    let at = 0;
    this.#query.each([this.#global], (global: PoseView) => {
      this.#write(global, this.#records, at + POSE);
      at += stride;
    });
  }

  /** Climbs to a pose that is placed, and comes back down. A loop, so that no depth overflows. */
  #place(at: number): void {
    const waiting = this.#waiting;
    let count = 0;
    while (this.#records[at + PARENT] !== PLACED) {
      const parent = this.#recordOf(this.#records[at + PARENT] as Entity);
      this.#records[at + PARENT] = PLACED;
      if (parent < 0) break;
      waiting[count++] = at;
      waiting[count++] = parent;
      at = parent;
    }
    for (; count > 0; count -= 2) {
      this.#space.compose(this.#records, waiting[count - 2] + POSE, waiting[count - 1] + POSE);
    }
  }

  /** Where an entity's record is, or -1 for no entity. One without the world component sits on its parent. */
  #recordOf(entity: Entity): number {
    if (entity === NO_ENTITY) return -1;
    const slot = slotOf(entity);
    const known = slot < this.#starts.length ? this.#starts[slot] : 0;
    if (known < this.#used && this.#records[known + ENTITY] === entity) return known;
    const at = this.#add(entity);
    const placed = this.#world.has(entity, this.#global);
    const { identity } = this.#space;
    for (let i = 0; i < identity.length; i++) {
      const field = placed && i < this.#fields.length ? this.#fields[i] : undefined;
      this.#records[at + POSE + i] = field === undefined ? identity[i] : field.get(entity);
    }
    this.#records[at + PARENT] = placed ? PLACED : this.#world.target(entity, ChildOf);
    return at;
  }

  #add(entity: Entity): number {
    const at = this.#used;
    const slot = slotOf(entity);
    this.#used += POSE + this.#space.size;
    if (this.#used > this.#records.length) this.#records = resized(this.#records, 2 * this.#used);
    if (slot >= this.#starts.length) this.#starts = resized(this.#starts, 2 * slot);
    this.#records[at + ENTITY] = entity;
    this.#starts[slot] = at;
    return at;
  }
}

function poseOf(component: unknown, { groups }: Space): Pose {
  const { name, schema } = definitionOf(ACTION, component);
  for (
    const group of groups.filter((fields, i) => i === 0 || fields.some((field) => field in schema))
  ) {
    const wrong = group.find((field) => schema[field] !== "f32" && schema[field] !== "f64");
    if (wrong === undefined) continue;
    throw new TypeError(`Cannot ${ACTION}: ${name}.${wrong} has to be an f32 or f64 field`);
  }
  if (groups === VOLUME.groups && "rotation" in schema && !("qw" in schema)) {
    throw new TypeError(
      `Cannot ${ACTION}: ${name}.rotation is for 2 dimensions; in 3, give it qx, qy, qz and qw`,
    );
  }
  return component as Pose;
}

function warnOfDepth(components: readonly Pose[]): void {
  const deep = components.find(({ schema }) => "z" in schema);
  if (deep === undefined) return;
  console.warn(
    `Transforms leaves ${deep.name}.z alone: pass { dimensions: 3 } to work it out, ` +
      "or { dimensions: 2 } if that is meant",
  );
}
