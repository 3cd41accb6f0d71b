import type { ByteString } from "../../protocol/bytes.ts";
import { StoreError } from "../../store/store_error.ts";
import type { EarlyContext } from "../context.ts";
import { withinLimit } from "./account_limits.ts";

/** Why a password was not accepted. A wrong name is a wrong password. */
export class LoginFailure {
  static readonly WRONG = new LoginFailure("INVALID_PASSWORD", "Wrong account name or password");
  static readonly LIMITED = new LoginFailure(
    "RATE_LIMITED",
    "Too many failed logins from your address; try again later",
  );
  static readonly UNAVAILABLE = new LoginFailure(
    "TEMPORARILY_UNAVAILABLE",
    "Accounts are unavailable just now; try again later",
  );

  private constructor(readonly code: ByteString, readonly text: ByteString) {}
}

/** The password could not be checked just now, which must not count as a wrong guess. */
export class CheckerBusy extends Error {}

/** Turns that, or a failure of the store, of which the operators have been told, into a refusal. */
export function unavailable(error: unknown): LoginFailure {
  if (error instanceof StoreError || error instanceof CheckerBusy) return LoginFailure.UNAVAILABLE;
  throw error;
}

/** Every check of a secret goes through here, to be limited and logged. Undefined means wrong. */
export async function attemptLogin<T extends object>(
  context: EarlyContext,
  check: () => Promise<T | undefined>,
): Promise<T | LoginFailure> {
  const result = await withinLimit(context, "failedLogins", check, (it) => !it).catch(unavailable);
  if (result && result !== "limited") return result;
  // Without the name, where a password is often typed by mistake.
  const cause = result ? "too many failed logins" : "failed login";
  context.ircd.log.info(`Refused ${context.session.address}: ${cause}`);
  return result ? LoginFailure.LIMITED : LoginFailure.WRONG;
}
