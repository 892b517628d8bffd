/**
 * A row is drawn as one of two shapes, which give the same pixels. A quad is the plain way. A point is
 * a square of whole pixels around the picture, each of which works out where in the picture it lies.
 * Points cost a quarter of the vertices, and instanced quads are far slower where WebGL runs in
 * software, but a GPU caps the size of a point.
 *
 * Both work in the pixels of the viewport. `at` is a place in a picture's part, from 0 to 1 each way.
 *
 * @module
 */

import type { Look } from "./column_look.ts";
import type { Picture } from "./pictures.ts";
import { BufferImageSource, Color, GlProgram, Matrix, Shader, UniformGroup } from "pixi.js";

export type Shape = "points" | "quads";

/** The uniforms that change from one draw to the next. */
export interface DrawUniforms {
  /** From the layer's units to the viewport's pixels. */
  readonly uToPixels: Matrix;
  readonly uViewport: Float32Array;
  /** The tint and alpha of the layer and its ancestors, premultiplied. */
  readonly uShade: Float32Array;
  uBetween: number;
}

/** The pictures in each row of the texture that describes them. Each takes three texels. */
const PER_ROW = 256;

const VERTEX = `
  in float aX, aY;
  uniform mat3 uToPixels;
  uniform vec2 uViewport;
  uniform vec4 uShade;
  out vec4 vColor;

  #ifdef HAS_aFromX
    in float aFromX, aFromY;
    uniform float uBetween;
    #define PLACE mix(vec2(aFromX, aFromY), vec2(aX, aY), uBetween)
  #else
    #define PLACE vec2(aX, aY)
  #endif
  #ifdef HAS_aSize
    in float aSize;
    #define SIZE aSize
  #else
    uniform float uSize;
    #define SIZE uSize
  #endif
  #ifdef HAS_aRotation
    in float aRotation;
    // A GPU's sine is only accurate near zero.
    #define ANGLE (mod(aRotation + 3.14159265, 6.28318531) - 3.14159265)
    #define TURN vec2(cos(ANGLE), sin(ANGLE))
  #else
    uniform vec2 uTurn;
    #define TURN uTurn
  #endif
  #ifdef HAS_aTint
    in vec4 aTint;
    #define TINT aTint.bgr
  #else
    uniform vec3 uTint;
    #define TINT uTint
  #endif
  #ifdef HAS_aAlpha
    in float aAlpha;
    // NaN fails the comparison, and so is clear.
    #define ALPHA (aAlpha > 0.0 ? min(aAlpha, 1.0) : 0.0)
  #else
    uniform float uAlpha;
    #define ALPHA uAlpha
  #endif
  #ifdef HAS_aFrame
    in float aFrame;
    uniform highp sampler2D uPictures;
    uniform vec3 uPicturesSize;
    #define KNOWN (aFrame >= 0.0 && aFrame < uPicturesSize.z)
    vec4 texel(float index) {
      float row = floor(aFrame / ${PER_ROW}.0);
      vec2 place = vec2(3.0 * (aFrame - ${PER_ROW}.0 * row) + index, row);
      return texture2D(uPictures, (place + 0.5) / uPicturesSize.xy);
    }
    #define PART texel(0.0)
    #define CORNER texel(1.0).xy
    #define EDGES texel(2.0)
  #else
    uniform vec4 uPart, uEdges;
    uniform vec2 uCorner;
    #define KNOWN true
    #define PART uPart
    #define CORNER uCorner
    #define EDGES uEdges
  #endif

  #ifdef TEXTURED
    out vec2 vCorner;
    out vec4 vEdges;
  #endif
  out vec2 vAt;
  #ifdef POINTS
    out vec4 vSteps;
  #else
    in vec2 aCorner;
  #endif

  void main() {
    mat2 layer = mat2(uToPixels[0].xy, uToPixels[1].xy);
    vec2 place = (uToPixels * vec3(PLACE, 1.0)).xy;
    bool shown = SIZE > 0.0 && KNOWN;
    vec4 part = PART;
    // A picture stays a pixel long however far away it is, so that a distant crowd does not vanish.
    float onePixel = inversesqrt(max(dot(layer[0], layer[0]), dot(layer[1], layer[1])));
    float size = max(SIZE, onePixel / max(part.z, part.w));
    #ifdef TURNS
      vec2 turn = TURN * size;
      mat2 toPixels = layer * mat2(turn.x, turn.y, -turn.y, turn.x);
      vec2 middle = place + toPixels * part.xy;
      vec2 across = toPixels[0] * part.z;
      vec2 down = toPixels[1] * part.w;
    #else
      vec2 middle = place;
      vec2 across = layer[0] * size;
      vec2 down = layer[1] * size;
    #endif
    #ifdef TEXTURED
      vCorner = CORNER;
      vEdges = EDGES;
    #endif
    vColor = vec4(TINT, 1.0) * uShade * ALPHA;

    #ifdef POINTS
      // The nudge settles a pixel that is exactly on an edge, as a rasterizer does.
      middle -= 1.0 / 512.0;
      vec2 reach = 0.5 * (abs(across) + abs(down));
      vec2 low = max(ceil(middle - reach - 0.5), 0.0);
      vec2 span = min(ceil(middle + reach - 0.5), uViewport) - low;
      float side = max(span.x, span.y);
      // Some GPUs drop a point whose centre is off the screen, so it is kept on.
      low = min(low, floor(uViewport - 0.5 * side - 0.25));
      float area = across.x * down.y - across.y * down.x;
      mat2 toPart = mat2(down.y, -across.y, -down.x, across.x) / area;
      vAt = toPart * (low + vec2(0.0, side) - middle) + 0.5;
      vSteps = vec4(toPart[0], -toPart[1]) * side;
      shown = shown && span.x > 0.0 && span.y > 0.0 && area != 0.0;
      vec2 pixel = low + 0.5 * side;
      gl_PointSize = shown ? side : 1.0;
    #else
      vAt = aCorner;
      vec2 pixel = middle + (aCorner.x - 0.5) * across + (aCorner.y - 0.5) * down;
    #endif
    // A sum that is not finite fails this comparison.
    shown = shown && abs(middle.x) + abs(middle.y) + abs(across.x) < 1e30;
    gl_Position = shown ? vec4(2.0 * pixel / uViewport - 1.0, 0.0, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
  }`;

