/** Colours by voxel value, as 0xRRGGBBAA, from an `RGBA` chunk. Its first entry is colour 1. */
export function paletteFrom(rgba: Uint8Array): Uint32Array {
  const view = new DataView(rgba.buffer, rgba.byteOffset, rgba.length);
  return new Uint32Array(256).map((_, value) => value === 0 ? 0 : view.getUint32(4 * (value - 1)));
}

/** The palette of a file that has none: a colour cube without black, then four ramps. */
export function defaultPalette(): Uint32Array {
  const cube = [0xff, 0xcc, 0x99, 0x66, 0x33, 0x00];
  const ramp = [0xee, 0xdd, 0xbb, 0xaa, 0x88, 0x77, 0x55, 0x44, 0x22, 0x11];
  const colours = [
    ...cube.flatMap((r) => cube.flatMap((g) => cube.map((b) => r << 16 | g << 8 | b))).slice(0, -1),
    ...[0x010000, 0x000100, 0x000001, 0x010101].flatMap((hue) => ramp.map((level) => hue * level)),
  ];
  return Uint32Array.of(0, ...colours.map((rgb) => rgb << 8 | 0xff));
}

/** The voxel value at each place of the editor's palette. An `IMAP` counts if it has each once. */
export function paletteOrderFrom(imap: Uint8Array | undefined): Uint8Array {
  if (imap?.length === 256 && new Set(imap).size === 256) return new Uint8Array(imap);
  return Uint8Array.from({ length: 256 }, (_, place) => (place + 1) % 256);
}
