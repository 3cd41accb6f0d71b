import { fromText } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";

/** A line from the server, as Unicode text. The opening line of a batch holds the whole batch. */
export interface Line {
  readonly tags: ReadonlyMap<string, string>;
  readonly source: string;
  readonly command: string;
  readonly params: readonly string[];
  /** The server's time for it, or else the time of its arrival. */
  readonly time: number;
  /** The time of its arrival, by the browser's clock. */
  readonly arrival: number;
  /** The lines of a batch, whose `params` are its type and what follows that. */
  readonly lines?: readonly Line[];
}

/** The one spelling under which a nick or a channel is looked up. */
export function keyOf(name: string): string {
  return foldCase(fromText(name));
}

/** The nick or the server's name in a source such as `ann!ann@host`. */
export function nickOf(source: string): string {
  return source.split("!", 1)[0]!;
}

/** The place of a line in history, by which the page before it is asked for. */
export interface Point {
  readonly id: string;
  readonly time: number;
}

/** Where a line of history stands. */
export function pointOf({ tags, time }: Line): Point {
  return { id: tags.get("msgid") ?? "", time };
}

/** The type of a batch, or undefined for a single line. */
export function batchType(line: Line): string | undefined {
  return line.lines && line.params[0];
}

/** Whether a line says that a command was refused: a FAIL, or a numeric of the error ranges. */
export function isRefusal({ command }: Line): boolean {
  return command !== "422" && /^(FAIL|[45]\d\d|7[14]\d|696|90[24-7])$/.test(command);
}

/** What a reply says to a person, without the nick or the codes that it starts with. */
export function replyText({ command, params }: Line): string {
  const isStandard = ["FAIL", "WARN", "NOTE"].includes(command);
  return isStandard ? params.at(-1) ?? "" : params.slice(1).join(" ");
}

/** Reads `a=1 b` or, with another separator, `a=1,b`. */
export function parseTokens(text: string, separator = " "): [string, string][] {
  return text.split(separator).filter(Boolean).map((token) => {
    const [name, ...value] = token.split("=");
    return [name!, value.join("=")];
  });
}
