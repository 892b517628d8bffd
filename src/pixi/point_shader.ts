import { Color, Shader, type Texture } from "pixi.js";

/**
 * Draws each point as a tinted square of a texture, or as a disc. Without a number, an attribute
 * gives the size or the tint. `resolution` gives the pixels to a unit of what is being drawn into.
 */
export function createPointShader(
  size: number | undefined,
  tint: number | undefined,
  texture: Texture | undefined,
  resolution: () => number,
): Shader {
  const vertex = `
    in float aX;
    in float aY;
    ${size === undefined ? "in float aSize;" : "uniform float uSize;"}
    ${tint === undefined ? "in vec4 aTint;" : "uniform vec3 uTint;"}
    uniform mat3 uProjectionMatrix, uWorldTransformMatrix, uTransformMatrix;
    uniform vec4 uWorldColorAlpha, uColor;
    uniform float uPixels;
    out vec4 vColor;
    out float vDown;

    void main() {
      mat3 toWorld = uWorldTransformMatrix * uTransformMatrix;
      vec3 place = uProjectionMatrix * toWorld * vec3(aX, aY, 1.0);
      float size = ${size === undefined ? "aSize" : "uSize"};
      gl_Position = vec4(place.xy, size > 0.0 ? 0.0 : 2.0, 1.0);
      gl_PointSize = size * length(toWorld[0].xy) * uPixels;
      vColor = vec4(${tint === undefined ? "aTint.bgr" : "uTint"}, 1.0) * uColor * uWorldColorAlpha;
      vDown = -sign(uProjectionMatrix[1].y);
    }`;
  const look = texture === undefined
    ? "(1.0 - smoothstep(0.42, 0.5, length(at - 0.5)))"
    : "texture(uTexture, uCorner + at.x * uAcross + at.y * uDown)";
  const fragment = `
    in vec4 vColor;
    in float vDown;
    ${
    texture === undefined
      ? ""
      : "uniform sampler2D uTexture;\nuniform vec2 uCorner, uAcross, uDown;"
  }

    void main() {
      vec2 at = 0.5 + (gl_PointCoord - 0.5) * vec2(1.0, vDown);
      gl_FragColor = vColor * ${look};
    }`;
  // Three corners, as a sprite sheet may hold a frame on its side.
  const { x0 = 0, y0 = 0, x1 = 1, y1 = 0, x3 = 0, y3 = 1 } = texture?.uvs ?? {};
  const point = {
    uPixels: { type: "f32", value: 1 },
    uSize: { type: "f32", value: size ?? 0 },
    uTint: { type: "vec3<f32>", value: new Color(tint).toRgbArray() },
    uCorner: { type: "vec2<f32>", value: [x0, y0] },
    uAcross: { type: "vec2<f32>", value: [x1 - x0, y1 - y0] },
    uDown: { type: "vec2<f32>", value: [x3 - x0, y3 - y0] },
  };
  const shader = Shader.from({
    gl: { vertex, fragment },
    resources: texture === undefined ? { point } : { point, uTexture: texture.source },
  });
  // Asked at each draw, as a filter has a target of its own, which Pixi's `uResolution` overstates.
  Object.defineProperty(shader.resources.point.uniforms, "uPixels", { get: resolution });
  return shader;
}
