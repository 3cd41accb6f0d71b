import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { formatTime } from "../../protocol/stamp.ts";
import type { Owner } from "./own_account.ts";
import { recheckLogins } from "./recheck_logins.ts";

export const MAX_TOKEN_LABEL_BYTES = 64;

/** Takes the parameters of a reply that a program can read. The last is text. */
export type TokenReply = (...params: ByteString[]) => void;

/** Makes a device token, whose secret is told this once. */
export async function addToken(
  { ircd, session, accounts, own }: Owner,
  label: ByteString,
  reply: TokenReply,
): Promise<Failure | void> {
  // Otherwise whoever had a token could make another, and outlast its revocation.
  if (own.tokenId) {
    return new Failure("PASSWORD_REQUIRED", "Log in with your password to make a token");
  }
  if (label === "" || label.length > MAX_TOKEN_LABEL_BYTES) {
    return new Failure("INVALID_PARAMS", `A label has 1 to ${MAX_TOKEN_LABEL_BYTES} bytes`);
  }
  const token = await accounts.tokens.add(own, label);
  if (!token) return new Failure("TOO_MANY_TOKENS", "Revoke one of your tokens first");
  ircd.log.info(`${session.address} made the device token ${token.id} of ${toText(own.name)}`);
  reply("TOKEN_ADDED", token.id, token.secret, "This secret logs the device in; keep it safe");
}

/** Lists the account's tokens, and marks the one that this session has logged in with. */
export async function listTokens({ accounts, own }: Owner, reply: TokenReply): Promise<void> {
  const tokens = await accounts.tokens.list(own.id);
  for (const { id, created, used, label } of tokens) {
    const whose = id === own.tokenId ? "current" : "other";
    reply("TOKEN", id, formatTime(created), formatTime(used), whose, label);
  }
  reply("TOKENS_END", `${tokens.length}`, "End of device tokens");
}

/** Revokes a token, and ends the sessions that have logged in with it, on every server. */
export async function revokeToken(
  { ircd, session, accounts, own }: Owner,
  id: ByteString,
  reply: TokenReply,
): Promise<Failure | void> {
  if (!await accounts.tokens.remove(own.id, id)) {
    return new Failure("UNKNOWN_TOKEN", "Your account has no such token");
  }
  ircd.log.info(`${session.address} revoked the device token ${id} of ${toText(own.name)}`);
  // The answer comes first, because this session may be one of those that end.
  reply("TOKEN_REVOKED", id, "Token revoked");
  await recheckLogins(ircd, own.id);
}
