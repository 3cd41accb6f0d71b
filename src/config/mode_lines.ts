import type { ByteString, Text } from "../protocol/bytes.ts";
import { paceParamFault } from "../protocol/channel_pace.ts";
import { LIMITS } from "../protocol/limits.ts";
import { formatModeChanges, type ModeChange, parseChannelModes } from "../protocol/mode_changes.ts";
import { CHANNEL_MODE, CHANNEL_MODES } from "../protocol/modes.ts";
import { isValidChannelKey } from "../protocol/names.ts";
import { MASKED } from "./option.ts";

/**
 * What a key or a limit becomes if it is missing or unusable. As in ngIRCd, it then admits nobody,
 * because a mistake in the configuration must not open a private channel. Keys in a `KeyFile` work.
 */
const CLOSING_PARAMS: Readonly<Record<string, ByteString>> = {
  [CHANNEL_MODE.key]: crypto.randomUUID().replaceAll("-", "").slice(0, LIMITS.channelKey),
  [CHANNEL_MODE.limit]: "0",
};

const wordsOf = (line: ByteString): ByteString[] => line.split(/[ \t]+/);

/** A line of `Modes` without the channel key that it sets. */
export function maskKeys(line: ByteString): ByteString {
  const words = wordsOf(line);
  const keys = parseChannelModes(words).filter(({ mode }) => mode === CHANNEL_MODE.key).map((it) =>
    it.param
  );
  return words.map((word, index) => index > 0 && keys.includes(word) ? MASKED : word).join(" ");
}

interface CompletedLines {
  /** Each starts with a sign, and has only valid modes, with their parameters. */
  readonly lines: readonly ByteString[];
  /** The letters that took their parameter from `spares`. */
  readonly used: ReadonlySet<string>;
  /** One for each mode that was left out, or that closes the channel for want of a parameter. */
  readonly complaints: readonly Text[];
}

/** Gives the modes that were written without their parameter the one in `spares`. */
export function completeModeLines(
  written: readonly ByteString[],
  spares: Readonly<Record<string, ByteString>>,
): CompletedLines {
  const used = new Set<string>();
  const complaints: Text[] = [];
  const complete = (change: ModeChange): ModeChange[] => {
    const spare = change.add && change.param === undefined && spares[change.mode];
    if (spare) used.add(change.mode);
    const completed = spare ? { ...change, param: spare } : change;
    const fault = faultOf(completed);
    if (!fault) return [completed];
    const param = CLOSING_PARAMS[change.mode];
    const outcome = param ? "and so keeps users out" : "and is ignored";
    complaints.push(`Mode ${JSON.stringify(change.mode)} ${fault}, ${outcome}`);
    return param ? [{ ...change, param }] : [];
  };
  const lines = written.map((line) =>
    formatModeChanges(parseChannelModes(wordsOf(line)).flatMap(complete)).join(" ")
  );
  return { lines: lines.filter((line) => line !== ""), used, complaints };
}

function faultOf({ add, mode, param }: ModeChange): Text | undefined {
  const kind = CHANNEL_MODES.get(mode)?.kind;
  if (kind === undefined) return "is unknown";
  if (kind === "rank") return "needs a member";
  if (kind === "flag" || (!add && kind !== "list")) return undefined;
  if (param === undefined) return "lacks its parameter";
  if (kind === "key" && !isValidChannelKey(param)) return "has a key that JOIN can't give";
  if (mode === CHANNEL_MODE.limit && !(parseInt(param, 10) > 0)) return "needs a number above 0";
  return paceParamFault(mode, param);
}
