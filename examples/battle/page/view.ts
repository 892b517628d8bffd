import { type Application, Graphics } from "pixi.js";
import { kernel, vec } from "../../../mod.ts";
import { ColumnLayer } from "../../../pixi.ts";
import type { Camera } from "../../page/camera.ts";
import type { Battle } from "../battle.ts";
import { Archer, Look, Melee, Position, Previous } from "../components.ts";
import { type Controls, Selected } from "./controls.ts";
import { layerOfFallen } from "./fallen.ts";
import { drawGround } from "./ground.ts";
import { archer, arrow, type Colours, ring, soldier } from "./shapes.ts";

const SIDES: readonly Colours[] = [["#e5412d", "#ffa285"], ["#2f7ff0", "#9fd0ff"]];
/** The width of a unit's picture, in units of the field. */
const SIZE = 3.4;
/** The steps for which the place of an order stays marked. */
const MARKED = 90;

const placeRings = kernel(
  { p: Position, was: Previous, ring: Selected },
  { between: "f32" },
  ({ p, was, ring }, { between }) => vec(was).lerp(p, between).storeIn(ring),
);

/** Draws a battle. No unit has a display object: each layer reads the columns of a query. */
export class View {
  readonly #moving: ColumnLayer[];
  readonly #marks = new Graphics();

  constructor(private readonly app: Application, private readonly battle: Battle) {
    const { world, armies, missiles, land } = battle;
    const posed = { position: Position, previous: Previous, rotation: [Look, "rotation"] } as const;
    const animated = { ...posed, size: SIZE, frame: [Look, "frame"] } as const;
    this.#moving = armies.flatMap(({ colour }, side) => [
      new ColumnLayer(world.query(Position, Previous, Look, Melee, colour), {
        ...animated,
        textures: soldier(SIDES[side]),
      }),
      new ColumnLayer(world.query(Position, Previous, Look, Archer, colour), {
        ...animated,
        textures: archer(SIDES[side]),
      }),
    ]);
    this.#moving.push(new ColumnLayer(missiles, { ...posed, size: 2.6, texture: arrow() }));
    app.stage.addChild(
      drawGround(land),
      layerOfFallen(battle, SIDES, SIZE),
      new ColumnLayer(world.query(Selected), { position: Selected, size: 2.9, texture: ring() }),
      ...this.#moving,
      this.#marks,
    );
  }

  /** `between` is how far the present is from the last step but one to the last. */
  draw(camera: Camera, { box }: Controls, between: number): void {
    const { app, battle: { world, log, clock } } = this;
    const { scale } = camera;
    const corner = camera.locate({ x: 0, y: 0 });
    app.stage.scale.set(scale);
    app.stage.position.set(-corner.x * scale, -corner.y * scale);
    for (const layer of this.#moving) layer.between = between;
    placeRings.run(world.query(Position, Previous, Selected), { between });

    const line = { color: 0xffe680, width: 2 / scale };
    const last = log.at(-1);
    this.#marks.clear();
    if (box !== undefined) {
      const { from, to } = box;
      this.#marks.poly([from.x, from.y, to.x, from.y, to.x, to.y, from.x, to.y])
        .fill({ color: line.color, alpha: 0.12 })
        .stroke(line);
    }
    if (last !== undefined && clock.step < last.step + MARKED) {
      const left = 1 - (clock.step - last.step) / MARKED;
      this.#marks.circle(last.order.x, last.order.y, (4 + 18 * left) / scale).stroke(line);
    }
    app.render();
  }
}
