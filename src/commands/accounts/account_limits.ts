import type { EarlyContext } from "../context.ts";
import { AddressLimit } from "./address_limit.ts";

const MINUTE_MS = 60_000;

/** The allowances of addresses. They outlast a connection, which is their point. */
export class AccountLimits {
  readonly failedLogins = new AddressLimit(10, MINUTE_MS);
  readonly newAccounts = new AddressLimit(5, 10 * MINUTE_MS);
}

/** Runs `work` if the client's address has allowance left, and charges it if the result `counts`. */
export async function withinLimit<T>(
  { ircd, config, session: { address } }: EarlyContext,
  which: keyof AccountLimits,
  work: () => Promise<T>,
  counts: (result: T) => boolean,
): Promise<T | "limited"> {
  if (config.limits.maxPenaltyTime === 0) return await work();
  const limit = ircd.accountLimits[which];
  if (!limit.take(address)) return "limited";
  let counted = false;
  try {
    const result = await work();
    counted = counts(result);
    return result;
  } finally {
    if (!counted) limit.refund(address);
  }
}
