// These two also work before registration, since with `RequireLogin` someone who has lost their
// password can't reach NickServ.

import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { fail, note } from "../standard_replies.ts";
import { unavailable } from "./attempt_login.ts";
import { requestNewPassword, resetPassword } from "./email.ts";
import { LONG_LINE } from "./password_rules.ts";

export const sendpass = earlyCommand({
  name: "SENDPASS",
  params: { min: 1, max: 1 },
  penalty: 1,
  help: "SENDPASS <account>\nHave a code for a new password mailed to an account's address.",
  run: (context, [name]) =>
    answer(context, "SENDPASS", "REQUESTED", requestNewPassword(context, name)),
});

export const resetpass = earlyCommand({
  name: "RESETPASS",
  params: { min: 3, max: 3 },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "RESETPASS <account> <code> <password>\nSet a new password with the code from SENDPASS.",
  run: (context, [name, code, password]) =>
    answer(context, "RESETPASS", "PASSWORD_CHANGED", resetPassword(context, name, code, password)),
});

async function answer(
  context: EarlyContext,
  command: ByteString,
  successCode: ByteString,
  pending: Promise<ByteString | Failure>,
): Promise<void> {
  const result = await pending.catch(unavailable);
  if (result instanceof Failure) fail(context, command, result);
  else note(context, command, successCode, result);
}
