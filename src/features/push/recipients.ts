// Whom a message concerns enough to wake their phone. Pure.

import { type ByteString, toText } from "../../protocol/bytes.ts";
import { holdsAtLeast } from "../../protocol/ranks.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { holdsCtcp } from "../../rules/speaking.ts";
import type { ChangeOf } from "../../state/change.ts";
import { findUser, type Network } from "../../state/network.ts";
import type { User } from "../../state/user.ts";

/** A message to a user or a channel. */
export type Said = ChangeOf<"saidToUser" | "saidToChannel">;

// deno-lint-ignore no-control-regex
const COLOURS = /\x03\d{1,2}(?:,\d{1,2})?|\x04[\da-f]{6}(?:,[\da-f]{6})?/gi;
const LINKS = /\bhttps?:\/\/\S+/gi;
/**
 * Takes all Latin letters, so that "Anné" doesn't mention "Ann". A letter of another script ends a
 * word, since such scripts may use no spaces.
 */
const WORDS = /[\p{Script=Latin}\p{M}\d_\-[\]\\`^{|}]+/gu;
const PLAIN_WORDS = /[\p{Script=Latin}\p{M}\d_-]+/gu;

/** The words of a text that may be nicks. `[ann]` may be that nick, or `ann` in brackets. */
export function possibleNicks(text: ByteString): Set<string> {
  const prose = toText(text).replace(COLOURS, " ").replace(LINKS, " ");
  return new Set([...prose.match(WORDS) ?? [], ...prose.match(PLAIN_WORDS) ?? []]);
}

/**
 * The addressee of a private message, or the members whom a channel's message names and reaches.
 * Only a user's PRIVMSG counts: notices, CTCP and what services say come from programs.
 */
export function recipientsOf(network: Network, said: Said): User[] {
  const { by, speech } = said;
  if (by.kind !== "user" || by.service || isServiceName(by.nick)) return [];
  if (speech.command !== "PRIVMSG" || holdsCtcp(speech)) return [];
  const users = said.kind === "saidToUser" ? [said.user] : mentioned(network, said);
  return users.filter(({ accountId }) => accountId !== by.accountId);
}

function mentioned(network: Network, said: ChangeOf<"saidToChannel">): User[] {
  const { channel: { members }, least, speech } = said;
  return [...possibleNicks(speech.text)].flatMap((word) => findUser(network, word) ?? [])
    .filter(({ id }) => least ? holdsAtLeast(members.get(id), least) : members.has(id));
}
