/** A Markdown table. The formatter aligns it afterwards. */
export function markdownTable(headings: readonly string[], rows: Iterable<string[]>): string {
  return [headings, headings.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}
