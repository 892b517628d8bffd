import { Rectangle, Texture } from "pixi.js";

/** The side of a picture, in pixels. An animal's feet are on the middle of its lower edge. */
const SIDE = 64;

/** The parts of a picture from back to front, each as a colour and an SVG path. */
type Parts = readonly (readonly [string, string])[];

function oval(x: number, y: number, across: number, down = across): string {
  const half = `a${across} ${down} 0 0 0`;
  return `M${x - across} ${y}${half} ${2 * across} 0${half} ${-2 * across} 0z`;
}

const TUFTS = [[19, 43], [23, 35], [32, 33], [40, 37], [39, 46], [29, 47], [21, 47]];
const fleece = (radius: number): string => TUFTS.map(([x, y]) => oval(x, y, radius)).join("");

const SHEEP: Parts = [
  ["#3b3430", "M20 50h4v13h-4zM36 50h4v13h-4z"],
  ["#8f9686", fleece(9.5)],
  ["#f6f4ea", fleece(8)],
  ["#3b3430", oval(49, 37, 7, 6) + oval(42, 33, 4, 2.5)],
  ["#f6f4ea", oval(47, 30.5, 4, 3) + oval(51, 36, 1.3)],
];

const WOLF: Parts = [
  ["#7a2f1c", "M20 44h5l1 19h-4zM36 44h5l-1 19h-4zM50 22l3-11 3 12z"],
  ["#d9532b", "M16 32Q4 32 2 50Q12 47 17 39z"],
  [
    "#d9532b",
    "M13 36Q14 28 26 29L39 26L43 20L46 9L51 20L55 23L62 27L61 32L51 35L47 46L48 63h-5L40 48L23 46L17 54L18 63h-5L12 51z",
  ],
  ["#f2c9a5", "M61 30L61 32L51 35L47 46L43 44L47 31z"],
  ["#14161c", oval(61, 27.5, 2)],
  ["#fde047", oval(51, 25, 2)],
];

/** A sheep and a wolf, from one atlas, in the order of the names of `Look.frame`. */
export function animals(): Texture[] {
  const canvas = new OffscreenCanvas(2 * SIDE, SIDE);
  const context = canvas.getContext("2d")!;
  for (const parts of [SHEEP, WOLF]) {
    for (const [colour, path] of parts) {
      context.fillStyle = colour;
      context.fill(new Path2D(path));
    }
    context.translate(SIDE, 0);
  }
  const { source } = Texture.from({ resource: canvas, autoGenerateMipmaps: true });
  return [0, SIDE].map((x) => new Texture({ source, frame: new Rectangle(x, 0, SIDE, SIDE) }));
}
