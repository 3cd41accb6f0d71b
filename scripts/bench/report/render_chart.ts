import { formatFigure, type Results } from "./results.ts";

const PANELS = [
  { scenario: "tls", label: "talk: CPU (s)", title: "tls: CPU seconds to talk" },
  { scenario: "tls-fanout", label: "talk: CPU (s)", title: "tls-fanout: CPU seconds to talk" },
  { scenario: "tls", label: "latency: p99 (ms)", title: "tls: p99 latency in ms" },
  { scenario: "tls", label: "talk: memory (MiB)", title: "tls: memory in MiB" },
  { scenario: "wss", label: "talk: CPU (s)", title: "wss: CPU seconds to talk" },
  { scenario: "overload", label: "latency: p99 (ms)", title: "overload: p99 latency in ms" },
  { scenario: "fanout", label: "talk: CPU (s)", title: "fanout: CPU seconds to talk" },
  { scenario: "crowd", label: "join: CPU (s)", title: "crowd: CPU seconds to join" },
  { scenario: "chat", label: "talk: CPU (s)", title: "chat: CPU seconds to talk" },
  { scenario: "direct", label: "talk: CPU (s)", title: "direct: CPU seconds to talk" },
  { scenario: "chat", label: "latency: p99 (ms)", title: "chat: p99 latency in ms" },
  { scenario: "idle", label: "idle: memory (MiB)", title: "idle: memory in MiB" },
];

// Mid-tones on no background: an image can't know the colour of the page that it is on.
const INK = "#737d89";
const ACCENT = "#2f81f7";

const PANEL = { width: 420, height: 130 };
const BAR = { left: 120, longest: 230, height: 15, pitch: 22 };

/** Bars for the headline figures, in two columns. Each panel has its own scale, from zero. */
export function renderChart(results: Results): string {
  const panels = PANELS.filter(({ scenario }) => scenario in results).map((panel, index) => {
    const bars = results[panel.scenario]!.columns.flatMap(({ name, figures }) =>
      panel.label in figures ? { name, value: figures[panel.label]! } : []
    );
    const [x, y] = [index % 2 * PANEL.width, Math.floor(index / 2) * PANEL.height];
    const longest = Math.max(...bars.map(({ value }) => value));
    return [
      `<g transform="translate(${x} ${y})">`,
      `<text y="18" font-size="14" font-weight="bold">${panel.title}</text>`,
      ...bars.flatMap(({ name, value }, row) => renderBar(name, value, value / longest, row)),
      "</g>",
    ];
  });
  const [width, height] = [2 * PANEL.width, Math.ceil(panels.length / 2) * PANEL.height];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"` +
    ` viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="${INK}">`,
    "<title>denircd beside ngIRCd and InspIRCd. Shorter is better.</title>",
    ...panels.flat(),
    "</svg>\n",
  ].join("\n");
}

function renderBar(name: string, value: number, share: number, row: number): string[] {
  const top = 30 + row * BAR.pitch;
  const width = Math.max(1, Math.round(share * BAR.longest));
  const paint = name.startsWith("denircd") ? `fill="${ACCENT}"` : `fill-opacity="0.6"`;
  return [
    `<text x="${BAR.left - 8}" y="${top + 12}" text-anchor="end">${name}</text>`,
    `<rect x="${BAR.left}" y="${top}" width="${width}" height="${BAR.height}" ${paint}/>`,
    `<text x="${BAR.left + width + 6}" y="${top + 12}">${formatFigure(value)}</text>`,
  ];
}