const FRAGMENT = `
  in vec4 vColor;
  in vec2 vAt;
  #ifdef POINTS
    in vec4 vSteps;
  #endif
  #ifdef TEXTURED
    in vec2 vCorner;
    in vec4 vEdges;
    uniform sampler2D uAtlas;
  #endif

  void main() {
    vec2 at = vAt;
    #ifdef POINTS
      at += gl_PointCoord.x * vSteps.xy + gl_PointCoord.y * vSteps.zw;
    #endif
    #ifdef TEXTURED
      gl_FragColor = vColor * texture(uAtlas, vCorner + at.x * vEdges.xy + at.y * vEdges.zw);
      #ifdef POINTS
        if (max(abs(at.x - 0.5), abs(at.y - 0.5)) > 0.5) discard;
      #endif
    #else
      gl_FragColor = vColor * (1.0 - smoothstep(0.42, 0.5, length(at - 0.5)));
    #endif
  }`;

/** The shaders of one layer, which share their uniforms. */
export class ColumnShaders {
  readonly uniforms: DrawUniforms;
  readonly #defines: string[];
  readonly #resources: Record<string, unknown>;
  readonly #pictures: BufferImageSource | undefined;
  readonly #shapes: Partial<Record<Shape, Shader>> = {};

  constructor({ fields, size, rotation, tint, alpha, pictures: { list, atlas, turns } }: Look) {
    this.#defines = fields.map(({ attribute }) => `HAS_${attribute}`);
    if (atlas !== undefined) this.#defines.push("TEXTURED");
    if (turns) this.#defines.push("TURNS");
    if (this.#defines.includes("HAS_aFrame")) this.#pictures = describe(list);
    const { width = 0, height = 0 } = this.#pictures ?? {};
    const group = new UniformGroup({
      uToPixels: { type: "mat3x3<f32>", value: new Matrix() },
      uViewport: { type: "vec2<f32>", value: new Float32Array(2) },
      uShade: { type: "vec4<f32>", value: new Float32Array(4) },
      uBetween: { type: "f32", value: 1 },
      uSize: { type: "f32", value: size },
      uTurn: { type: "vec2<f32>", value: [Math.cos(rotation), Math.sin(rotation)] },
      uTint: { type: "vec3<f32>", value: new Color(tint).toRgbArray() },
      uAlpha: { type: "f32", value: alpha },
      uPart: { type: "vec4<f32>", value: list[0].part },
      uCorner: { type: "vec2<f32>", value: list[0].corner },
      uEdges: { type: "vec4<f32>", value: list[0].edges },
      uPicturesSize: { type: "vec3<f32>", value: [width, height, list.length] },
    });
    this.uniforms = group.uniforms;
    this.#resources = { group };
    if (atlas !== undefined) this.#resources.uAtlas = atlas;
    if (this.#pictures !== undefined) this.#resources.uPictures = this.#pictures;
  }

  for(shape: Shape): Shader {
    return this.#shapes[shape] ??= this.#create(shape);
  }

  destroy(): void {
    for (const shader of Object.values(this.#shapes)) shader.destroy();
    this.#pictures?.destroy();
  }

  #create(shape: Shape): Shader {
    const head = [...this.#defines, shape.toUpperCase()].map((name) => `#define ${name}\n`).join(
      "",
    );
    const glProgram = GlProgram.from({
      vertex: head + VERTEX,
      fragment: head + FRAGMENT,
      preferredFragmentPrecision: "highp",
    });
    return new Shader({ glProgram, resources: this.#resources });
  }
}

/** The pictures' numbers as a texture, since an atlas may have more frames than uniforms can hold. */
function describe(pictures: readonly Picture[]): BufferImageSource {
  const width = 3 * PER_ROW;
  const height = Math.ceil(pictures.length / PER_ROW);
  const resource = new Float32Array(4 * width * height);
  pictures.forEach(({ part, corner, edges }, frame) => {
    resource.set([...part, ...corner, 0, 0, ...edges], 12 * frame);
  });
  return new BufferImageSource({
    resource,
    width,
    height,
    scaleMode: "nearest",
    alphaMode: "no-premultiply-alpha",
  });
}
