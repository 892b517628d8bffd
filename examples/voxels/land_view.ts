import { Container } from "pixi.js";
import { type Cell, CellMap, CellQueue, meshChunk, type VoxelMap } from "../../mod.ts";
import { IsometricMesh } from "./isometric_mesh.ts";

/** One mesh for each chunk, made again only when that chunk, or a voxel beside it, has changed. */
export class LandView {
  readonly container: Container = new Container();
  drawn = 0;
  readonly #meshes = new CellMap<IsometricMesh>();
  readonly #stale = new CellQueue<undefined>();

  constructor(private readonly voxels: VoxelMap) {}

  get waiting(): number {
    return this.#stale.size;
  }

  update(): void {
    for (let chunk; (chunk = this.voxels.takeChangedChunk({ borders: true }));) {
      this.#stale.push(chunk.x, chunk.y, chunk.z, undefined);
    }
    const deadline = performance.now() + 10;
    while (this.#stale.size > 0 && performance.now() < deadline) this.#draw(this.#stale.shift()!);
  }

  #draw({ x, y, z }: Cell): void {
    this.#meshes.get(x, y, z)?.destroy();
    this.#meshes.delete(x, y, z);
    const faces = meshChunk(this.voxels, x, y, z, { occlusion: true });
    if (faces.indexCount === 0) return;
    const view = new IsometricMesh("grained");
    view.show(faces);
    this.container.addChild(view.mesh);
    this.#meshes.set(x, y, z, view);
    this.drawn++;
  }
}
