import { type ByteString, toText } from "../../protocol/bytes.ts";
import { foldCase, upperCase } from "../../protocol/fold_case.ts";
import { notice } from "../../protocol/numerics/replies.ts";
import type { Account, Accounts } from "../../store/accounts.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { failing } from "../failing.ts";
import { attemptLogin, LoginFailure, unavailable } from "./attempt_login.ts";
import { accountsOf } from "./offered.ts";
import { LONG_LINE, passwordFault } from "./password_rules.ts";
import { recheckLogins } from "./recheck_logins.ts";

interface Request {
  readonly context: Context;
  readonly accounts: Accounts;
  readonly own: Account;
}

/** The text of a success, or the code and text of a FAIL. */
type Answer = ByteString | { readonly code: ByteString; readonly text: ByteString };

interface Subcommand {
  readonly params: number;
  /** Its first parameter is the password: a connection left open must not be enough. */
  readonly guarded?: true;
  run(request: Request, last: ByteString): Promise<Answer>;
}

const SUBCOMMANDS: ReadonlyMap<ByteString, Subcommand> = new Map<ByteString, Subcommand>([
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
    if (typeof answer === "string") context.reply(notice(answer));
    else failing(context, "ACCOUNT")(answer.code, answer.text);
  },
});

async function answerTo(context: Context, verb: ByteString, params: ByteString[]): Promise<Answer> {
  const accounts = accountsOf(context.ircd);
  const own = context.session.identity;
  const subcommand = SUBCOMMANDS.get(upperCase(verb));
  if (subcommand?.params !== params.length) {
    return { code: "INVALID_PARAMS", text: "See HELP ACCOUNT" };
  }
  if (!accounts || own?.id === undefined) {
    return { code: "ACCOUNT_REQUIRED", text: "Log in to an account of this server first" };
  }
  if (subcommand.guarded) {
    const proven = await attemptLogin(context, async () => {
      const found = await accounts.authenticate(foldCase(own.name), params[0]!);
      return found?.id === own.id ? found : undefined;
    });
    if (proven instanceof LoginFailure) return proven;
  }
  return await subcommand.run({ context, accounts, own }, params.at(-1) ?? "");
}

async function changePassword(
  { context, accounts, own }: Request,
  password: ByteString,
): Promise<Answer> {
  const { ircd, session } = context;
  const fault = passwordFault(password);
  if (fault) return fault;
  session.changesPassword = true;
  const credentials = await accounts.setPassword(own.id, password)
    .finally(() => session.changesPassword = false);
  if (!credentials || session.identity !== own) return LoginFailure.WRONG;
  session.identity = { ...own, credentials };
  ircd.log.info(`${session.address} changed the password of ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Password changed";
}

async function deleteAccount(
  { context: { ircd, session }, accounts, own }: Request,
): Promise<Answer> {
  await accounts.remove(own.id);
  ircd.log.info(`${session.address} deleted the account ${toText(own.name)}`);
  await recheckLogins(ircd, own.id);
  return "Account deleted";
}

async function addCertificate({ context, accounts, own }: Request): Promise<Answer> {
  // Only one whose key the user holds: another's would log its owner in to this account.
  const { fingerprint } = context.session.connection.transport;
  if (!fingerprint) {
    return { code: "NO_CERTIFICATE", text: "Connect with a TLS client certificate" };
  }
  switch (await accounts.addFingerprint(own.id, fingerprint)) {
    case "added":
      return `Added ${fingerprint}`;
    case "taken":
      return { code: "CERTIFICATE_TAKEN", text: "Another account has that certificate" };
    case "full":
      return { code: "TOO_MANY_CERTIFICATES", text: "Remove one of your certificates first" };
  }
}

async function removeCertificate({ accounts, own }: Request, given: ByteString): Promise<Answer> {
  const fingerprint = foldCase(given).replaceAll(":", "");
  return await accounts.removeFingerprint(own.id, fingerprint)
    ? `Removed ${fingerprint}`
    : { code: "UNKNOWN_CERTIFICATE", text: "Your account has no such fingerprint" };
}

async function listCertificates({ context, accounts, own }: Request): Promise<Answer> {
  const fingerprints = await accounts.fingerprints(own.id);
  for (const fingerprint of fingerprints) context.reply(notice(fingerprint));
  return `Certificates of ${own.name}: ${fingerprints.length}`;
}
