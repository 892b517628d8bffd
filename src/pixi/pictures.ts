import type { Texture, TextureSource } from "pixi.js";

/** A point of a picture, from 0 to 1 each way. */
export interface Anchor {
  readonly x: number;
  readonly y: number;
}

/** One picture, as it is drawn at a size of 1 with its anchor at the origin. */
export interface Picture {
  /** Its middle and its whole width and height, with any margin that an atlas has trimmed. */
  readonly middleX: number;
  readonly middleY: number;
  readonly width: number;
  readonly height: number;
  /** The part that has pixels: the x and y of its middle, its width and its height. */
  readonly part: readonly number[];
  /** Where the part's top left corner is in the atlas. */
  readonly corner: readonly number[];
  /** The part's top edge and left edge in the atlas, which may hold a frame on its side. */
  readonly edges: readonly number[];
}

/** The pictures of a layer, measured once. */
export class Pictures {
  /** By frame. A layer of discs has one. */
  readonly list: readonly Picture[];
  /** A layer of discs has none. */
  readonly atlas: TextureSource | undefined;
  /** Whether a turn shows, which it does not for a disc that turns round its middle. */
  readonly turns: boolean;
  /** The longest diagonal of any picture. */
  readonly longest: number = 0;
  /** The longest diagonal of a picture that fills under an eighth of that diagonal's square. */
  readonly longestThin: number = 0;

  /** With `keepsWidths` a picture is as wide as its texture. Without, each is 1 wide. */
  constructor(textures: readonly Texture[], keepsWidths: boolean, anchor: Anchor) {
    this.atlas = textures[0]?.source;
    this.turns = this.atlas !== undefined || anchor.x !== 0.5 || anchor.y !== 0.5;
    this.list = textures.length === 0
      ? [disc(anchor)]
      : textures.map((one) => measure(one, keepsWidths, anchor));
    for (const { part: [, , width, height] } of this.list) {
      const diagonal = Math.sqrt(width * width + height * height);
      this.longest = Math.max(this.longest, diagonal);
      if (8 * width * height < diagonal * diagonal) {
        this.longestThin = Math.max(this.longestThin, diagonal);
      }
    }
  }
}

function disc(anchor: Anchor): Picture {
  const middleX = 0.5 - anchor.x;
  const middleY = 0.5 - anchor.y;
  const part = [middleX, middleY, 1, 1];
  return { middleX, middleY, width: 1, height: 1, part, corner: [0, 0], edges: [1, 0, 0, 1] };
}

function measure({ orig, trim, uvs }: Texture, keepsWidth: boolean, anchor: Anchor): Picture {
  const scale = keepsWidth ? 1 : 1 / orig.width;
  const { x, y, width, height } = trim ?? { x: 0, y: 0, width: orig.width, height: orig.height };
  const partX = x + width / 2 - anchor.x * orig.width;
  const partY = y + height / 2 - anchor.y * orig.height;
  return {
    middleX: (0.5 - anchor.x) * orig.width * scale,
    middleY: (0.5 - anchor.y) * orig.height * scale,
    width: orig.width * scale,
    height: orig.height * scale,
    part: [partX, partY, width, height].map((length) => length * scale),
    corner: [uvs.x0, uvs.y0],
    edges: [uvs.x1 - uvs.x0, uvs.y1 - uvs.y0, uvs.x3 - uvs.x0, uvs.y3 - uvs.y0],
  };
}
