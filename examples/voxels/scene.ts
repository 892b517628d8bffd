import type { Application } from "pixi.js";
import type { VoxelHit } from "../../mod.ts";
import type { Camera } from "./camera.ts";
import { type Creatures, HALF_WIDTH, Position, Route, TALL } from "./creatures.ts";
import { Faces } from "./faces.ts";
import type { Land } from "./land.ts";
import { LandView } from "./land_view.ts";

const COATS = [0xfff4e0, 0xffd9a8, 0xf7b6c8, 0xd9c8ff];

/** Everything on the canvas. */
export class Scene {
  readonly landView: LandView;
  /** What is made anew each frame: the creatures and the pointer's mark. */
  readonly #moving = new Faces();

  constructor(
    private readonly app: Application,
    private readonly land: Land,
    private readonly creatures: Creatures,
  ) {
    this.landView = new LandView(land.voxels);
    app.stage.addChild(this.landView.container, this.#moving.mesh);
  }

  draw({ u, v, zoom }: Camera, hover: VoxelHit | undefined): void {
    const { app, land } = this, faces = this.#moving;
    this.landView.update();
    this.creatures.world.query(Position).forEachTable((table) => {
      const { x, y, z } = table.get(Position), called = table.has(Route);
      for (let i = 0; i < table.length; i++) {
        if (!land.isLoaded(x[i], y[i])) continue;
        const coat = called ? 0xff5030 : COATS[table.entities[i] % COATS.length];
        faces.addBox(x[i] - HALF_WIDTH, y[i] - HALF_WIDTH, z[i], coat, 2 * HALF_WIDTH, TALL);
      }
    });
    if (hover) faces.addBox(hover.cell.x, hover.cell.y, hover.cell.z, 0xffffff, 1.03, 1.03);
    faces.show();
    app.stage.scale.set(zoom);
    app.stage.position.set(app.screen.width / 2 - u * zoom, app.screen.height / 2 - v * zoom);
    app.render();
  }
}
