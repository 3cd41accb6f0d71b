import { addressBlock } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { formatTime } from "../../protocol/stamp.ts";
import { type AccountLogin, type OfDevice, splitDevice } from "../../sessions/login.ts";
import { FOREVER } from "../../store/account_details.ts";
import type { Account, Accounts, Suspension } from "../../store/accounts.ts";
import { isDeviceToken } from "../../store/secrets.ts";
import type { Ircd } from "../ircd.ts";
import { ACCOUNTS_UNAVAILABLE, attemptLogin } from "./attempt_login.ts";
import { accountsOf } from "./offered.ts";

/** Whether an account is suspended at a given time. */
export function isSuspended({ suspension }: Account, now: number): boolean {
  return suspension !== undefined && now < suspension.until;
}

/** How long a suspension lasts and why, to follow the word "suspended". */
export function describeSuspension({ until, reason }: Suspension): ByteString {
  return (until < FOREVER ? ` until ${formatTime(until)}` : "") + (reason ? `: ${reason}` : "");
}

/**
 * Why an account may not log in, if it may not. Every way of logging in ends here, once the client
 * has proved that the account is its own: a guesser learns nothing from it.
 */
export function refuseLogin(account: Account, now: number): Failure | undefined {
  if (isSuspended(account, now)) {
    const text = `This account is suspended${describeSuspension(account.suspension!)}`;
    return new Failure("ACCOUNT_SUSPENDED", text);
  }
  if (account.verifyBy === undefined) return undefined;
  const text = "This account waits for the code that was mailed to you; send it with VERIFY";
  return new Failure("ACCOUNT_UNVERIFIED", text);
}

/**
 * The account that a name and a password or device token open, whatever its state. Run it within
 * `attemptLogin`, so that guesses are limited.
 */
export async function findBySecret(
  accounts: Accounts,
  address: ByteString,
  given: ByteString,
  secret: ByteString,
): Promise<AccountLogin & OfDevice | undefined> {
  const { name, device } = splitDevice(given);
  const account = isDeviceToken(secret)
    ? await accounts.tokens.authenticate(foldCase(name), secret)
    : await accounts.authenticate(foldCase(name), secret, addressBlock(address));
  return account && { ...account, device };
}

/**
 * Asks PAM. Its names may hold an `@` of their own, so with `MultiClient` what follows the last is
 * taken for a device only if PAM refuses the whole.
 */
export async function askPam(
  { pam, config }: Pick<Ircd, "pam" | "config">,
  given: ByteString,
  password: ByteString,
  host: ByteString,
): Promise<OfDevice & { readonly user: ByteString } | "wrong" | "busy"> {
  const whole = await pam?.authenticate(given, password, host) ?? "wrong";
  const { name, device } = splitDevice(given);
  if (!pam || whole !== "wrong" || !device || !config.accounts.multiClient) return whole;
  const verdict = await pam.authenticate(name, password, host);
  return typeof verdict === "string" ? verdict : { ...verdict, device };
}

/**
 * Checks a name and a password or device token for a client that has no IRC session, as over HTTP.
 * It has the limits, the log and the check of the account's state that a login on IRC has.
 */
export async function checkLogin(
  ircd: Ircd,
  address: ByteString,
  name: ByteString,
  secret: ByteString,
): Promise<Account | Failure> {
  const accounts = accountsOf(ircd);
  if (!accounts) return ACCOUNTS_UNAVAILABLE;
  const check = () => findBySecret(accounts, address, name, secret);
  const account = await attemptLogin({ ircd, session: { address } }, check);
  return account instanceof Failure ? account : refuseLogin(account, ircd.clock.now()) ?? account;
}
