import { Geometry, GlProgram, Mesh, Shader } from "pixi.js";
import type { ChunkMesh } from "../../mod.ts";
import { ACROSS } from "./camera.ts";
import { SKY } from "./land.ts";

const vertex = `
  in vec3 aPosition, aNormal;
  in vec4 aValue;
  in float aOcclusion;
  uniform mat3 uProjectionMatrix, uWorldTransformMatrix, uTransformMatrix;
  out vec3 vColor, vInside;

  void main() {
    vec2 sheet = vec2(
      (aPosition.x - aPosition.y) * ${ACROSS},
      (aPosition.x + aPosition.y) / 2.0 - aPosition.z
    );
    vec3 point = uProjectionMatrix * uWorldTransformMatrix * uTransformMatrix * vec3(sheet, 1.0);
    gl_Position = vec4(point.xy, -aPosition.z / ${SKY + 8}.0, 1.0);
    float light = dot(abs(aNormal), vec3(0.64, 0.82, 1.02)) * (1.0 - 0.42 * aOcclusion);
    vColor = aValue.bgr * light; // The bytes of 0xRRGGBB, lowest first.
    vInside = aPosition - aNormal / 2.0;
  }`;

/** A face may span many voxels, so it is here that each gets a tint of its own. */
const grained = `
  in vec3 vColor, vInside;

  void main() {
    vec3 mixed = fract(floor(vInside) * vec3(0.1373, 0.2719, 0.4157));
    float tint = fract(dot(mixed, mixed.yzx + 7.3) * 43.7);
    float slope = dot(fract(vInside) - 0.5, vec3(0.025, 0.025, 0.08));
    gl_FragColor = vec4(vColor * (0.95 + 0.06 * tint + slope), 1.0);
  }`;

const plain = `
  in vec3 vColor;

  void main() {
    gl_FragColor = vec4(vColor, 1.0);
  }`;

const [GRAINED, PLAIN] = [grained, plain].map((fragment) =>
  new Shader({
    glProgram: GlProgram.from({ vertex, fragment, preferredFragmentPrecision: "highp" }),
  })
);

/** Draws the arrays of a `ChunkMesh` as they are, with a depth test in place of sorting. */
export class IsometricMesh {
  readonly mesh: Mesh<Geometry, Shader>;

  constructor(surface: "grained" | "plain") {
    this.mesh = new Mesh({
      geometry: new Geometry({
        attributes: {
          aPosition: { buffer: new Float32Array(3), format: "float32x3" },
          aNormal: { buffer: new Float32Array(3), format: "float32x3" },
          aValue: { buffer: new Uint32Array(1), format: "unorm8x4" },
          aOcclusion: { buffer: new Float32Array(1), format: "float32" },
        },
        indexBuffer: new Uint32Array(3),
      }),
      shader: surface === "grained" ? GRAINED : PLAIN,
    });
    this.mesh.state.depthTest = true;
    this.mesh.state.depthMask = true;
    this.mesh.state.blend = false;
    // With x to the right and y to the left the view is mirrored, so a face's winding is too.
    this.mesh.state.cullMode = "front";
  }

  /** Shows these faces in place of the old. Their arrays are read at the next render. */
  show(faces: ChunkMesh): void {
    const { geometry } = this.mesh, { vertexCount, indexCount } = faces;
    this.mesh.visible = indexCount > 0;
    if (indexCount === 0) return;
    geometry.getBuffer("aPosition").data = faces.positions.subarray(0, 3 * vertexCount);
    geometry.getBuffer("aNormal").data = faces.normals.subarray(0, 3 * vertexCount);
    geometry.getBuffer("aValue").data = faces.values.subarray(0, vertexCount);
    geometry.getBuffer("aOcclusion").data = faces.occlusion.subarray(0, vertexCount);
    geometry.indexBuffer.data = faces.indices.subarray(0, indexCount);
  }

  destroy(): void {
    const { geometry } = this.mesh;
    this.mesh.destroy();
    geometry.destroy(true);
  }
}
