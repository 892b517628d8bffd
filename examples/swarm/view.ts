import { type Application, Container, Graphics } from "pixi.js";
import type { Entity, Point } from "../../mod.ts";
import { ColumnMesh } from "./column_mesh.ts";
import { Position } from "./rules.ts";
import type { Swarm } from "./swarm.ts";
import { blocks, HEIGHT, TILE, WIDTH } from "./walls.ts";

/** Everything on the canvas. */
export class View {
  readonly #field = new Container();
  readonly #entities = new ColumnMesh();
  readonly #walls = new Graphics();
  readonly #overlay = new Graphics();
  readonly #marker = new Graphics().circle(0, 0, 16).stroke({ width: 3, color: 0xffffff });
  #overlayCellSize = 0;

  constructor(private readonly app: Application, private readonly swarm: Swarm) {
    this.#field.addChild(this.#entities.mesh, this.#overlay, this.#walls, this.#marker);
    app.stage.addChild(this.#field);
  }

  /** Where in the world a pointer event is. */
  locate(event: PointerEvent): Point {
    return this.#field.toLocal({ x: event.offsetX, y: event.offsetY });
  }

  draw(followed: Entity, showGrid: boolean): void {
    const { app, swarm } = this, { width, height } = app.screen;
    const zoom = Math.min(width / WIDTH, height / HEIGHT);
    this.#field.scale.set(zoom);
    this.#field.position.set((width - zoom * WIDTH) / 2, (height - zoom * HEIGHT) / 2);

    if (swarm.walls.changed) this.#drawWalls();
    this.#overlay.visible = showGrid;
    if (showGrid && this.#overlayCellSize !== swarm.grid.cellSize) this.#drawOverlay();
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

  #drawOverlay(): void {
    const size = this.#overlayCellSize = this.swarm.grid.cellSize, lines = this.#overlay.clear();
    for (let x = 0; x <= WIDTH; x += size) lines.moveTo(x, 0).lineTo(x, HEIGHT);
    for (let y = 0; y <= HEIGHT; y += size) lines.moveTo(0, y).lineTo(WIDTH, y);
    lines.stroke({ color: 0xffffff, alpha: 0.22, pixelLine: true });
  }
}
