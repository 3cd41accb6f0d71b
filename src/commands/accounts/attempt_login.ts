import { Failure } from "../../protocol/failure.ts";
import type { Session } from "../../sessions/session.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import type { Ircd } from "../ircd.ts";
import { isAddressBanned } from "../registration/early_bans.ts";

/** An unknown name gets this too, so that a guesser can't tell which accounts exist. */
export const WRONG_PASSWORD = new Failure("INVALID_PASSWORD", "Wrong account name or password");

export const ACCOUNTS_UNAVAILABLE = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Accounts are unavailable just now; try again later",
);

/** A banned address is not told whether a password is right. */
export const ADDRESS_BANNED = new Failure("BANNED", "You are banned");

const TOO_MANY_FAILURES = new Failure(
  "RATE_LIMITED",
  "Too many failed logins from your address; try again later",
);

/** Who is trying: a command's context, or the like for a request over HTTP. */
interface LoginClient {
  readonly ircd: Ircd;
  readonly session: Session | { readonly address: string };
}

/** For `catch`: turns an error of the store into a refusal. The store has told the operators. */
export const unavailable = whenStoreFails(() => ACCOUNTS_UNAVAILABLE);

/**
 * Runs a check of a password or another secret. Every such check goes through here, so that wrong
 * guesses are limited and logged. `check` gives undefined for a wrong secret, and a `Failure` if it
 * could not tell, which doesn't count as a guess.
 */
export async function attemptLogin<T extends object>(
  context: LoginClient,
  check: () => Promise<T | Failure | undefined>,
): Promise<T | Failure> {
  const allowed = async () => await isBanned(context) ? ADDRESS_BANNED : await check();
  const result = await withinLimit(context, "failedLogins", TOO_MANY_FAILURES, allowed, (it) => !it)
    .catch(unavailable);
  if (result && result !== TOO_MANY_FAILURES) return result;
  // The name is not logged, because people often type their password there by mistake.
  const cause = result ? "too many failed logins" : "failed login";
  context.ircd.log.info(`Refused ${context.session.address}: ${cause}`);
  return result ?? WRONG_PASSWORD;
}

/** A user needs no check: a new ban would have removed them. */
async function isBanned({ ircd, session }: LoginClient): Promise<boolean> {
  if (!("registration" in session)) return await isAddressBanned(ircd, session.address);
  const { address, registration } = session;
  return registration !== undefined && await isAddressBanned(ircd, address, registration.lookups);
}

/**
 * Runs `work` if the client's address has allowance left, and charges it if the result `counts`. The
 * time that it takes is the server's, and doesn't count toward the session's timeouts.
 */
export async function withinLimit<T>(
  { ircd, session }: LoginClient,
  which: "failedLogins" | "newAccounts" | "mailRequests",
  tooMany: Failure,
  work: () => Promise<T>,
  counts: (result: T) => boolean,
): Promise<T | Failure> {
  const now = () => ircd.clock.now();
  const resumeTimeouts = "pauseTimeouts" in session ? session.pauseTimeouts(now) : undefined;
  try {
    if (ircd.config.limits.maxPenaltyTime === 0) return await work();
    const attempt = await ircd.accountLimits[which].attempt(session.address, now, work, counts);
    return attempt ? attempt.result : tooMany;
  } finally {
    resumeTimeouts?.();
  }
}
