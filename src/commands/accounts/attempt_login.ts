import { Failure } from "../../protocol/failure.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import type { EarlyContext } from "../context.ts";
import type { AccountLimits } from "./address_limit.ts";

/** An unknown name gets this too, so that a guesser can't tell which accounts exist. */
export const WRONG_PASSWORD = new Failure("INVALID_PASSWORD", "Wrong account name or password");

export const ACCOUNTS_UNAVAILABLE = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Accounts are unavailable just now; try again later",
);

const TOO_MANY_FAILURES = new Failure(
  "RATE_LIMITED",
  "Too many failed logins from your address; try again later",
);

/** Who is trying: a command's context, or the like for a request over HTTP. */
export interface Attempter extends Pick<EarlyContext, "config" | "ircd"> {
  readonly session: { readonly address: string };
}

/** For `catch`: turns an error of the store into a refusal. The store has told the operators. */
export const unavailable = whenStoreFails(() => ACCOUNTS_UNAVAILABLE);

/**
 * Runs a check of a password or another secret. Every such check goes through here, so that wrong
 * guesses are limited and logged. `check` gives undefined for a wrong secret, and a `Failure` if it
 * could not tell, which doesn't count as a guess.
 */
export async function attemptLogin<T extends object>(
  context: Attempter,
  check: () => Promise<T | Failure | undefined>,
): Promise<T | Failure> {
  const result = await withinLimit(context, "failedLogins", TOO_MANY_FAILURES, check, (it) => !it)
    .catch(unavailable);
  if (result && result !== TOO_MANY_FAILURES) return result;
  // The name is not logged, because people often type their password there by mistake.
  const cause = result ? "too many failed logins" : "failed login";
  context.ircd.log.info(`Refused ${context.session.address}: ${cause}`);
  return result ?? WRONG_PASSWORD;
}

/** Runs `work` if the client's address has allowance left, and charges it if the result `counts`. */
export async function withinLimit<T>(
  { ircd, config, session: { address } }: Attempter,
  which: keyof AccountLimits,
  tooMany: Failure,
  work: () => Promise<T>,
  counts: (result: T) => boolean,
): Promise<T | Failure> {
  if (config.limits.maxPenaltyTime === 0) return await work();
  const limit = ircd.accountLimits[which];
  if (!limit.take(address, ircd.clock.now())) return tooMany;
  let counted = false;
  try {
    const result = await work();
    counted = counts(result);
    return result;
  } finally {
    if (!counted) limit.refund(address);
  }
}
