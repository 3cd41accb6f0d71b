// deno-lint-ignore-file no-control-regex
// IRC's formatting codes are control characters: https://modern.ircdocs.horse/formatting

/** How a run of text looks. The colours are CSS colours, made here from numbers alone. */
export interface Style {
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly strike?: boolean;
  readonly monospace?: boolean;
  readonly reverse?: boolean;
  readonly color?: string | undefined;
  readonly background?: string | undefined;
}

/** A run of text in one style. */
interface Run {
  readonly text: string;
  readonly style: Style;
}

/** The codes that switch a style on and off. */
const TOGGLES = {
  bold: "\x02",
  italic: "\x1d",
  underline: "\x1f",
  strike: "\x1e",
  monospace: "\x11",
  reverse: "\x16",
} as const;

/** The parts of a style that are either on or off. */
export const STYLE_FLAGS = Object.keys(TOGGLES) as (keyof typeof TOGGLES)[];

const CODE =
  /\x03(?:(\d\d?)(?:,(\d\d?))?)?|\x04(?:([\da-f]{6})(?:,([\da-f]{6}))?)?|[\x02\x0f\x11\x16\x1d-\x1f]/gi;

const CLASSIC_COLORS =
  "fff 000 00007f 009300 f00 7f0000 9c009c fc7f00 ff0 00fc00 009393 0ff 0000fc f0f 7f7f7f d2d2d2"
    .split(" ");
const HUES = [0, 30, 60, 80, 120, 160, 180, 210, 240, 275, 300, 330];
const LIGHTNESSES = [14, 23, 35, 50, 67, 80];

/** Colours 16 to 87 are twelve hues in six shades, 88 to 98 are greys, and 99 is the default. */
function numberedColor(code: number): string | undefined {
  if (code < 16) return `#${CLASSIC_COLORS[code]}`;
  if (code >= 88) return code === 99 ? undefined : `hsl(0 0% ${(code - 88) * 10}%)`;
  return `hsl(${HUES[(code - 16) % 12]} 100% ${LIGHTNESSES[Math.floor((code - 16) / 12)]}%)`;
}

/** Divides a text into runs at its formatting codes. */
export function parseFormatting(text: string): Run[] {
  const runs: Run[] = [];
  let style: Style = {};
  let start = 0;
  for (const match of text.matchAll(CODE)) {
    if (match.index > start) runs.push({ text: text.slice(start, match.index), style });
    start = match.index + match[0].length;
    style = restyle(style, match);
  }
  if (start < text.length) runs.push({ text: text.slice(start), style });
  return runs;
}

function restyle(style: Style, [code, color, background, hex, hexBackground]: string[]): Style {
  if (code === "\x0f") return {};
  const toggled = STYLE_FLAGS.find((name) => TOGGLES[name] === code);
  if (toggled) return { ...style, [toggled]: !style[toggled] };
  if (!color && !hex) return { ...style, color: undefined, background: undefined };
  return {
    ...style,
    color: hex ? `#${hex}` : numberedColor(Number(color)),
    background: hexBackground
      ? `#${hexBackground}`
      : background
      ? numberedColor(Number(background))
      : style.background,
  };
}

/** A text without its formatting codes. */
export function stripFormatting(text: string): string {
  return text.replace(CODE, "");
}

/** What people type in other chats, each with the code that IRC clients understand. */
const MARKS = [
  ["**", TOGGLES.bold],
  ["__", TOGGLES.underline],
  ["~~", TOGGLES.strike],
  ["*", TOGGLES.italic],
  ["_", TOGGLES.italic],
].map(([mark, code]) => {
  const escaped = mark!.replaceAll("*", "\\*");
  const inner = `[^\\s${mark![0]}]`;
  const pattern = `(?<=^|[\\s(\x02\x1d-\x1f])${escaped}(${inner}(?:.*?${inner})??)${escaped}` +
    "(?=$|[\\s).,:;!?\x02\x1d-\x1f])";
  return { pattern: new RegExp(pattern, "g"), replacement: `${code}$1${code}` };
});

/** Turns `**bold**`, `*italic*`, `__underlined__` and `~~struck~~` into codes, outside of code. */
export function encodeMarks(typed: string): string {
  return typed.split(/(```[^]*?```|`[^`\n]+`)/).map((part, index) =>
    index % 2 ? part : MARKS.reduce((text, it) => text.replace(it.pattern, it.replacement), part)
  ).join("");
}
