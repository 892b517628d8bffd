// The world that every call is timed in, and the circumstances that should not matter to any of them.

import {
  ChildOf,
  type Component,
  component,
  type Entity,
  EntityGrid,
  type Query,
  Registry,
  type Term,
} from "../../mod.ts";
import { seeded } from "../inputs/random.ts";

/** The entities that the calls work on, and the width of the square that they are in. */
export const COUNT = 2000;
export const SIDE = 140;

export const Position = component("Position", { x: "f32", y: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32" }, { defaults: { x: 1 } });
export const Size = component("Size", { half: "f32" });
export const Subject = component("Subject");
export const Fresh = component("Fresh");
export const Tag = component("Tag");
export const Status = component("Status", {}, { sparse: true });

const Other = component("Other");
const Frozen = component("Frozen", {}, { sparse: true });
const tags = (name: string, count: number, sparse = false): Component[] =>
  Array.from({ length: count }, (_, i) => component(`${name}${i}`, {}, { sparse }));
const KINDS = tags("Kind", 10);
const UNUSED = tags("Unused", 1000);
const RARE = tags("Rare", 30, true);

export const DEFINITIONS: readonly Term[] = [
  ...[Position, Velocity, Size, Subject, Fresh, Tag, Status, Other, Frozen],
  ...KINDS,
  ...RARE,
];

/** Something in the world that no call is about. */
export interface Circumstance {
  /** What the subjects' queries also leave out. */
  readonly none?: readonly Term[];
  /** Whether it adds many entities, which a call on the whole world has to pay for. */
  readonly crowds?: boolean;
  before?(world: Registry): void;
  /** It returns what has to be kept alive. */
  after?(scene: Scene): unknown;
}

export class Scene {
  readonly world: Registry = new Registry();
  readonly entities: Entity[];
  readonly subjects: Query;
  readonly fresh: Query;
  /** It has the subjects, and any other entity with a `Size`. */
  readonly grid: EntityGrid;
  readonly kept: unknown;

  constructor(readonly circumstance: Circumstance) {
    const { world } = this;
    const { none = [] } = circumstance;
    const random = seeded(1);
    circumstance.before?.(world);
    this.entities = Array.from({ length: COUNT }, () => {
      const place = Position.with({ x: SIDE * random(), y: SIDE * random() });
      return world.spawn(place, Velocity, Subject);
    });
    this.subjects = world.query({ all: [Position, Velocity, Subject], none });
    this.fresh = world.query({ all: [Fresh], none });
    this.grid = new EntityGrid(world, Position, {
      cellSize: 4,
      query: world.query({ any: [Subject, Size], none }),
      halfY: circumstance === CIRCUMSTANCES["long bodies"] ? world.field(Size, "half") : undefined,
    });
    this.kept = circumstance.after?.(this);
    this.grid.update();
  }
}

function idle(): void {}

export const CIRCUMSTANCES: Record<string, Circumstance> = {
  "idle hooks": {
    after: ({ world }) =>
      RARE.flatMap((rare, i) => [
        world.onAdd(UNUSED[i], idle),
        world.onRemove(UNUSED[i], idle),
        world.onSet(UNUSED[i], idle),
        ...[world.query(Position, rare), world.query(Tag, UNUSED[i]), world.query(Tag, rare)]
          .flatMap((query) => [query.onEnter(idle), query.onExit(idle)]),
      ]),
  },
  "one link": {
    after: ({ world, entities }) => world.link(world.spawn(Other), ChildOf, entities[COUNT / 2]),
  },
  "sparse terms": {
    none: [Frozen],
    after: ({ world }) => world.spawnMany(20, Position, Velocity, Subject, Frozen),
  },
  "30 sparse components": { after: ({ world }) => world.spawn(Other, ...RARE) },
  "a thousand tables": {
    crowds: true,
    after({ world }): void {
      for (let n = 0; n < 1000; n++) {
        world.spawn(
          Position,
          ...KINDS.filter((_, bit) => n >> bit & 1),
        );
      }
    },
  },
  "a thousand queries": {
    after: ({ world }) => UNUSED.map((tag) => world.query({ all: [Position], none: [tag] })),
  },
  "an old world": {
    before(world): void {
      for (let generation = 0; generation < 300; generation++) {
        world.spawnMany(2 * COUNT, KINDS[generation % 10], RARE[generation % 30]);
        world.clear();
      }
    },
  },
  "ten times the others": {
    crowds: true,
    after: ({ world }) => world.spawnMany(10 * COUNT, Position, Velocity, Other),
  },
  "long bodies": {
    after({ world }): void {
      for (let i = 0; i < 20; i++) {
        world.spawn(Position.with({ x: -30 - 9 * i }), Size.with({ half: 200 }));
      }
    },
  },
  "far bodies": {
    after({ world }): void {
      for (let i = 1; i <= 20; i++) world.spawn(Position.with({ x: -1e5 * i, y: 1e6 }), Size);
    },
  },
};
