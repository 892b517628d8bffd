import { Geometry, Mesh, Shader } from "pixi.js";
import { ACROSS } from "./camera.ts";
import { SKY } from "./land.ts";

const vertex = `
  in vec2 aPosition;
  in vec4 aLook;
  uniform mat3 uProjectionMatrix, uWorldTransformMatrix, uTransformMatrix;
  out vec3 vColor;

  void main() {
    vec3 point = uProjectionMatrix * uWorldTransformMatrix * uTransformMatrix * vec3(aPosition, 1.0);
    gl_Position = vec4(point.xy, -aLook.w / ${SKY + 8}.0, 1.0);
    vColor = aLook.rgb;
  }`;

const fragment = `
  in vec3 vColor;

  void main() {
    gl_FragColor = vec4(vColor, 1.0);
  }`;

/** The three sides of a box that face the eye: their corners, and how much light each corner gets. */
const SIDES = {
  x: { corners: [[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1]], light: [0.52, 0.52, 0.64, 0.64] },
  y: { corners: [[0, 1, 0], [1, 1, 0], [1, 1, 1], [0, 1, 1]], light: [0.68, 0.68, 0.82, 0.82] },
  z: { corners: [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], light: [0.97, 1, 1.03, 1] },
};

let shader: Shader | undefined;

/** A mesh of box faces, with a depth test in place of sorting. */
export class Faces {
  readonly mesh: Mesh<Geometry, Shader>;
  readonly #positions: number[] = [];
  /** Four to a corner: red, green, blue and height. */
  readonly #looks: number[] = [];
  readonly #indices: number[] = [];

  constructor() {
    this.mesh = new Mesh({
      geometry: new Geometry({
        attributes: {
          aPosition: { buffer: new Float32Array(2), format: "float32x2" },
          aLook: { buffer: new Float32Array(4), format: "float32x4" },
        },
        indexBuffer: new Uint32Array(3),
      }),
      shader: shader ??= Shader.from({ gl: { vertex, fragment } }),
    });
    this.mesh.state.depthTest = true;
  }

  /** Adds a side of the box that has its least corner at x, y and z. */
  add(
    side: "x" | "y" | "z",
    x: number,
    y: number,
    z: number,
    rgb: number,
    tint = 1,
    wide = 1,
    tall = 1,
  ): void {
    const { corners, light } = SIDES[side], first = this.#positions.length / 2;
    for (let n = 0; n < 4; n++) {
      const cx = x + corners[n][0] * wide,
        cy = y + corners[n][1] * wide,
        cz = z + corners[n][2] * tall;
      const scale = light[n] * tint / 255;
      this.#positions.push((cx - cy) * ACROSS, (cx + cy) / 2 - cz);
      this.#looks.push(
        (rgb >> 16 & 255) * scale,
        (rgb >> 8 & 255) * scale,
        (rgb & 255) * scale,
        cz,
      );
    }
    this.#indices.push(first, first + 1, first + 2, first, first + 2, first + 3);
  }

  addBox(x: number, y: number, z: number, rgb: number, wide: number, tall: number): void {
    for (const side of ["x", "y", "z"] as const) this.add(side, x, y, z, rgb, 1, wide, tall);
  }

  /** Shows the faces added since the last call, in place of the old. */
  show(): void {
    const { geometry } = this.mesh;
    this.mesh.visible = this.#indices.length > 0;
    if (!this.mesh.visible) return;
    geometry.getBuffer("aPosition").data = new Float32Array(this.#positions.splice(0));
    geometry.getBuffer("aLook").data = new Float32Array(this.#looks.splice(0));
    geometry.indexBuffer.data = new Uint32Array(this.#indices.splice(0));
  }

  destroy(): void {
    const { geometry } = this.mesh;
    this.mesh.destroy();
    geometry.destroy(true);
  }
}
