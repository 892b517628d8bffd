import { Container } from "pixi.js";
import { type Cell, CellMap, CellQueue, CHUNK_SIZE, type VoxelMap } from "../../mod.ts";
import { Faces } from "./faces.ts";
import { indexOf, scatter } from "./terrain.ts";

const LAST = CHUNK_SIZE - 1;

/** One mesh for each chunk, made again only when that chunk, or what covers it, has changed. */
export class LandView {
  readonly container: Container = new Container();
  drawn = 0;
  readonly #meshes = new CellMap<Faces>();
  /** For each chunk, which voxels are solid on its three far sides, where it covers a neighbour. */
  readonly #backs = new CellMap<string[]>();
  readonly #stale = new CellQueue<undefined>();

  constructor(private readonly voxels: VoxelMap) {}

  get waiting(): number {
    return this.#stale.size;
  }

  update(): void {
    for (let chunk: Cell | undefined; (chunk = this.voxels.takeChangedChunk());) {
      this.#markStale(chunk);
    }
    for (
      const deadline = performance.now() + 10;
      this.#stale.size > 0 && performance.now() < deadline;
    ) {
      this.#draw(this.#stale.shift()!);
    }
  }

  #markStale({ x, y, z }: Cell): void {
    const values = this.voxels.readChunk(x, y, z),
      backs = ["", "", ""],
      old = this.#backs.get(x, y, z);
    for (let a = 0; a < CHUNK_SIZE; a++) {
      for (let b = 0; b < CHUNK_SIZE; b++) {
        [indexOf(0, a, b), indexOf(a, 0, b), indexOf(a, b, 0)].forEach((i, axis) => {
          if (values[i] !== 0) backs[axis] += String.fromCharCode(a * CHUNK_SIZE + b);
        });
      }
    }
    if (backs.some((back) => back !== "")) this.#backs.set(x, y, z, backs);
    else this.#backs.delete(x, y, z);
    this.#stale.push(x, y, z, undefined);
    [[x - 1, y, z], [x, y - 1, z], [x, y, z - 1]].forEach(([i, j, k], axis) => {
      if (backs[axis] !== (old?.[axis] ?? "") && this.#meshes.has(i, j, k)) {
        this.#stale.push(i, j, k, undefined);
      }
    });
  }

  #draw(chunk: Cell): void {
    const { voxels } = this, values = voxels.readChunk(chunk.x, chunk.y, chunk.z);
    this.#meshes.get(chunk.x, chunk.y, chunk.z)?.destroy();
    this.#meshes.delete(chunk.x, chunk.y, chunk.z);
    if (values.every((value) => value === 0)) return;
    const faces = new Faces();
    for (let n = 0; n < values.length; n++) {
      if (values[n] === 0) continue;
      const i = n % CHUNK_SIZE, j = (n / CHUNK_SIZE | 0) % CHUNK_SIZE, k = n / CHUNK_SIZE ** 2 | 0;
      const x = chunk.x * CHUNK_SIZE + i,
        y = chunk.y * CHUNK_SIZE + j,
        z = chunk.z * CHUNK_SIZE + k;
      const tint = 0.96 + 0.06 * scatter(x + 31 * z, y);
      if (!(i < LAST ? values[indexOf(i + 1, j, k)] : voxels.get(x + 1, y, z))) {
        faces.add("x", x, y, z, values[n], tint);
      }
      if (!(j < LAST ? values[indexOf(i, j + 1, k)] : voxels.get(x, y + 1, z))) {
        faces.add("y", x, y, z, values[n], tint);
      }
      if (!(k < LAST ? values[indexOf(i, j, k + 1)] : voxels.get(x, y, z + 1))) {
        faces.add("z", x, y, z, values[n], tint);
      }
    }
    faces.show();
    this.container.addChild(faces.mesh);
    this.#meshes.set(chunk.x, chunk.y, chunk.z, faces);
    this.drawn++;
  }
}
