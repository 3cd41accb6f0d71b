import { formatMessage } from "../../../src/protocol/format_message.ts";
import { parseMessage } from "../../../src/protocol/parse_message.ts";

/** By command, the parameters that hold a time, a version, or a count of bytes. */
const VARYING: Record<string, number[]> = {
  "002": [1],
  "003": [1],
  "004": [2],
  "211": [2, 3, 4, 5, 6, 7],
  "212": [3],
  "242": [1],
  "262": [2],
  "317": [2, 3],
  "329": [2],
  "333": [3],
  "346": [4],
  "348": [4],
  "351": [1, 3],
  "367": [4],
  "371": [1],
  "391": [2],
};

/** Lines that name one item each, in an order that the protocol leaves open. */
const UNORDERED = /^(005|211|212|216|322|346|348|352|353|367) /;

const sorted = (text: string, separator: string) => text.split(separator).sort().join(separator);

function normaliseParams(command: string, params: string[]): string[] {
  for (const index of VARYING[command] ?? []) if (index < params.length) params[index] = "_";
  const last = params.length - 1;
  if (command === "353") params[last] = sorted(params[last]!, " ");
  if (command === "319") params[last] = sorted(params[last]!, " ");
  if (command === "221") params[last] = sorted(params[last]!, "");
  if (command === "379") params[last] = params[last]!.replace(/\+.*/, (modes) => sorted(modes, ""));
  if (command === "CAP") params[last] = params[last]!.trimEnd();
  if (command === "NOTICE") params[last] = params[last]!.replace(/[\d.]+ kb/g, "_ kb");
  if (command === "216" && params[3] !== "0") params[3] = "_";
  if (command === "324") {
    return [...params.slice(0, 2), sorted(params[2]!, ""), ...params.slice(3).sort()];
  }
  return params;
}

/** One spelling for each message: without the server's name or a user's usual mask, and bare. */
function normaliseLine(line: string): string {
  const { source, command, params } = parseMessage(line)!;
  return formatMessage({
    source: source === "irc.test" ? undefined : source?.replace(/!~\w+@127\.0\.0\.1$/, "!"),
    command,
    params: normaliseParams(command, [...params]),
    bare: true,
  });
}

/** Removes from one client's replies what two runs of the same server might not share. */
export function normalise(lines: string[]): string[] {
  const runs: string[][] = [];
  for (const line of lines.map(normaliseLine)) {
    const kind = line.match(UNORDERED)?.[0];
    if (kind && runs.at(-1)?.[0]?.startsWith(kind)) runs.at(-1)!.push(line);
    else runs.push([line]);
  }
  return runs.flatMap((run) => run.sort());
}
