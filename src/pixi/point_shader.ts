import { Color, Shader, type Texture } from "pixi.js";

/** Draws each point as a tinted square of a texture, or as a disc. Without a number, an attribute gives the size or the tint. */
export function createPointShader(
  size: number | undefined,
  tint: number | undefined,
  texture: Texture | undefined,
): Shader {
  const vertex = `
    in float aX;
    in float aY;
    ${size === undefined ? "in float aSize;" : "uniform float uSize;"}
    ${tint === undefined ? "in vec4 aTint;" : "uniform vec3 uTint;"}
    uniform mat3 uProjectionMatrix, uWorldTransformMatrix, uTransformMatrix;
    uniform vec4 uWorldColorAlpha, uColor;
    uniform vec2 uResolution;
    out vec4 vColor;
    out float vDown;

    void main() {
      mat3 toScreen = uProjectionMatrix * uWorldTransformMatrix * uTransformMatrix;
      float size = ${size === undefined ? "aSize" : "uSize"};
      gl_Position = vec4((toScreen * vec3(aX, aY, 1.0)).xy, size > 0.0 ? 0.0 : 2.0, 1.0);
      gl_PointSize = size * length(toScreen[0].xy * uResolution) / 2.0;
      vColor = vec4(${tint === undefined ? "aTint.bgr" : "uTint"}, 1.0) * uColor * uWorldColorAlpha;
      vDown = -sign(uProjectionMatrix[1].y);
    }`;
  const look = texture === undefined
    ? "(1.0 - smoothstep(0.42, 0.5, length(at - 0.5)))"
    : "texture(uTexture, uFrame.xy + at * uFrame.zw)";
  const fragment = `
    in vec4 vColor;
    in float vDown;
    ${texture === undefined ? "" : "uniform sampler2D uTexture;\nuniform vec4 uFrame;"}

    void main() {
      vec2 at = 0.5 + (gl_PointCoord - 0.5) * vec2(1.0, vDown);
      gl_FragColor = vColor * ${look};
    }`;
  const { x0 = 0, y0 = 0, x2 = 1, y2 = 1 } = texture?.uvs ?? {};
  const point = {
    uSize: { type: "f32", value: size ?? 0 },
    uTint: { type: "vec3<f32>", value: new Color(tint).toRgbArray() },
    uFrame: { type: "vec4<f32>", value: [x0, y0, x2 - x0, y2 - y0] },
  };
  return Shader.from({
    gl: { vertex, fragment },
    resources: texture === undefined ? { point } : { point, uTexture: texture.source },
  });
}
