import {
  type Component,
  type Entity,
  EntityGrid,
  type FlowField,
  type Query,
  type Registry,
} from "../../mod.ts";
import {
  Archer,
  Look,
  Melee,
  Position,
  Post,
  Previous,
  Totals,
  Unit,
  Velocity,
} from "./components.ts";
import { type Land, TILE } from "./land.ts";
import { ranks } from "./ranks.ts";
import { muster, PACES } from "./units.ts";

const SOLDIER = [Unit.with({ hp: 100, reach: 2.4 }), Melee];
const BOWMAN = [Unit.with({ hp: 50, reach: 20 }), Archer];

/** One side. All that changes is in the registry, so a snapshot of that is the whole battle. */
export class Army {
  readonly units: Query;
  readonly grid: EntityGrid;
  /** The way to the other side's edge. */
  readonly way: FlowField;
  readonly totals: Entity;

  /** It has `strength` units on the field, and twice as many in reserve. `edge` is 0 for the left, 1 for the right. */
  constructor(
    private readonly world: Registry,
    private readonly land: Land,
    readonly colour: Component,
    private readonly edge: number,
    private readonly strength: number,
    private readonly roll: () => number,
  ) {
    this.units = world.query(Position, Velocity, Look, Unit, Post, colour);
    this.grid = new EntityGrid(world, Position, { cellSize: 8, query: this.units });
    this.way = land.wayTo(edge === 0 ? land.columns - 2 : 1);
    this.totals = world.spawn(Totals.with({ units: strength, reserves: 2 * strength }), colour);
    for (const { x, y, isRear } of ranks(land, edge, strength)) this.#enlist(x, y, isRear);
    while (this.units.size < strength) this.#reinforce();
  }

  /** Counts the living, buries the dead, and brings up some of the reserves. */
  muster(): void {
    const { world, totals } = this;
    world.set(totals, Totals, { units: 0, hp: 0 });
    const dead = muster.run(this.units, { totals });
    for (const unit of dead) world.despawn(unit);
    const { units, losses, reserves } = world.get(totals, Totals);
    const arriving = Math.min(this.strength - units, reserves, Math.ceil(this.strength / 2000));
    for (let i = 0; i < arriving; i++) this.#reinforce();
    world.set(totals, Totals, { losses: losses + dead.length, reserves: reserves - arriving });
  }

  /** Spawns a unit near its own edge. */
  #reinforce(): void {
    const { land: { columns, rows }, roll } = this;
    const depth = 1.5 + 0.05 * (columns - 3) * roll();
    const x = TILE * (this.edge === 0 ? depth : columns - depth);
    this.#enlist(x, TILE * (1.5 + (rows - 3) * roll()), roll() < 0.3);
  }

  #enlist(x: number, y: number, isArcher: boolean): void {
    this.world.spawn(
      Position.with({ x, y }),
      Previous.with({ x, y }),
      Velocity,
      Post,
      Look.with({ stride: PACES * this.roll(), rotation: Math.PI * this.edge }),
      this.colour,
      ...isArcher ? BOWMAN : SOLDIER,
    );
  }
}
