import { Failure } from "../../protocol/failure.ts";
import { isWord } from "../../protocol/format_message.ts";
import { earlyCommand } from "../command.ts";
import { fail } from "../standard_replies.ts";
import { verifyCode } from "./email.ts";
import { logIn } from "./log_in.ts";

export const verify = earlyCommand({
  name: "VERIFY",
  params: { min: 2, max: 2 },
  penalty: 1,
  help: "VERIFY <account> <code>\n" +
    "Send the code that was mailed to you, for a new account or a new e-mail address.",
  async run(context, [name, code]) {
    const { config, session, send } = context;
    const refuse = (why: Failure) => fail(context, "VERIFY", why.about(isWord(name) ? name : "*"));
    const account = await verifyCode(context, name, code);
    if (account instanceof Failure) return refuse(account);
    const params = ["SUCCESS", account.name, "E-mail address verified"];
    send({ source: config.global.name, command: "VERIFY", params });
    const refusal = session.login ? undefined : logIn(context, account);
    if (refusal) refuse(refusal);
  },
});
