import type { FilterConfig } from "../../../config/config.ts";
import {
  completeExemption,
  FILTER_ACTIONS,
  FILTER_DEFAULTS,
} from "../../../config/sections/filter.ts";
import { type ByteString, fromText } from "../../../protocol/bytes.ts";
import { parseDuration } from "../../../protocol/duration.ts";
import { Failure } from "../../../protocol/failure.ts";
import { splitList } from "../../../protocol/lists.ts";
import { matchesMask } from "../../../protocol/masks.ts";
import { hasChannelPrefix } from "../../../protocol/names.ts";
import { faultOfPattern, sizeOfPattern } from "../../../protocol/patterns.ts";
import { isTextKind, TEXT_KINDS } from "../../../protocol/text_kinds.ts";
import { isListed } from "../../../rules/channel_lists.ts";
import type { OutgoingText } from "../../../rules/outgoing_text.ts";
import type { User } from "../../../state/user.ts";

/** A [Filter] block, or a filter that an operator has added. */
export interface Filter extends FilterConfig {
  /** Who added it. Undefined for a block. */
  readonly setter?: ByteString;
}

/** A filter that an operator has added. */
export interface AddedFilter extends Filter {
  /** The size of its pattern, as `sizeOfPattern` counts it. */
  readonly size: number;
}

/** A filter's shared rule is called by this prefix and the filter's name. */
export const RULE_PREFIX = "filter/";

/** The words of a filter's rule, which are also those of FILTER ADD. */
export type FilterWords = readonly [
  setter: ByteString,
  action: ByteString,
  kinds: ByteString,
  exemptions: ByteString,
  pattern: ByteString,
];

/** Stands for the usual kinds of text, and for no exemptions. */
export const UNSPECIFIED = "*";

const invalid = (text: ByteString): Failure => new Failure("INVALID_PARAMS", text);

/** Reads a filter from an operator, from another server or from the store. */
export function readFilter(name: ByteString, words: readonly ByteString[]): AddedFilter | Failure {
  const [setter = "", given = "", kinds = "", exemptions = "", pattern = ""] = words;
  const [word = "", duration] = given.toLowerCase().split(/:(.*)/s);
  const action = FILTER_ACTIONS.find((it) => it === word);
  const banSeconds = duration === undefined ? FILTER_DEFAULTS.banSeconds : parseDuration(duration);
  if (!action || banSeconds === undefined || (duration !== undefined && action !== "ban")) {
    return invalid("The action is notify, block, kill, ban, or ban with a time, as in ban:2h");
  }
  const covers = kinds === UNSPECIFIED ? FILTER_DEFAULTS.covers : splitList(kinds.toLowerCase());
  if (covers.length === 0 || !covers.every(isTextKind)) {
    const known = Object.keys(TEXT_KINDS).join(",");
    return invalid(`The kinds are out of ${known}. A pattern with spaces needs a colon before it`);
  }
  const fault = faultOfPattern(pattern);
  if (fault) return invalid(`The pattern ${fromText(fault)}`);
  const exempt = exemptions === UNSPECIFIED ? [] : splitList(exemptions).map(completeExemption);
  const { reason } = FILTER_DEFAULTS;
  const size = sizeOfPattern(pattern);
  return { name, setter, pattern, size, action, banSeconds, covers: [...covers], exempt, reason };
}

/** Whether a filter reads a text of this user. */
export function applies(filter: Filter, user: User, { kind, channel }: OutgoingText): boolean {
  const isExempt = (mask: ByteString): boolean =>
    hasChannelPrefix(mask)
      ? channel !== undefined && matchesMask(mask, channel.name)
      : isListed([{ text: mask, setter: "", time: 0 }], user);
  return filter.covers.includes(kind) && !filter.exempt.some(isExempt);
}

/** Of several filters, the one with the harshest action. */
export function harshest(filters: readonly Filter[]): Filter | undefined {
  const rankOf = ({ action }: Filter): number => FILTER_ACTIONS.indexOf(action);
  return filters.toSorted((one, other) => rankOf(other) - rankOf(one))[0];
}
