import { checkPassword } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import { findUser } from "../../state/network.ts";
import type { Accounts } from "../../store/accounts.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { failing } from "../failing.ts";
import { withinLimit } from "./account_limits.ts";
import { LoginFailure, unavailable } from "./attempt_login.ts";
import { logIn } from "./log_in.ts";
import { accountsOf } from "./offered.ts";
import { LONG_LINE, passwordFault } from "./password_rules.ts";

type Fail = (code: ByteString, text: ByteString, account?: ByteString) => void;

export const register = earlyCommand({
  name: "REGISTER",
  params: { min: 3, max: 3 },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "REGISTER * * <password>\n" +
    "Make an account named after your nick, and log in to it. The nick is then yours alone.",
  async run(context, [given, , password]) {
    const { ircd, config, session, user, network } = context;
    const nick = session.nickIn(network());
    const fail: Fail = (code, text, account = nick) =>
      failing(context, "REGISTER")(code, account, text);

    const accounts = accountsOf(ircd);
    if (!accounts || !config.accounts.registration) {
      return fail("TEMPORARILY_UNAVAILABLE", "This server doesn't let users make accounts");
    }
    if (!user && !await mayRegisterEarly(context)) {
      return fail("COMPLETE_CONNECTION_REQUIRED", "Finish connecting first");
    }
    if (session.closed) return;
    const wanted = nick === "*" ? session.registration?.refusedNick : nick;
    // No one takes a name from under the guest who is using it.
    if (wanted !== undefined && (wanted !== nick || findUser(network(), nick)?.id !== user?.id)) {
      return fail("ACCOUNT_EXISTS", "Someone is using that nick", wanted);
    }
    if (nick === "*") return fail("NEED_NICK", "Choose a nick first");
    if (session.identity) return fail("ALREADY_AUTHENTICATED", "You are already logged in");
    if (given !== "*" && !sameName(given, nick)) {
      const shown = isWord(given) ? given : "*";
      return fail("ACCOUNT_NAME_MUST_BE_NICK", "An account is named after your nick", shown);
    }
    if (isPamLoginOfAnother(context, nick)) return fail("ACCOUNT_EXISTS", "That name is taken");
    const fault = passwordFault(password);
    return fault ? fail(fault.code, fault.text) : create(context, accounts, nick, password, fail);
  },
});

/** Links carry only an account's name: other servers would file that user's messages under ours. */
function isPamLoginOfAnother({ ircd, network, user }: EarlyContext, name: ByteString): boolean {
  if (!ircd.pam || sameName(user?.account ?? "", name)) return false;
  return network().users.some(({ account }) => sameName(account ?? "", name));
}

/** Not for those whom the server's password, or PAM, may yet turn away. */
async function mayRegisterEarly({ ircd, config, session }: EarlyContext): Promise<boolean> {
  if (!config.accounts.registerBeforeConnect) return false;
  if (ircd.pam) return config.options.pamIsOptional;
  const expected = config.global.password;
  const given = session.registration?.password;
  if (expected === "" || given === undefined) return expected === "";
  const verdict = await checkPassword(expected, given, session.address);
  // The answer tells a guesser as much as a refusal would.
  if (verdict === "wrong") logRefusal(ircd, session, "bad password");
  return verdict === "right";
}

async function create(
  context: EarlyContext,
  accounts: Accounts,
  name: ByteString,
  password: ByteString,
  fail: Fail,
): Promise<void> {
  const { ircd, config, session, send } = context;
  const folded = foldCase(name);
  // A name that is taken costs no hashing, as it costs no allowance.
  const work = async (): ReturnType<Accounts["create"]> =>
    await accounts.find(folded) ? undefined : await accounts.create(folded, name, password);
  const account = await withinLimit(context, "newAccounts", work, Boolean).catch(unavailable);
  if (account instanceof LoginFailure) return fail(account.code, account.text);
  if (account === "limited") {
    return fail(
      "TEMPORARILY_UNAVAILABLE",
      "Too many new accounts from your address; try again later",
    );
  }
  if (!account) return fail("ACCOUNT_EXISTS", "That name is taken");
  ircd.log.info(`${session.address} made the account ${toText(name)}`);
  const params = ["SUCCESS", name, "Account registered"];
  send({ source: config.global.name, command: "REGISTER", params });
  logIn(context, account);
}
