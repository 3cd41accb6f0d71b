import { checkPassword } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import { findUser } from "../../state/network.ts";
import type { Accounts } from "../../store/accounts.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { banOnConnecting } from "../registration/describe_user.ts";
import { fail } from "../standard_replies.ts";
import { unavailable, withinLimit } from "./attempt_login.ts";
import { logIn } from "./log_in.ts";
import { accountsOf } from "./offered.ts";
import { LONG_LINE, refusePassword } from "./password_rules.ts";

const NAME_TAKEN = new Failure("ACCOUNT_EXISTS", "That name is taken");
const TOO_MANY_ACCOUNTS = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Too many new accounts from your address; try again later",
);

export const register = earlyCommand({
  name: "REGISTER",
  params: { min: 3, max: 3 },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "REGISTER * * <password>\n" +
    "Make an account named after your nick, and log in to it. The nick is then yours alone.",
  async run(context, [given, , password]) {
    const nick = context.session.nickIn(context.network());
    const refusal = await refuseRegistration(context, nick, given) ?? refusePassword(password);
    if (context.session.closed) return;
    const failure = refusal ?? await create(context, nick, password);
    if (failure) fail(context, "REGISTER", failure.about(failure.context[0] ?? nick));
  },
});

async function refuseRegistration(
  context: EarlyContext,
  nick: ByteString,
  given: ByteString,
): Promise<Failure | undefined> {
  const { ircd, config, session, user, network } = context;
  if (!accountsOf(ircd) || !config.accounts.registration) {
    return new Failure("TEMPORARILY_UNAVAILABLE", "This server doesn't let users make accounts");
  }
  if (!user && !await mayRegisterEarly(context)) {
    return new Failure("COMPLETE_CONNECTION_REQUIRED", "Finish connecting first");
  }
  const wanted = nick === "*" ? session.registration?.refusedNick : nick;
  // Nobody may register the nick that a guest is using.
  if (wanted !== undefined && (wanted !== nick || findUser(network(), nick)?.id !== user?.id)) {
    return new Failure("ACCOUNT_EXISTS", "Someone is using that nick", wanted);
  }
  if (nick === "*") return new Failure("NEED_NICK", "Choose a nick first");
  if (session.login) return new Failure("ALREADY_AUTHENTICATED", "You are already logged in");
  if (given !== "*" && !sameName(given, nick)) {
    const shown = isWord(given) ? given : "*";
    return new Failure("ACCOUNT_NAME_MUST_BE_NICK", "An account is named after your nick", shown);
  }
  if (isServiceName(nick)) return new Failure("BAD_ACCOUNT_NAME", "That is the name of a service");
  return isPamLoginOfAnother(context, nick) ? NAME_TAKEN : undefined;
}

/**
 * Whether another user is logged in under this name through PAM. Links carry only an account's
 * name, so other servers would file that user's messages under the new account.
 */
function isPamLoginOfAnother({ ircd, network, user }: EarlyContext, name: ByteString): boolean {
  if (!ircd.pam || sameName(user?.account ?? "", name)) return false;
  return network().users.some(({ account }) => sameName(account ?? "", name));
}

/**
 * Whether a client that is still connecting may make an account. It may not if a ban, the server's
 * password or PAM could still turn it away.
 */
async function mayRegisterEarly(context: EarlyContext): Promise<boolean> {
  const { ircd, config, session } = context;
  if (!config.accounts.registerBeforeConnect || await banOnConnecting(context)) return false;
  if (ircd.pam) return config.options.pamIsOptional;
  const expected = config.global.password;
  const given = session.registration?.password;
  if (expected === "" || given === undefined) return expected === "";
  const verdict = await checkPassword(expected, given, session.address);
  // A wrong password is logged as a refusal, because the answer lets a client guess at it.
  if (verdict === "wrong") logRefusal(ircd, session, "bad password");
  return verdict === "right";
}

async function create(
  context: EarlyContext,
  name: ByteString,
  password: ByteString,
): Promise<Failure | void> {
  const { ircd, config, session, send } = context;
  const accounts = ircd.accounts!;
  const folded = foldCase(name);
  // The name is looked up first. A taken name isn't charged to the address, so it must not cost a
  // hash.
  const work = async (): ReturnType<Accounts["create"]> =>
    await accounts.find(folded) ? undefined : await accounts.create(folded, name, password);
  const account = await withinLimit(context, "newAccounts", TOO_MANY_ACCOUNTS, work, Boolean).catch(
    unavailable,
  );
  if (account instanceof Failure) return account;
  if (!account) return NAME_TAKEN;
  ircd.log.info(`${session.address} made the account ${toText(name)}`);
  const params = ["SUCCESS", name, "Account registered"];
  send({ source: config.global.name, command: "REGISTER", params });
  logIn(context, account);
}
