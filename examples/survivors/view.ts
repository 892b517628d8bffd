import { type Application, Container } from "pixi.js";
import { ColumnLayer, EntityLayer } from "../../pixi.ts";
import type { Component } from "../../mod.ts";
import {
  Blade,
  Brute,
  Bullet,
  Enemy,
  Fleeting,
  Look,
  Meteor,
  Nova,
  Pickup,
  Player,
  Position,
  Spark,
} from "./components.ts";
import type { Game } from "./game.ts";
import { createTextures, drawFloor, drawRing, drawWalls, spriteOf } from "./shapes.ts";
import { METEOR_RADIUS, METEOR_SECONDS } from "./meteors.ts";
import { LAST_STEP } from "./stage.ts";
import { NOVA_SECONDS } from "./weapons.ts";

/** Puts the game on the stage, and returns the function that moves the camera. */
export function createView(app: Application, game: Game): () => void {
  const { world, run } = game, { enemy, gem, glow, blade, player } = createTextures(app.renderer);
  const all = (kind: Component) => world.query(kind, Position, Look);
  const looks = { position: Position, size: [Look, "size"], tint: [Look, "tint"] } as const;
  const enemies = { ...looks, texture: enemy };
  const bolts = { position: Position, size: 1.3, tint: 0xffe9a3, texture: glow };

  const lights = new Container({ blendMode: "add" });
  lights.addChild(
    new ColumnLayer(all(Spark), { ...looks, texture: glow }),
    new ColumnLayer(world.query(Bullet, Position), bolts),
  );
  app.stage.addChild(
    drawFloor(),
    new ColumnLayer(all(Pickup), { ...looks, texture: gem }),
    new ColumnLayer(world.query({ all: [Enemy, Position, Look], none: [Brute] }), enemies),
    new ColumnLayer(all(Brute), enemies),
    drawWalls(),
    lights,
    new EntityLayer(world.query(Nova, Position), {
      position: Position,
      create: () => drawRing(0xa8e4ff, 0.14),
      update(ring, entity) {
        const left = world.get(entity, Fleeting).left / NOVA_SECONDS;
        ring.scale.set(world.get(entity, Nova).radius * (1 - left ** 4));
        ring.alpha = left;
      },
    }),
    new EntityLayer(world.query(Meteor, Position), {
      position: Position,
      create: () => new Container({ children: [drawRing(0xff4040, 0.2), drawRing(0xff7040, 0.5)] }),
      update(mark, entity) {
        mark.scale.set(METEOR_RADIUS);
        mark.children[1].scale.set(1 - world.get(entity, Meteor).left / METEOR_SECONDS);
      },
    }),
    new EntityLayer(world.query(Blade, Position), {
      position: Position,
      create: () => spriteOf(blade, 1.9),
      update: (sprite) => sprite.rotation = run.steps / 4,
    }),
    new EntityLayer(world.query(Player, Position), {
      position: Position,
      create: () => spriteOf(player, 3),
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
