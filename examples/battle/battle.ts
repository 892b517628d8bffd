import {
  checksum,
  EntityGrid,
  type FlowField,
  type Query,
  Registry,
  type View,
} from "../../mod.ts";
import { roll } from "../dice.ts";
import { Army } from "./army.ts";
import {
  Archer,
  Blue,
  Clock,
  DEFINITIONS,
  Look,
  Melee,
  Missile,
  Position,
  Previous,
  Red,
  Totals,
  Unit,
  Velocity,
} from "./components.ts";
import { Land } from "./land.ts";
import { carryOut, type Order } from "./orders.ts";
import { aim, animate, ELBOW_ROOM, keepApart, march, remember, walk } from "./units.ts";
import { fly, shoot, strike } from "./weapons.ts";

/** The area of the field for each unit on it. */
const ROOM = 12;

/** The rules, which need no page. The same size, seed and orders give the same bytes. */
export class Battle {
  readonly world: Registry = new Registry();
  readonly clock: View<typeof Clock.schema> = this.world.resource(Clock);
  readonly units: Query = this.world.query(Position, Velocity, Look, Unit);
  readonly missiles: Query = this.world.query(Position, Previous, Velocity, Look, Missile);
  readonly grid: EntityGrid = new EntityGrid(this.world, Position, {
    cellSize: ELBOW_ROOM,
    query: this.units,
  });
  readonly land: Land;
  readonly armies: readonly Army[];
  /** Every order so far, each with the step before which it was given. */
  readonly log: { readonly step: number; readonly order: Order }[] = [];
  readonly #wayToMiddle: FlowField;
  readonly #moving = this.world.query(Position, Previous);
  readonly #melee = this.world.query(Unit, Melee);
  readonly #archers = this.world.query(Position, Look, Unit, Archer);

  /** `size` is the number of units on the field. */
  constructor(readonly size: number, seed: number) {
    const { world, clock } = this;
    clock.seed = seed;
    clock.dice = seed;
    const dice = (): number => roll(clock, "dice");
    this.land = new Land(ROOM * size, dice);
    this.#wayToMiddle = this.land.wayToMiddle();
    this.armies = [Red, Blue].map((colour, edge) =>
      new Army(world, this.land, colour, edge, size >> 1, dice)
    );
  }

  /** It leaves out whatever else a page has added to the registry. */
  checksum(): number {
    return checksum(this.world, { only: DEFINITIONS });
  }

  give(order: Order): void {
    this.log.push({ step: this.clock.step, order });
    carryOut(this.world, this.land, order);
  }

  step(): void {
    const { world, clock, armies, units, grid, land: { rocks, columns } } = this;
    // Each kernel that rolls dice gets a seed of its own, or they would all roll the same.
    const seed = (kernel: number): number =>
      (Math.imul(clock.seed, 0x9e3779b9) + 3 * clock.step + kernel) >>> 0;
    remember.run(this.#moving);
    for (const army of armies) army.grid.update();
    armies.forEach((army, side) => {
      const { units } = army;
      const foe = armies[1 - side];
      // Once no more foes will come from their edge, the last of both sides seek each other in the middle.
      const way = world.get(foe.totals, Totals).reserves > 0 ? army.way : this.#wayToMiddle;
      aim.run(units, { foes: foe.grid, seed: seed(0) });
      march.run(units, { wayX: way.directionX, wayY: way.directionY, columns, rocks });
    });
    grid.update();
    keepApart.run(grid, ELBOW_ROOM);
    walk.run(units, { rocks });
    animate.run(units);
    strike.run(this.#melee, { seed: seed(1) });
    shoot.run(this.#archers);
    for (const spent of fly.run(this.missiles, { rocks, seed: seed(2) })) world.despawn(spent);
    for (const army of armies) army.muster();
    clock.step++;
  }
}
