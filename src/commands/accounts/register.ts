import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { earlyCommand } from "../command.ts";
import { fail } from "../standard_replies.ts";
import { unavailable } from "./attempt_login.ts";
import { logIn } from "./log_in.ts";
import { registerAccount } from "./new_account.ts";
import { LONG_LINE } from "./password_rules.ts";

export const register = earlyCommand({
  name: "REGISTER",
  params: { min: 3, max: 3 },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "REGISTER * <email>|* <password>\n" +
    "Make an account named after your nick, and log in to it. Nobody else can then use the nick.\n" +
    "If you give an e-mail address and the server sends mail, you get a code for VERIFY.",
  async run(context, [given, email, password]) {
    const { config, session, network, reply, send } = context;
    const nick = session.nickIn(network());
    const made = await registerAccount(context, given, email === "*" ? undefined : email, password)
      .catch(unavailable);
    if (session.closed) return;
    if (made instanceof Failure) {
      return fail(context, "REGISTER", made.about(made.context[0] ?? nick));
    }
    const { account, aboutMail } = made;
    const answer = (code: ByteString, text: ByteString): void =>
      send({ source: config.global.name, command: "REGISTER", params: [code, account.name, text] });
    if (account.verifyBy !== undefined) return answer("VERIFICATION_REQUIRED", aboutMail!);
    answer("SUCCESS", "Account registered");
    logIn(context, account);
    if (aboutMail) reply(replies.notice(aboutMail));
  },
});
