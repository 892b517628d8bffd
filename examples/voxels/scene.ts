import type { Application } from "pixi.js";
import type { VoxelHit } from "../../mod.ts";
import { Boxes } from "./boxes.ts";
import type { Camera } from "./camera.ts";
import { Called, type Creatures, HALF_WIDTH, Position, TALL } from "./creatures.ts";
import { IsometricMesh } from "./isometric_mesh.ts";
import type { Land } from "./land.ts";
import { LandView } from "./land_view.ts";

const COATS = [0xfff4e0, 0xffd9a8, 0xf7b6c8, 0xd9c8ff];

/** Everything on the canvas. */
export class Scene {
  readonly landView: LandView;
  /** What is made anew each frame: the creatures and the pointer's mark. */
  readonly #boxes = new Boxes();
  readonly #moving = new IsometricMesh("plain");

  constructor(
    private readonly app: Application,
    private readonly land: Land,
    private readonly creatures: Creatures,
  ) {
    this.landView = new LandView(land.voxels);
    app.stage.addChild(this.landView.container, this.#moving.mesh);
  }

  draw({ scale, origin }: Camera, hover: VoxelHit | undefined): void {
    const { app, land } = this, boxes = this.#boxes;
    this.landView.update();
    boxes.reset(this.creatures.world.size + 1);
    this.creatures.world.query(Position).forEachTable((table) => {
      const { x, y, z } = table.get(Position), called = table.has(Called);
      for (let i = 0; i < table.length; i++) {
        if (!land.isLoaded(x[i], y[i])) continue;
        const coat = called ? 0xff5030 : COATS[table.entities[i] % COATS.length];
        boxes.add(x[i] - HALF_WIDTH, y[i] - HALF_WIDTH, z[i], coat, 2 * HALF_WIDTH, TALL);
      }
    });
    if (hover) boxes.add(hover.cell.x, hover.cell.y, hover.cell.z, 0xffffff, 1.03, 1.03);
    this.#moving.show(boxes.faces);
    app.stage.scale.copyFrom(scale);
    app.stage.position.copyFrom(origin);
    app.render();
  }
}
