import { parseMessage } from "../../protocol/parse_message.ts";
import type { Line } from "../state/line.ts";

/** Parses what the server sends, and holds a batch back until it is whole. */
export class Reader {
  readonly #open = new Map<string, { batch: Line; lines: Line[] }>();

  /** Gives the line or the batch that this text completes, if any. */
  read(text: string, now: number): Line | undefined {
    const message = parseMessage(text);
    if (!message) return undefined;
    const { tags = new Map<string, string>(), source = "", command, params } = message;
    const time = Date.parse(tags.get("time") ?? "") || now;
    let line: Line | undefined = { tags, source, command, params, time, arrival: now };
    if (command === "BATCH") {
      const [signed = "", ...rest] = params;
      const reference = signed.slice(1);
      if (signed[0] === "+") {
        const lines: Line[] = [];
        this.#open.set(reference, { batch: { ...line, params: rest, lines }, lines });
        return undefined;
      }
      line = this.#open.get(reference)?.batch;
      this.#open.delete(reference);
    }
    const outer = this.#open.get(line?.tags.get("batch") ?? "");
    if (!outer) return line;
    outer.lines.push(line!);
    return undefined;
  }
}
