import type { Component, Entity, NumericType, Query, View } from "../../mod.ts";
import { checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import { isLost } from "./context.ts";
import { beforeMeasuring } from "./live_bounds.ts";
import { Container } from "pixi.js";

/** How an {@linkcode EntityLayer} shows each entity. */
export interface EntityLayerOptions<T extends Container> {
  /** Its `x` and `y`, and its `rotation` and `scale` if it has them, are copied to each object. */
  readonly position: Component<{ x: NumericType; y: NumericType }>;
  /** Its `x` and `y` a step ago. The layer's `between` says how far on to place the object. */
  readonly previous?: Component<{ x: NumericType; y: NumericType }> | undefined;
  /** Makes a new object for an entity. The layer destroys it when the entity stops matching. */
  readonly create: (entity: Entity) => T;
  /** Runs for each object in each frame, after it has been placed. */
  readonly update?: ((object: T, entity: Entity) => void) | undefined;
  /** The greater is drawn on top. Equals go by their handles, in an order that a save keeps. */
  readonly order?: ((entity: Entity) => number) | undefined;
}

type Placing = Component<{ x: "f64"; y: "f64"; rotation: "f64"; scale: "f64" }>;

interface Shown<T> {
  readonly entity: Entity;
  readonly object: T;
  order: number;
  /** It has stopped matching, or is about to, while hooks may still ask for its object. */
  left: boolean;
}

const ACTION = "make an EntityLayer";

/**
 * A container with one display object for each match of a query. It catches up at each render,
 * unless it is hidden or the WebGL context is lost.
 *
 * With the option `previous`, set its `between` in each frame: 0 draws at `previous`, and 1 at `position`.
 *
 * @example
 * ```ts
 * import { type Container, Sprite } from "pixi.js";
 * import { component, type Registry } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 *
 * function show(world: Registry, stage: Container): void {
 *   const create = () => Sprite.from("hero.png");
 *   stage.addChild(new EntityLayer(world.query(Position), { position: Position, create }));
 * }
 * ```
 */
export class EntityLayer<T extends Container = Container> extends Container {
  readonly #query: Query;
  readonly #options: EntityLayerOptions<T>;
  readonly #byEntity = new Map<Entity, Shown<T>>();
  /** In draw order, after each update. Until then it also has those that have left. */
  #shown: Shown<T>[] = [];
  #between = 1;
  #changed = false;
  #hasPlaced = false;
  /** How many of the user's callbacks are running. One of them may measure the layer. */
  #calling = 0;
  readonly #subscriptions: (() => void)[];

  /** The query has to require `options.position`, and `options.previous` if that is given. */
  constructor(query: Query, options: EntityLayerOptions<T>) {
    super({ sortableChildren: true });
    if (typeof query?.onExit !== "function") throw wrongType(ACTION, "a query", query);
    checkOptions(ACTION, options, ["position", "previous", "create", "update", "order"]);
    const { position, previous, create, update = create, order = create } = options;
    for (const [name, callback] of Object.entries({ create, update, order })) {
      if (typeof callback !== "function") {
        throw wrongType(ACTION, `a function as ${name}`, callback);
      }
    }
    checkPlace(query, "position", position);
    if (previous !== undefined) checkPlace(query, "previous", previous);
    this.#query = query;
    this.#options = { ...options };
    // Only a hook can tell that a handle has left and come back, as another entity from a save.
    this.#subscriptions = [
      query.onExit((entity) => {
        const shown = this.#byEntity.get(entity);
        if (shown === undefined) return;
        shown.left = true;
        this.#changed = true;
      }),
      query.onEnter((entity) => {
        if (this.#byEntity.get(entity)?.left) this.#byEntity.delete(entity);
      }),
    ];
    this.onRender = (renderer) => {
      if (!isHidden(this) && !isLost(renderer)) this.update();
      else if (this.#changed) this.#arrange();
    };
    beforeMeasuring(this, (byMethod) => this.#prepareToBeMeasured(byMethod));
  }

  /**
   * How far each object is placed along the way from `previous`, at 0, to `position`, at 1. It starts
   * at 1, and does nothing without `previous`.
   */
  get between(): number {
    return this.#between;
  }

  set between(share: number) {
    if (!Number.isFinite(share)) throw wrongNumber("set between", "a finite number", share);
    this.#between = share;
  }

  /** The object of an entity, or `undefined` if it does not match. */
  get(entity: Entity): T | undefined {
    if (this.destroyed || !this.#query.has(entity)) return undefined;
    return (this.#byEntity.get(entity) ?? this.#create(entity)).object;
  }

  /** Catches up now. The callbacks run inside a table pass. */
  update(): void {
    try {
      this.#callingUser(() => this.#place());
    } finally {
      if (this.#changed) this.#arrange();
    }
  }

  /** Destroys the layer and its objects, and stops following the query. */
  override destroy(options?: Parameters<Container["destroy"]>[0]): void {
    for (const unsubscribe of this.#subscriptions.splice(0)) unsubscribe();
    for (const shown of this.#shown) shown.left = true;
    this.#arrange();
    super.destroy(options);
  }

  /**
   * Pixi sizes a cache or a generated texture before it calls `onRender`. A mere `stage.width` must not
   * make objects, as its caller may be halfway through building an entity.
   */
  #prepareToBeMeasured(byMethod: boolean): void {
    if (this.#calling > 0 || this.destroyed || isHidden(this)) return;
    const isNeeded = isAboutToBeCached(this) || (!this.#hasPlaced && !byMethod);
    if (isNeeded) this.#callingUser(() => this.#place());
  }

  #callingUser<R>(call: () => R): R {
    this.#calling++;
    try {
      return call();
    } finally {
      this.#calling--;
    }
  }

  #place(): void {
    const { position, previous, update, order } = this.#options;
    const turns = "rotation" in position.schema;
    const scales = "scale" in position.schema;
    this.#hasPlaced = true;
    const place = (
      pose: View<Placing["schema"]>,
      entity: Entity,
      was?: View<Placing["schema"]>,
    ): void => {
      if (this.destroyed) return;
      const shown = this.#byEntity.get(entity) ?? this.#create(entity);
      const { object } = shown;
      if (object.destroyed) return;
      if (was === undefined) object.position.set(pose.x, pose.y);
      else object.position.set(this.#along(was.x, pose.x), this.#along(was.y, pose.y));
      if (turns) object.rotation = pose.rotation;
      if (scales) object.scale.set(pose.scale);
      update?.(object, entity);
      const now = order?.(entity) || 0;
      this.#changed ||= now !== shown.order;
      shown.order = now;
    };
    if (previous === undefined) this.#query.each([position as Placing], place);
    else {
      const both = [position as Placing, previous as Placing] as const;
      this.#query.each(both, (pose, was, entity) => place(pose, entity, was));
    }
  }

  /** Going back from `to` gives exactly `to` at 1, and for an entity that stands still. */
  #along(from: number, to: number): number {
    return to + (from - to) * (1 - this.#between);
  }

  #create(entity: Entity): Shown<T> {
    const object = this.#callingUser(() => this.#options.create(entity));
    if (!(object instanceof Container)) {
      throw wrongType("show an entity", "a display object from create", object);
    }
    const shown = { entity, object: this.addChild(object), order: 0, left: false };
    this.#byEntity.set(entity, shown);
    this.#shown.push(shown);
    this.#changed = true;
    return shown;
  }

  #arrange(): void {
    const staying: Shown<T>[] = [];
    const gone = new Set<Container>();
    for (const shown of this.#shown) {
      // The query is asked too, as an object that was made inside an exit hook is not marked.
      if (!shown.left && this.#query.has(shown.entity)) staying.push(shown);
      else {
        if (this.#byEntity.get(shown.entity) === shown) this.#byEntity.delete(shown.entity);
        gone.add(shown.object);
      }
    }
    this.#shown = staying.sort((a, b) => a.order - b.order || a.entity - b.entity);
    staying.forEach(({ object }, rank) => object.zIndex = rank);
    this.#changed = false;
    // Pixi searches the children for each one that it removes, so many go faster as one range.
    if (gone.size > 100) {
      const { children } = this;
      children.sort((a, b) => +gone.has(a) - +gone.has(b));
      const first = children.findIndex((child) => gone.has(child));
      if (first >= 0) this.removeChildren(first);
    }
    gone.forEach(destroyTree);
  }
}

/** Refuses a component that has no place, or that the query does not require. */
function checkPlace(query: Query, option: string, component: Component): void {
  if (component?.schema?.x === undefined || component.schema.y === undefined) {
    throw wrongType(ACTION, `a component with x and y as ${option}`, component);
  }
  query.each([component], () => {});
}

/**
 * Pixi draws the root of a render whatever its flags say. A culled layer is not hidden either: it has to
 * move its objects, or it would never come back.
 */
function isHidden({ parent, visible, renderable }: Container): boolean {
  return Boolean(parent) && (!visible || !renderable || isHidden(parent!));
}

function isAboutToBeCached(container: Container | null): boolean {
  if (!container) return false;
  const isDue = container.isCachedAsTexture && container.renderGroup.textureNeedsUpdate;
  return isDue || isAboutToBeCached(container.parent);
}

/** Given any options, a `Graphics` either leaks a context of its own or destroys a shared one. */
function destroyTree(object: Container): void {
  if (object.destroyed) return;
  const children = [...object.children];
  object.destroy();
  children.forEach(destroyTree);
}
