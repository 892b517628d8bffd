import type { Texture, TextureSource } from "pixi.js";

/** One picture, as it is drawn at a size of 1 with its middle at the origin. */
export interface Picture {
  /** Its whole width and height, with any margin that an atlas has trimmed. */
  readonly width: number;
  readonly height: number;
  /** The part that has pixels: the x and y of its middle, its width and its height. */
  readonly part: readonly number[];
  /** Where the part's top left corner is in the atlas. */
  readonly corner: readonly number[];
  /** The part's top edge and left edge in the atlas, which may hold a frame on its side. */
  readonly edges: readonly number[];
}

const DISC: Picture = {
  width: 1,
  height: 1,
  part: [0, 0, 1, 1],
  corner: [0, 0],
  edges: [1, 0, 0, 1],
};

/** The pictures of a layer, measured once. */
export class Pictures {
  /** By frame. A layer of discs has one. */
  readonly list: readonly Picture[];
  /** A layer of discs has none. */
  readonly atlas: TextureSource | undefined;
  /** The longest diagonal of any picture. */
  readonly longest: number = 0;
  /** The longest diagonal of a picture that fills under an eighth of that diagonal's square. */
  readonly longestThin: number = 0;

  /** With `keepsWidths` a picture is as wide as its texture. Without, each is 1 wide. */
  constructor(textures: readonly Texture[], keepsWidths: boolean) {
    this.atlas = textures[0]?.source;
    this.list = textures.length === 0 ? [DISC] : textures.map((one) => measure(one, keepsWidths));
    for (const { part: [, , width, height] } of this.list) {
      const diagonal = Math.sqrt(width * width + height * height);
      this.longest = Math.max(this.longest, diagonal);
      if (8 * width * height < diagonal * diagonal) {
        this.longestThin = Math.max(this.longestThin, diagonal);
      }
    }
  }
}

function measure({ orig, trim, uvs }: Texture, keepsWidth: boolean): Picture {
  const scale = keepsWidth ? 1 : 1 / orig.width;
  const { x, y, width, height } = trim ?? { x: 0, y: 0, width: orig.width, height: orig.height };
  const middleX = x + (width - orig.width) / 2;
  const middleY = y + (height - orig.height) / 2;
  return {
    width: orig.width * scale,
    height: orig.height * scale,
    part: [middleX, middleY, width, height].map((length) => length * scale),
    corner: [uvs.x0, uvs.y0],
    edges: [uvs.x1 - uvs.x0, uvs.y1 - uvs.y0, uvs.x3 - uvs.x0, uvs.y3 - uvs.y0],
  };
}
