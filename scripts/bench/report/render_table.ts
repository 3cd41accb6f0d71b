import { type Column, formatFigure, type Outcome } from "./results.ts";

/** In Markdown, aligned so that it reads as well in a terminal. */
export function renderTable({ columns }: Outcome): string {
  const baselines = columns.filter(({ baseline }) => baseline);
  const subjects = columns.filter(({ ownRatio }, at) => baselines.length > 0 && (!at || ownRatio));
  const ratioNames = subjects.map(({ name }, at) => at ? `ratio of ${name}` : "ratio");
  const labels = [...new Set(columns.flatMap(({ figures }) => Object.keys(figures)))];
  const rows = [
    ["", ...columns.map(({ name }) => name), ...ratioNames],
    ...labels.map((label) => [
      label,
      ...columns.map((column) => cell(column, label)),
      ...subjects.map((subject) => ratio(subject, baselines, label)),
    ]),
  ];

  const widths = rows[0]!.map((_, at) => Math.max(3, ...rows.map((row) => row[at]!.length)));
  const rule = widths.map((width, at) => (at ? ":" : "").padStart(width, "-"));
  const pad = (text: string, at: number): string =>
    at ? text.padStart(widths[at]!) : text.padEnd(widths[at]!);
  return rows.toSpliced(1, 0, rule).map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n");
}

/** A contestant that has failed has no figures at all. One that lacks a single one has a blank. */
function cell({ figures }: Column, label: string): string {
  if (label in figures) return formatFigure(figures[label]!);
  return Object.keys(figures).length > 0 ? "" : "failed";
}

function ratio(subject: Column, baselines: readonly Column[], label: string): string {
  const least = Math.min(...baselines.map(({ figures }) => figures[label] ?? Infinity));
  return least > 0 && least < Infinity ? (subject.figures[label]! / least).toFixed(2) : "";
}
