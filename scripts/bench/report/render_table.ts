import { type Column, formatFigure, type Outcome } from "./results.ts";

/** In Markdown, aligned so that it reads as well in a terminal. */
export function renderTable({ columns }: Outcome): string {
  const [subject] = columns;
  const baselines = columns.filter(({ baseline }) => baseline);
  const labels = Object.keys(subject?.figures ?? {});
  const rows = [
    ["", ...columns.map(({ name }) => name), "ratio"],
    ...labels.map((label) => [
      label,
      ...columns.map(({ figures }) => label in figures ? formatFigure(figures[label]!) : "failed"),
      ratio(subject!, baselines, label),
    ]),
  ].map((row) => baselines.length > 0 ? row : row.slice(0, -1));

  const widths = rows[0]!.map((_, at) => Math.max(3, ...rows.map((row) => row[at]!.length)));
  const rule = widths.map((width, at) => (at ? ":" : "").padStart(width, "-"));
  const pad = (cell: string, at: number): string =>
    at ? cell.padStart(widths[at]!) : cell.padEnd(widths[at]!);
  return rows.toSpliced(1, 0, rule).map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n");
}

function ratio(subject: Column, baselines: readonly Column[], label: string): string {
  const least = Math.min(...baselines.map(({ figures }) => figures[label] ?? Infinity));
  return least > 0 && least < Infinity ? (subject.figures[label]! / least).toFixed(2) : "";
}
