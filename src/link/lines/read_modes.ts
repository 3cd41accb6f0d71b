import type { ByteString } from "../../protocol/bytes.ts";
import { completeListMask } from "../../protocol/extended_bans.ts";
import { isWord } from "../../protocol/format_message.ts";
import { type ModeChange, parseChannelModes } from "../../protocol/mode_changes.ts";
import { isListMode } from "../../protocol/modes.ts";
import { isRank } from "../../protocol/ranks.ts";
import type { LinkContext } from "../command.ts";

/** As in ngIRCd, a letter that this server doesn't know is kept, for the servers that do. */
export function isModeLetter({ mode }: ModeChange): boolean {
  return /[A-Za-z]/.test(mode);
}

export function readChannelModes(
  { peers, network }: LinkContext,
  params: readonly ByteString[],
): ModeChange[] {
  return parseChannelModes(params)
    .filter((change) => isModeLetter(change) && isWord(change.param ?? "*"))
    .map((change) => {
      const { mode, param } = change;
      if (param === undefined) return change;
      if (isListMode(mode)) return { ...change, param: completeListMask(param) };
      const member = isRank(mode) && peers.recentNicks.chase(network(), param);
      return member ? { ...change, param: member.nick } : change;
    });
}
