// What users do to the account that they are logged in to. ACCOUNT and NickServ are front ends to
// these functions. Each throws a `StoreError` if the store fails.

import { addressBlock } from "../../protocol/address.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import type { AccountLogin } from "../../sessions/login.ts";
import type { Session } from "../../sessions/session.ts";
import type { Accounts } from "../../store/accounts.ts";
import type { Context } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import { ACCOUNT_REQUIRED } from "../services/service.ts";
import { attemptLogin } from "./attempt_login.ts";
import { refuseLogin } from "./check_login.ts";
import { accountsOf } from "./offered.ts";
import { refusePassword } from "./password_rules.ts";
import { recheckLogins, storeSettings } from "./recheck_logins.ts";

/** The session of a command, with the built-in account that it is logged in to. */
export interface Owner {
  readonly ircd: Ircd;
  readonly session: Session;
  readonly accounts: Accounts;
  readonly own: AccountLogin;
}

/** Runs `work` for a session that is logged in to a built-in account, and refuses any other. */
export async function asOwner<T>(
  { ircd, session }: Pick<Context, "ircd" | "session">,
  work: (owner: Owner) => Promise<T>,
): Promise<T | Failure> {
  const accounts = accountsOf(ircd);
  const own = session.login;
  if (!accounts || own?.id === undefined) return ACCOUNT_REQUIRED;
  return await work({ ircd, session, accounts, own });
}

/**
 * Asks for the password again, so that someone who finds a client left open, or has a device's
 * token, can't take the account.
 */
export async function refuseWithoutPassword(
  owner: Owner,
  password: ByteString,
): Promise<Failure | undefined> {
  const { session, accounts, own } = owner;
  const proven = await attemptLogin(owner, async () => {
    const client = addressBlock(session.address);
    const found = await accounts.authenticate(foldCase(own.name), password, client);
    return found?.id === own.id ? found : undefined;
  });
  if (proven instanceof Failure) return proven;
  // The account may have been suspended while the password was checked.
  return session.login === own ? refuseLogin(proven, owner.ircd.clock.now()) : ACCOUNT_REQUIRED;
}

/** Changes the password, which ends the account's device tokens and its other sessions. */
export async function changePassword(
  owner: Owner,
  old: ByteString,
  password: ByteString,
): Promise<ByteString | Failure> {
  const { ircd, session, own } = owner;
  const refusal = await refuseWithoutPassword(owner, old) ?? refusePassword(password);
  if (refusal) return refusal;
  if (!await storePassword(owner, own.id, password)) return ACCOUNT_REQUIRED;
  ircd.log.info(`${session.address} changed the password of ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Password changed";
}

/**
 * Stores a new password, and says whether the account is still there. If the session is logged in to
 * that account, it counts as knowing the password, so that the next `recheckLogins` spares it.
 */
export async function storePassword(
  { ircd, session }: Pick<Owner, "ircd" | "session">,
  id: ByteString,
  password: ByteString,
): Promise<boolean> {
  const { login } = session;
  session.changesPassword = login?.id === id;
  const credentials = await ircd.accounts!.setPassword(id, password, addressBlock(session.address))
    .finally(() => session.changesPassword = false);
  if (credentials && login?.id === id && session.login === login) {
    session.login = { ...login, credentials, tokenId: undefined };
  }
  return credentials !== undefined;
}

/** Deletes the account, and logs out all who use it. */
export async function dropAccount(
  owner: Owner,
  password: ByteString,
): Promise<ByteString | Failure> {
  const { ircd, session, accounts, own } = owner;
  const refusal = await refuseWithoutPassword(owner, password);
  if (refusal) return refusal;
  await accounts.remove(own.id);
  ircd.log.info(`${session.address} deleted the account ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Account deleted";
}

/** Lets the TLS certificate of this connection log in. */
export async function addCertificate(
  owner: Owner,
  password: ByteString,
): Promise<ByteString | Failure> {
  const refusal = await refuseWithoutPassword(owner, password);
  if (refusal) return refusal;
  // Only the certificate of this connection can be added. A stranger's would log that stranger in
  // to this account.
  const { session: { fingerprint }, accounts, own } = owner;
  if (!fingerprint) return new Failure("NO_CERTIFICATE", "Connect with a TLS client certificate");
  switch (await accounts.fingerprints.add(own.id, fingerprint)) {
    case "added":
      return `Added ${fingerprint}`;
    case "taken":
      return new Failure("CERTIFICATE_TAKEN", "Another account has that certificate");
    case "full":
      return new Failure("TOO_MANY_CERTIFICATES", "Remove one of your certificates first");
  }
}

/** Removes a certificate by its fingerprint, in either case and with or without colons. */
export async function removeCertificate(
  { accounts, own }: Owner,
  given: ByteString,
): Promise<ByteString | Failure> {
  const fingerprint = foldCase(given).replaceAll(":", "");
  return await accounts.fingerprints.remove(own.id, fingerprint)
    ? `Removed ${fingerprint}`
    : new Failure("UNKNOWN_CERTIFICATE", "Your account has no such fingerprint");
}

/** Tells each fingerprint, and gives the line that ends the list. */
export async function listCertificates(
  { accounts, own }: Owner,
  tell: (text: ByteString) => void,
): Promise<ByteString> {
  const fingerprints = await accounts.fingerprints.of(own.id);
  for (const fingerprint of fingerprints) tell(fingerprint);
  return `Certificates of ${own.name}: ${fingerprints.length}`;
}

/** Stores a setting of the account, or removes it. */
export function changeSetting(
  { ircd, own }: Owner,
  setting: ByteString,
  value: ByteString | undefined,
): Promise<void> {
  return storeSettings(ircd, own.id, [[setting, value]]);
}
