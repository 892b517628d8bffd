import { type Application, Container, Graphics } from "pixi.js";
import type { Entity } from "../../mod.ts";
import type { Camera } from "../page/camera.ts";
import { ColumnMesh } from "./column_mesh.ts";
import { GridOverlay } from "./grid_overlay.ts";
import { Position } from "./rules.ts";
import type { Swarm } from "./swarm.ts";
import { blocks, HEIGHT, TILE, WIDTH } from "./walls.ts";

/** Everything on the canvas. */
export class View {
  readonly overlay: GridOverlay = new GridOverlay();
  readonly #field = new Container();
  readonly #entities = new ColumnMesh();
  readonly #walls = new Graphics();
  readonly #marker = new Graphics().circle(0, 0, 11).stroke({ width: 2, color: 0xffffff });

  constructor(private readonly app: Application, private readonly swarm: Swarm) {
    this.#field.addChild(this.#entities.mesh, this.overlay.graphics, this.#walls, this.#marker);
    app.stage.addChild(this.#field);
  }

  draw(camera: Camera, followed: Entity, showGrid: boolean): void {
    const { app, swarm } = this, { width, height } = app.screen, zoom = camera.scale;
    const min = camera.locate({ x: 0, y: 0 }), max = camera.locate({ x: width, y: height });
    this.#field.scale.set(zoom);
    this.#field.position.set(-min.x * zoom, -min.y * zoom);

    if (swarm.walls.changed) this.#drawWalls();
    this.overlay.graphics.visible = showGrid;
    if (showGrid) this.overlay.draw(swarm.grid, min, max, zoom);
    this.#marker.scale.set(Math.max(1 / zoom, swarm.radius / 4));
    const position = swarm.world.tryGet(followed, Position);
    this.#marker.visible = position !== undefined;
    if (position !== undefined) this.#marker.position.copyFrom(position);

    // The whole swarm has the same components, so this is one table and one draw call.
    swarm.all.forEachTable((table) => {
      this.#entities.bind(table, 5.2 * swarm.radius * zoom * app.renderer.resolution);
      app.render();
    });
  }

  #drawWalls(): void {
    const { walls } = this.swarm, graphics = this.#walls.clear();
    for (let x = 0; x < WIDTH; x += TILE) {
      for (let y = 0; y < HEIGHT; y += TILE) {
        if (blocks(walls.tiles, x + 1, y + 1)) graphics.rect(x, y, TILE, TILE);
      }
    }
    graphics.fill(0xe4e9f5);
    walls.changed = false;
  }
}
