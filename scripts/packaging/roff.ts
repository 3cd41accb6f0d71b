import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { VERSION } from "../../src/protocol/version.ts";

export interface ManPage {
  readonly name: string;
  readonly section: number;
  /** The line that `apropos` shows. */
  readonly summary: string;
  /** Headings of the first two levels become sections. */
  readonly markdown: string;
}

/** A man page in roff. Without a date, the same tables always give the same text. */
export function renderManPage({ name, section, summary, markdown }: ManPage, date = ""): string {
  return [
    String.raw`.\" Written by "deno task docs" from the tables in src/.`,
    `.TH ${name.toUpperCase()} ${section} "${date}" "denircd ${VERSION}"`,
    // Keys and paths must not be hyphenated, and long ones would stretch a justified line.
    ".nr HY 0",
    ".nh",
    ".ad l",
    ".SH NAME",
    `${name} \\- ${escape(summary)}`,
    // A heading starts a paragraph by itself.
    blocks(Lexer.lex(markdown)).join("\n").replace(/^(\.S[HS] .*)\n\.PP$/gm, "$1"),
    "",
  ].join("\n");
}

/** `start` is the macro that begins a paragraph: inside a list item it keeps the indent. */
function blocks(tokens: Token[], start = ".PP"): string[] {
  return (tokens as MarkedToken[]).flatMap((token) => {
    switch (token.type) {
      case "heading": {
        if (token.depth > 2) return [`.SS ${inline(token.tokens)}`];
        // The name of a configuration's section keeps its spelling.
        return [
          `.SH ${escape(token.text.startsWith("[") ? token.text : token.text.toUpperCase())}`,
        ];
      }
      case "paragraph":
      case "text":
        return [start, ...textLines(inline(token.tokens ?? []))];
      case "code":
        return [start, ".RS 4", ".EX", ...escape(token.text).split("\n").map(guard), ".EE", ".RE"];
      case "list":
        return token.items.flatMap(listItem);
      case "table":
        return token.rows.flatMap((cells) => {
          const [term = "", ...rest] = cells.map((cell) => inline(cell.tokens));
          return [".TP", guard(term), ...textLines(rest.join("; "))];
        });
      case "html":
      case "space":
        return [];
      default:
        throw new Error(`A man page can't show Markdown's ${token.type}: ${token.raw}`);
    }
  });
}

/** An item such as `**Key** (kind). Text` is a definition, and any other gets a bullet. */
function listItem({ tokens }: Tokens.ListItem): string[] {
  const [, first = "", ...rest] = blocks(tokens, ".IP");
  const definition = first.match(/^(\\fB.+?\\fR \(.+?\))\. ?(.*)/);
  if (!definition) return [String.raw`.IP \(bu 2`, first, ...rest];
  return [".TP", definition[1]!, ...textLines(definition[2]!), ...rest];
}

function inline(tokens: Token[]): string {
  return (tokens as MarkedToken[]).map((token) => {
    switch (token.type) {
      case "text":
      case "escape":
      case "html":
        return escape(token.text);
      case "codespan":
        return `\\fB${escape(token.text)}\\fR`;
      case "strong":
        return `\\fB${inline(token.tokens)}\\fR`;
      case "em":
        return `\\fI${inline(token.tokens)}\\fR`;
      case "link":
        return link(token);
      default:
        throw new Error(`A man page can't show Markdown's ${token.type}: ${token.raw}`);
    }
  }).join("");
}

/** Names the page or the address that a link leads to, unless its text does. */
function link({ href, text, tokens }: Tokens.Link): string {
  const target = href.replace(/#.*/, "").replace(/^\.\.\//, "");
  if (target === "" || target === text) return inline(tokens);
  return `${inline(tokens)} (\\fI${escape(target)}\\fR)`;
}

/** Characters that roff would obey, or turn into typographic ones that can't be pasted. */
const ESCAPES: Record<string, string> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

function escape(text: string): string {
  return text.replace(/[\\\-'"`^~]|\P{ASCII}/gu, (character) => {
    const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
    return ESCAPES[character] ?? `\\[u${code}]`;
  });
}

/** One line for each sentence, as roff wants it. */
function textLines(text: string): string[] {
  const sentences = text.replace(/\s+/g, " ").trim().split(/(?<=\.) (?=[A-Z])/);
  return sentences.filter((sentence) => sentence !== "").map(guard);
}

/** A line that starts with a dot would be a macro. */
function guard(line: string): string {
  return line.replace(/^\./, "\\&.");
}
