import { Buffer, BufferUsage, Geometry, Mesh, Shader } from "pixi.js";
import type { Table } from "../../mod.ts";
import { Position, Spark } from "./rules.ts";

const vertex = `
  in float aX, aY, aHue, aHeat, aLife;
  uniform mat3 uProjectionMatrix, uWorldTransformMatrix, uTransformMatrix;
  uniform float uPixels;
  out vec3 vColor;

  void main() {
    vec3 cool = mix(vec3(0.05, 0.95, 0.75), vec3(0.2, 0.35, 1.0), smoothstep(0.1, 0.45, aHue));
    vec3 warm = mix(vec3(1.0, 0.15, 0.55), vec3(1.0, 0.6, 0.1), smoothstep(0.65, 0.9, aHue));
    vec3 color = mix(cool, warm, smoothstep(0.45, 0.65, aHue));
    vColor = mix(color, vec3(1.0, 0.95, 0.85), 0.6 * aHeat * aHeat) * clamp(aLife, 0.0, 1.0);
    gl_PointSize = uPixels;
    mat3 toScreen = uProjectionMatrix * uWorldTransformMatrix * uTransformMatrix;
    gl_Position = vec4((toScreen * vec3(aX, aY, 1.0)).xy, 0.0, 1.0);
  }`;

const fragment = `
  in vec3 vColor;

  void main() {
    float glow = 1.0 - smoothstep(0.05, 0.55, length(gl_PointCoord - 0.5));
    gl_FragColor = vec4(0.8 * glow * vColor, 0.0); // An alpha of 0 adds the light.
  }`;

/** Draws a table as one mesh of points, whose vertex buffers are the columns themselves. */
export class ColumnMesh {
  readonly mesh: Mesh<Geometry, Shader>;

  constructor() {
    const geometry = new Geometry({ attributes: {}, topology: "point-list" });
    for (const name of ["aX", "aY", "aHue", "aHeat", "aLife"]) {
      const usage = BufferUsage.VERTEX | BufferUsage.COPY_DST;
      const buffer = new Buffer({ data: new Float32Array(1), usage });
      geometry.addAttribute(name, { buffer, format: "float32" });
    }
    const resources = { dot: { uPixels: { value: 1, type: "f32" } } };
    this.mesh = new Mesh({
      geometry,
      shader: Shader.from({ gl: { vertex, fragment }, resources }),
    });
  }

  /** Points the buffers at a table. Render before the pass ends, while its columns are valid. */
  bind(table: Table, pixels: number): void {
    const { geometry, shader } = this.mesh;
    const { x, y } = table.get(Position), { hue, heat, life } = table.get(Spark);
    const columns = { aX: x, aY: y, aHue: hue, aHeat: heat, aLife: life };
    for (const [name, column] of Object.entries(columns)) {
      geometry.getBuffer(name).setDataWithSize(column, column.length, true);
    }
    shader!.resources.dot.uniforms.uPixels = pixels;
  }
}
