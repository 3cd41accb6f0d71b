import { Buffer } from "node:buffer";
import { checkLogin } from "../../commands/accounts/check_login.ts";
import type { Ircd } from "../../commands/ircd.ts";
import { isAccountBanned } from "../../commands/registration/early_bans.ts";
import { type HttpRequest, type HttpResponse, plainText } from "../../net/http/messages.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Account } from "../../store/accounts.ts";

const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  ACCOUNT_SUSPENDED: 403,
  BANNED: 403,
  RATE_LIMITED: 429,
  TEMPORARILY_UNAVAILABLE: 503,
};

/**
 * The account that a request names by HTTP Basic, with what it would send in SASL PLAIN; or the
 * refusal. Wrong guesses count against the same limit as on IRC, and the same bans hold.
 */
export async function authenticate(
  ircd: Ircd,
  request: HttpRequest,
): Promise<Account | HttpResponse> {
  const { address, headers } = request;
  const [, encoded = ""] = /^Basic +(\S+)$/i.exec(headers.authorization ?? "") ?? [];
  const [, name, secret] =
    /^([^:]+):(.*)$/s.exec(Buffer.from(encoded, "base64").toString("latin1")) ?? [];
  if (name === undefined || secret === undefined) {
    return unauthorized(request, "Only accounts can do that: log in first");
  }
  const account = await checkLogin(ircd, address, name, secret);
  if (account instanceof Failure) {
    const status = STATUS_BY_CODE[account.code];
    return status ? plainText(status, account.text) : unauthorized(request, account.text);
  }
  const isBanned = await isAccountBanned(ircd, account.name, address);
  return isBanned ? plainText(403, "You are banned") : account;
}

/** A page's script gets no challenge, at which the browser would open a login dialog of its own. */
function unauthorized({ headers }: HttpRequest, why: string): HttpResponse {
  const challenge = { "WWW-Authenticate": 'Basic realm="Uploads", charset="UTF-8"' };
  return plainText(401, why, headers.origin === undefined ? challenge : undefined);
}
