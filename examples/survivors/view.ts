import { type Application, Container } from "pixi.js";
import { ColumnLayer, EntityLayer } from "../../pixi.ts";
import type { Component } from "../../mod.ts";
import {
  Blade,
  Bullet,
  Enemy,
  Fleeting,
  Look,
  Nova,
  Pickup,
  Player,
  Position,
  Spark,
} from "./components.ts";
import type { Game } from "./game.ts";
import { createTextures, drawBlade, drawFloor, drawNova, drawPlayer, drawWalls } from "./shapes.ts";
import { LAST_STEP } from "./stage.ts";
import { NOVA_SECONDS } from "./weapons.ts";

/** Puts the game on the stage, and returns the function that moves the camera. */
export function createView(app: Application, game: Game): () => void {
  const { world, run } = game, { enemy, gem, glow } = createTextures(app.renderer);
  const all = (kind: Component) => world.query(kind, Position, Look);
  const looks = { position: Position, size: [Look, "size"], tint: [Look, "tint"] } as const;
  const bolts = { position: Position, size: 1.3, tint: 0xffe9a3, texture: glow };

  const lights = new Container({ blendMode: "add" });
  lights.addChild(
    new ColumnLayer(all(Spark), { ...looks, texture: glow }),
    new ColumnLayer(world.query(Bullet, Position), bolts),
  );
  app.stage.addChild(
    drawFloor(),
    new ColumnLayer(all(Pickup), { ...looks, texture: gem }),
    new ColumnLayer(all(Enemy), { ...looks, texture: enemy }),
    drawWalls(),
    lights,
    new EntityLayer(world.query(Nova, Position), {
      position: Position,
      create: drawNova,
      update(ring, entity) {
        const left = world.get(entity, Fleeting).left / NOVA_SECONDS;
        ring.scale.set(world.get(entity, Nova).radius * (1 - left ** 4));
        ring.alpha = left;
      },
    }),
    new EntityLayer(world.query(Blade, Position), {
      position: Position,
      create: drawBlade,
      update: (blade) => blade.rotation = run.steps / 4,
    }),
    new EntityLayer(world.query(Player, Position), {
      position: Position,
      create: drawPlayer,
      update: (body, entity) =>
        body.tint = world.get(entity, Player).hurt > 0.4 ? 0xff6060 : 0xffffff,
    }),
  );

  return () => {
    // The camera draws back as the horde grows.
    const { width, height } = app.screen, { x, y } = game.here;
    const zoom = Math.sqrt(width * height) / (36 + 34 * run.steps / LAST_STEP);
    app.stage.scale.set(zoom);
    app.stage.position.set(width / 2 - x * zoom, height / 2 - y * zoom);
  };
}
