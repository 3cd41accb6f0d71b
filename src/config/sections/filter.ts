import { type ByteString, toText } from "../../protocol/bytes.ts";
import { completeListMask } from "../../protocol/extended_bans.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import { isTextKind, TEXT_KINDS, type TextKind } from "../../protocol/text_kinds.ts";
import { bytes, choice, integer, list } from "../option.ts";
import { listSection } from "../section.ts";

/** What a filter can do about a match, from the mildest to the harshest. */
export const FILTER_ACTIONS = ["notify", "block", "kill", "ban"] as const;

/** The values of a filter for which none are given. */
export const FILTER_DEFAULTS = {
  covers: [
    "channel",
    "private",
    "topic",
    "part",
    "quit",
    "kick",
    "away",
    "profile",
  ] as readonly TextKind[],
  banSeconds: 86_400,
  reason: "That is not allowed here",
} as const;

/** The one spelling of an exemption: a mask of channels, or an entry as in a channel's lists. */
export function completeExemption(given: ByteString): ByteString {
  return hasChannelPrefix(given) ? given : completeListMask(given);
}

const KIND_NAMES = Object.keys(TEXT_KINDS);

export const filter = listSection({
  name: "Filter",
  doc: "One block for each pattern of unwanted text. See [Filters](moderation.md#filters).",
  listedBy: "pattern",
  options: {
    pattern: bytes(
      "Pattern",
      "A regular expression in RE2's syntax, which matches anywhere in the text and ignores " +
        "case.",
    ),
    name: bytes("Name", "Names the filter to operators and in the log.", {
      defaultDoc: "the pattern",
    }),
    covers: list(
      "Covers",
      `The kinds of text that it reads, out of ${KIND_NAMES.map((it) => `\`${it}\``).join(", ")}.`,
      { default: FILTER_DEFAULTS.covers },
    ),
    action: choice("Action", "What a match does.", ["block", "notify", "kill", "ban"]),
    banSeconds: integer("BanSeconds", "How long the K-line of `ban` lasts; 0 for ever.", {
      default: FILTER_DEFAULTS.banSeconds,
    }),
    exempt: list(
      "Exempt",
      "Masks of the channels (`#spam-reports`), users (`*!*@192.0.2.0/24`) and accounts " +
        "(`a:alice`, or `a:*` for all) that it doesn't apply to.",
    ),
    reason: bytes("Reason", "What the sender is told.", {
      default: FILTER_DEFAULTS.reason,
      maxBytes: LIMITS.kickReason,
    }),
  },
  finish({ pattern, name, covers, exempt }, { fail }) {
    const kinds = covers.map((kind) => kind.toLowerCase());
    for (const bad of kinds.filter((kind) => !isTextKind(kind))) {
      fail("covers", `"Covers" has "${toText(bad)}", which is none of ${KIND_NAMES.join(", ")}`);
    }
    return { name: name || pattern, covers: kinds, exempt: exempt.map(completeExemption) };
  },
});
