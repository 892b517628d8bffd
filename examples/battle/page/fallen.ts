import { component, type Entity, Registry } from "../../../mod.ts";
import { ColumnLayer } from "../../../pixi.ts";
import type { Battle } from "../battle.ts";
import { Look, Position } from "../components.ts";
import { type Colours, fallen } from "./shapes.ts";

const MOST = 8000;
const Body = component("Body", { x: "f32", y: "f32", rotation: "f32", side: "u8" });

/** Shows the latest of the dead. They are in a second registry, where they take no handle of the battle's. */
export function layerOfFallen(
  battle: Battle,
  sides: readonly Colours[],
  size: number,
): ColumnLayer {
  const local = new Registry();
  const bodies: Entity[] = [];
  let next = 0;
  battle.armies.forEach(({ units }, side) =>
    units.onExit((unit) => {
      const { rotation } = battle.world.get(unit, Look);
      const body = { ...battle.world.get(unit, Position), rotation: rotation + 2 + unit % 3, side };
      bodies[next] ??= local.spawn(Body);
      local.set(bodies[next], Body, body);
      next = (next + 1) % MOST;
    })
  );
  return new ColumnLayer(local.query(Body), {
    position: Body,
    size,
    rotation: [Body, "rotation"],
    textures: fallen(sides),
    frame: [Body, "side"],
  });
}
