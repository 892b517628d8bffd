import { fastestPeer, type Standing, times } from "./standings.ts";

const WIDTH = 860, TOP = 64, ROW = 24, LABELS = 330;
/** Where a ratio of 1 is, and the pixels for each doubling. */
const EVEN = 440, OCTAVE = 48;

/** An SVG of how each workload compares with its fastest peer, on a logarithmic scale. */
export function chart(standings: readonly Standing[]): string {
  const rows = standings.flatMap((standing) => {
    const best = fastestPeer(standing), { workload } = standing;
    return best === undefined ? [] : [{ workload, peer: best[0], ratio: best[1] }];
  });
  const bottom = TOP + ROW * rows.length;
  const xOf = (ratio: number): number =>
    Math.round(EVEN + OCTAVE * Math.max(-2.1, Math.min(Math.log2(ratio), 5)));
  const text = (x: number, y: number, anchor: string, content: string): string =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
  const grid = [0.25, 0.5, 1, 2, 4, 8, 16, 32].flatMap((ratio) => [
    `<path d="M${xOf(ratio)} ${TOP - 4}V${bottom}" stroke="${ratio === 1 ? "#444" : "#e6e8eb"}"/>`,
    text(xOf(ratio), TOP - 10, "middle", `${ratio}×${ratio === 32 ? "+" : ""}`),
  ]);
  const bars = rows.flatMap(({ workload, peer, ratio }, i) => {
    const y = TOP + ROW * i + 4, end = xOf(ratio), fill = ratio < 1 ? "#d9662b" : "#1f8a70";
    return [
      text(LABELS, y + 12, "end", workload),
      `<path d="M${EVEN} ${y}H${end}v16H${EVEN}z" fill="${fill}"/>`,
      text(Math.max(end, EVEN) + 6, y + 12, "start", `${times(ratio)} ${peer}`),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" ` +
    'font-family="sans-serif" font-size="13" fill="#222">',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 24, "middle", "Denizen's speed against the fastest peer in each workload"),
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
