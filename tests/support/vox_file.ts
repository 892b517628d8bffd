// Builds MagicaVoxel files for tests.

type Attributes = Record<string, string>;

const ints = (...values: number[]) => [...new Uint8Array(Int32Array.from(values).buffer)];
const ascii = (text: string) => [...new TextEncoder().encode(text)];
const dict = (attributes: Attributes) => [
  ...ints(Object.keys(attributes).length),
  ...Object.entries(attributes).flat().flatMap((text) => [...ints(text.length), ...ascii(text)]),
];

export const chunk = (id: string, content: number[], children: number[] = []) =>
  ascii(id).concat(ints(content.length, children.length), content, children);

export const voxFile = (chunks: number[][], version = 150) =>
  Uint8Array.from(ascii("VOX ").concat(ints(version), chunk("MAIN", [], chunks.flat())));

export const model = (size: number[], voxels: number[][]) =>
  chunk("SIZE", ints(...size)).concat(chunk("XYZI", ints(voxels.length).concat(voxels.flat())));

export const transform = (
  id: number,
  child: number,
  frames: Attributes[] = [{}],
  own = {},
  layer = -1,
) =>
  chunk("nTRN", [
    ...ints(id),
    ...dict(own),
    ...ints(child, -1, layer, frames.length),
    ...frames.flatMap(dict),
  ]);

export const group = (id: number, children: number[]) =>
  chunk("nGRP", [...ints(id), ...dict({}), ...ints(children.length, ...children)]);

export const shape = (id: number, ...models: [number, Attributes?][]) =>
  shapeWith(id, {}, ...models);

export const shapeWith = (id: number, own: Attributes, ...models: [number, Attributes?][]) =>
  chunk("nSHP", [
    ...ints(id),
    ...dict(own),
    ...ints(models.length),
    ...models.flatMap(([model, attributes = {}]) => [...ints(model), ...dict(attributes)]),
  ]);

export const material = (id: number, attributes: Attributes) =>
  chunk("MATL", [...ints(id), ...dict(attributes)]);

export const layer = (id: number, attributes: Attributes) =>
  chunk("LAYR", [...ints(id), ...dict(attributes), ...ints(-1)]);
