import type { Component, Entity, NumericType, Query } from "../../mod.ts";
import { checkFunction, checkOptions, wrongType } from "../errors/refusal.ts";
import { Container } from "pixi.js";

/** How an {@linkcode EntityLayer} shows each entity. */
export interface EntityLayerOptions<T extends Container> {
  /** Its `x` and `y`, and its `rotation` and `scale` if it has them, are copied to each object. */
  readonly position: Component<{ x: NumericType; y: NumericType }>;
  /** Makes a new object for an entity. The layer destroys it when the entity stops matching. */
  readonly create: (entity: Entity) => T;
  /** Runs for each object in each frame, after it has been placed. */
  readonly update?: ((object: T, entity: Entity) => void) | undefined;
  /** The greater is drawn on top. Equals go by their handles, in an order that a save keeps. */
  readonly order?: ((entity: Entity) => number) | undefined;
}

type Pose = Component<{ x: "f64"; y: "f64"; rotation: "f64"; scale: "f64" }>;

interface Shown<T> {
  readonly entity: Entity;
  readonly object: T;
  order: number;
}

const ACTION = "make an EntityLayer";

/** A container with one display object for each match of a query. It catches up at each render. */
export class EntityLayer<T extends Container = Container> extends Container {
  readonly #query: Query;
  readonly #options: EntityLayerOptions<T>;
  readonly #byEntity = new Map<Entity, Shown<T>>();
  /** In draw order, after each update. Until then it also has those that have left. */
  #shown: Shown<T>[] = [];
  #changed = false;
  readonly #unsubscribe: () => void;

  /** The query has to require `options.position`. */
  constructor(query: Query, options: EntityLayerOptions<T>) {
    super({ sortableChildren: true });
    if (typeof query?.onExit !== "function") throw wrongType(ACTION, "a query", query);
    checkOptions(ACTION, options, ["position", "create", "update", "order"]);
    const { position, create, update = create, order = create } = options;
    for (const callback of [create, update, order]) checkFunction(ACTION, callback);
    if (position?.schema?.x === undefined || position.schema.y === undefined) {
      throw wrongType(ACTION, "a component with x and y as position", position);
    }
    query.each([position], () => {});
    this.#query = query;
    this.#options = { ...options };
    // Only a hook can tell that a handle has left and come back, as another entity from a save.
    this.#unsubscribe = query.onExit((entity) => {
      if (this.#byEntity.delete(entity)) this.#changed = true;
    });
    this.onRender = () => this.update();
  }

  /** The object of an entity, or `undefined` if it does not match. */
  get(entity: Entity): T | undefined {
    return this.#query.has(entity) ? this.#of(entity).object : undefined;
  }

  /** Catches up now. The callbacks run inside a table pass. */
  update(): void {
    const { position, update, order } = this.#options;
    const turns = "rotation" in position.schema, scales = "scale" in position.schema;
    this.#query.each([position as Pose], (pose, entity) => {
      const shown = this.#of(entity), { object } = shown;
      if (object.destroyed) return;
      object.position.set(pose.x, pose.y);
      if (turns) object.rotation = pose.rotation;
      if (scales) object.scale.set(pose.scale);
      update?.(object, entity);
      const now = order?.(entity) || 0;
      this.#changed ||= now !== shown.order;
      shown.order = now;
    });
    if (this.#changed) this.#arrange();
  }

  /** Destroys the layer and its objects, and stops following the query. */
  override destroy(options?: Parameters<Container["destroy"]>[0]): void {
    this.#unsubscribe();
    this.#byEntity.clear();
    this.#arrange();
    super.destroy(options);
  }

  #of(entity: Entity): Shown<T> {
    let shown = this.#byEntity.get(entity);
    if (shown !== undefined) return shown;
    const object = this.#options.create(entity);
    if (!(object instanceof Container)) {
      throw wrongType("show an entity", "a display object from create", object);
    }
    this.#byEntity.set(entity, shown = { entity, object: this.addChild(object), order: 0 });
    this.#shown.push(shown);
    this.#changed = true;
    return shown;
  }

  #arrange(): void {
    const stays = (shown: Shown<T>): boolean => this.#byEntity.get(shown.entity) === shown;
    const gone = new Set<Container>(this.#shown.filter((s) => !stays(s)).map((s) => s.object));
    // Pixi searches the children for each one that it removes, so many go faster all at once.
    if (gone.size > 100) {
      const children = [...this.children];
      this.removeChildren();
      for (const child of children) if (!gone.has(child)) this.addChild(child);
    }
    for (const object of gone) if (!object.destroyed) object.destroy({ children: true });
    this.#shown = this.#shown.filter(stays).sort((a, b) =>
      a.order - b.order || a.entity - b.entity
    );
    this.#shown.forEach(({ object }, rank) => object.zIndex = rank);
    this.#changed = false;
  }
}
