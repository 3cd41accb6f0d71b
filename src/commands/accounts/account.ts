import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { Account, Accounts } from "../../store/accounts.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { fail } from "../standard_replies.ts";
import { attemptLogin, unavailable, WRONG_PASSWORD } from "./attempt_login.ts";
import { accountsOf } from "./offered.ts";
import { LONG_LINE, refusePassword } from "./password_rules.ts";
import { recheckLogins } from "./recheck_logins.ts";

interface AccountRequest {
  readonly context: Context;
  readonly accounts: Accounts;
  readonly own: Account;
}

/** The text of a success, or why it failed. */
type Answer = ByteString | Failure;

interface AccountSubcommand {
  readonly params: number;
  /**
   * Whether its first parameter is the account's password, so that someone who finds a client left
   * open can't use it.
   */
  readonly guarded?: true;
  run(request: AccountRequest, last: ByteString): Promise<Answer>;
}

const SUBCOMMANDS: ReadonlyMap<ByteString, AccountSubcommand> = new Map<
  ByteString,
  AccountSubcommand
>([
  ["PASSWORD", { params: 2, guarded: true, run: changePassword }],
  ["DELETE", { params: 1, guarded: true, run: deleteAccount }],
  ["ADDCERT", { params: 1, guarded: true, run: addCertificate }],
  ["DELCERT", { params: 1, run: removeCertificate }],
  ["CERTS", { params: 0, run: listCertificates }],
]);

export const account = command({
  name: "ACCOUNT",
  params: { min: 1, max: 3 },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "ACCOUNT PASSWORD <old> <new> | DELETE <password> | ADDCERT <password> | " +
    "DELCERT <fingerprint> | CERTS\n" +
    "Manage the account that you are logged in to. DELETE takes its private history with it.\n" +
    "ADDCERT lets this connection's TLS certificate log in, with SASL EXTERNAL.",
  async run(context, [verb, ...params]) {
    const answer = await answerTo(context, verb, params).catch(unavailable);
    if (typeof answer === "string") context.reply(replies.notice(answer));
    else fail(context, "ACCOUNT", answer);
  },
});

async function answerTo(context: Context, verb: ByteString, params: ByteString[]): Promise<Answer> {
  const accounts = accountsOf(context.ircd);
  const own = context.session.login;
  const subcommand = SUBCOMMANDS.get(upperCase(verb));
  if (subcommand?.params !== params.length) {
    return new Failure("INVALID_PARAMS", "See HELP ACCOUNT");
  }
  if (!accounts || own?.id === undefined) {
    return new Failure("ACCOUNT_REQUIRED", "Log in to an account of this server first");
  }
  if (subcommand.guarded) {
    const proven = await attemptLogin(context, async () => {
      const found = await accounts.authenticate(foldCase(own.name), params[0]!);
      return found?.id === own.id ? found : undefined;
    });
    if (proven instanceof Failure) return proven;
  }
  return await subcommand.run({ context, accounts, own }, params.at(-1) ?? "");
}

async function changePassword(
  { context, accounts, own }: AccountRequest,
  password: ByteString,
): Promise<Answer> {
  const { ircd, session } = context;
  const refusal = refusePassword(password);
  if (refusal) return refusal;
  session.changesPassword = true;
  const credentials = await accounts.setPassword(own.id, password)
    .finally(() => session.changesPassword = false);
  if (!credentials || session.login !== own) return WRONG_PASSWORD;
  session.login = { ...own, credentials };
  ircd.log.info(`${session.address} changed the password of ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Password changed";
}

async function deleteAccount(
  { context: { ircd, session }, accounts, own }: AccountRequest,
): Promise<Answer> {
  await accounts.remove(own.id);
  ircd.log.info(`${session.address} deleted the account ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Account deleted";
}

async function addCertificate({ context, accounts, own }: AccountRequest): Promise<Answer> {
  // Only the certificate of this connection can be added. A stranger's would log that stranger in
  // to this account.
  const { fingerprint } = context.session;
  if (!fingerprint) {
    return new Failure("NO_CERTIFICATE", "Connect with a TLS client certificate");
  }
  switch (await accounts.addFingerprint(own.id, fingerprint)) {
    case "added":
      return `Added ${fingerprint}`;
    case "taken":
      return new Failure("CERTIFICATE_TAKEN", "Another account has that certificate");
    case "full":
      return new Failure("TOO_MANY_CERTIFICATES", "Remove one of your certificates first");
  }
}

async function removeCertificate(
  { accounts, own }: AccountRequest,
  given: ByteString,
): Promise<Answer> {
  const fingerprint = foldCase(given).replaceAll(":", "");
  return await accounts.removeFingerprint(own.id, fingerprint)
    ? `Removed ${fingerprint}`
    : new Failure("UNKNOWN_CERTIFICATE", "Your account has no such fingerprint");
}

async function listCertificates({ context, accounts, own }: AccountRequest): Promise<Answer> {
  const fingerprints = await accounts.fingerprints(own.id);
  for (const fingerprint of fingerprints) context.reply(replies.notice(fingerprint));
  return `Certificates of ${own.name}: ${fingerprints.length}`;
}
