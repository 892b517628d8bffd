import { fastestPeer, type Standing, times } from "./standings.ts";

const TOP = 64;
const ROW = 24;
/** The pixels for each doubling of a ratio, and those that a letter may take. */
const OCTAVE = 36;
const LETTER = 7.2;

/** An SVG of how each workload compares with its fastest peer. Wins and losses share one logarithmic scale. */
export function chart(standings: readonly Standing[]): string {
  const rows = standings.flatMap((standing) => {
    const best = fastestPeer(standing);
    if (best === undefined) return [];
    const [peer, ratio] = best;
    return [{ workload: standing.workload, ratio, note: `${times(ratio)} ${peer}` }];
  });
  const octaves = rows.map(({ ratio }) => Math.log2(ratio));
  const least = Math.floor(Math.min(0, ...octaves));
  const most = Math.ceil(Math.max(0, ...octaves));
  const labels = Math.ceil(LETTER * Math.max(...rows.map(({ workload }) => workload.length)));
  const xOf = (ratio: number): number =>
    Math.round(labels + 20 + OCTAVE * (Math.log2(ratio) - least));
  const noteAt = (ratio: number): number => xOf(Math.max(ratio, 1)) + 6;
  const ends = rows.map(({ ratio, note }) => noteAt(ratio) + LETTER * note.length);
  const width = Math.ceil(Math.max(xOf(2 ** most) + 20, ...ends));
  const bottom = TOP + ROW * rows.length;

  const grid = Array.from({ length: most - least + 1 }, (_, i) => 2 ** (least + i))
    .flatMap((ratio) => [
      `<path d="M${xOf(ratio)} ${TOP - 4}V${bottom}" stroke="${
        ratio === 1 ? "#444" : "#e6e8eb"
      }"/>`,
      text(xOf(ratio), TOP - 10, "middle", ratio < 1 ? `1/${1 / ratio}` : `${ratio}×`),
    ]);
  const bars = rows.flatMap(({ workload, ratio, note }, i) => {
    const y = TOP + ROW * i + 4;
    const fill = ratio < 1 ? "#d9662b" : "#1f8a70";
    return [
      text(labels, y + 12, "end", workload),
      `<path d="M${xOf(1)} ${y}H${xOf(ratio)}v16H${xOf(1)}z" fill="${fill}"/>`,
      text(noteAt(ratio), y + 12, "start", note),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${bottom + 12}" ` +
    'font-family="sans-serif" font-size="13" fill="#222">',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(width / 2, 24, "middle", "Denizen's speed against the fastest peer in each workload"),
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}

function text(x: number, y: number, anchor: string, content: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
}
