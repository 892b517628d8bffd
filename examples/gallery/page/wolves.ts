import type { Part, Query, Registry } from "../../../mod.ts";
import { ColumnLayer } from "../../../pixi.ts";
import type { Bodies } from "../plain/columns.ts";
import { PlainWolves } from "../plain/wolves.ts";
import {
  FRIGHT,
  Look,
  Position,
  Sheep,
  SHEEP_LOOK,
  Velocity,
  Wolf,
  WOLF_LOOK,
  Wolves,
} from "../wolves.ts";
import { animals } from "./animals.ts";
import type { Exhibit } from "./exhibit.ts";
import { colourOf } from "./screen.ts";

const TEXTURES = animals();

export const WOLVES: Exhibit = {
  about:
    "Wolves hunt, claim a sheep, breed and starve, in a world that wraps. Press to scare the sheep.",
  unit: "Sheep at first",
  sizes: [250, 500, 1000, 20_000, 100_000],
  start(size, isPlain, dice) {
    const field = new Wolves(size, dice);
    const { world, sheep, wolves } = field;
    const plain = isPlain ? new PlainWolves(field, dice) : undefined;
    const game = plain ?? field;
    return {
      side: field.side,
      layer: new ColumnLayer(world.query(Position, Look), {
        position: Position,
        anchor: { x: 0.5, y: 1 },
        order: [Position, "y"],
        size: 4,
        textures: TEXTURES,
        frame: [Look, "frame"],
      }),
      step: () => game.step(),
      touch(at) {
        game.frightX = at?.x ?? Infinity;
        game.frightY = at?.y ?? Infinity;
      },
      draw(screen) {
        if (plain !== undefined) {
          mirror(plain.sheep.bodies, world, sheep, [Sheep, SHEEP_LOOK]);
          mirror(plain.wolves.bodies, world, wolves, [Wolf, WOLF_LOOK]);
        }
        screen.pixels.fill(colourOf(0x1f4a2c));
        if (game.frightX < Infinity) {
          screen.ring(game.frightX, game.frightY, FRIGHT * field.side, colourOf(0xfacc15));
        }
        const count = ({ size }: Query): string => size.toLocaleString("en");
        return `${count(sheep)} sheep and ${count(wolves)} wolves`;
      },
    };
  },
};

/** A layer draws entities, so a herd of the plain loop is copied into the idle world's one table for it. */
function mirror({ x, y }: Bodies, world: Registry, herd: Query, kind: readonly Part[]): void {
  while (herd.size > x.length) world.despawn(herd.first()!);
  world.spawnMany(x.length - herd.size, Position, Velocity, ...kind);
  herd.forEachTable((table) => {
    table.get(Position).x.set(x);
    table.get(Position).y.set(y);
  });
}
