// NickServ's front ends to the operations on accounts, in commands/accounts/.

import { suspend } from "../../../commands/accounts/administer.ts";
import { changeEmail, verifyCode } from "../../../commands/accounts/email.ts";
import { logIn } from "../../../commands/accounts/log_in.ts";
import { logOut } from "../../../commands/accounts/log_out.ts";
import { registerAccount } from "../../../commands/accounts/new_account.ts";
import {
  addCertificate,
  asOwner,
  changePassword,
  dropAccount,
  listCertificates,
  removeCertificate,
} from "../../../commands/accounts/own_account.ts";
import type { Answer, ServiceContext } from "../../../commands/command.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { parseDuration } from "../../../protocol/duration.ts";
import { Failure } from "../../../protocol/failure.ts";
import { wordedForBots } from "./identify.ts";

export { registerFor, replacePassword, unsuspend } from "../../../commands/accounts/administer.ts";
export { requestNewPassword, resetPassword } from "../../../commands/accounts/email.ts";
export { info, list } from "./describe.ts";
export { ghost, identify } from "./identify.ts";

const NO_ADDRESS = new Failure(
  "INVALID_EMAIL",
  "The second word must be an e-mail address. For a password with spaces, use: " +
    "/quote REGISTER * * :<password>",
);

/** REGISTER. */
export async function register(
  context: ServiceContext,
  password: ByteString,
  email: ByteString | undefined,
): Promise<Answer> {
  const { tell } = context;
  // Without this check, a server that keeps no addresses would drop the second word of a password.
  if (email !== undefined && !email.includes("@")) return NO_ADDRESS;
  const made = await registerAccount(context, "*", email, password);
  if (made instanceof Failure) return made;
  const { account, aboutMail } = made;
  if (account.verifyBy !== undefined) return aboutMail;
  tell("Account registered. Set up SASL in your client, and it logs you in as you connect");
  logIn(context, account);
  if (email === undefined || aboutMail) return aboutMail;
  return "This server sends no e-mail, so it hasn't kept your address";
}

/** VERIFY. */
export async function verify(
  context: ServiceContext,
  name: ByteString,
  code: ByteString,
): Promise<Answer> {
  const account = await verifyCode(context, name, code);
  if (account instanceof Failure) return account;
  context.tell("E-mail address verified");
  return context.session.login ? undefined : wordedForBots(logIn(context, account));
}

/** LOGOUT. */
export function logout(context: ServiceContext): Answer {
  return logOut(context) ?? "You have logged out";
}

/** SET PASSWORD. */
export function setPassword(
  context: ServiceContext,
  old: ByteString,
  next: ByteString,
): Promise<Answer> {
  return asOwner(context, (owner) => changePassword(owner, old, next)).then(wordedForBots);
}

/** SET EMAIL, where `*` stands for no address. */
export function setEmail(
  context: ServiceContext,
  given: ByteString,
  password: ByteString,
): Promise<Answer> {
  const email = given === "*" ? undefined : given;
  return asOwner(context, (owner) => changeEmail(owner, email, password)).then(wordedForBots);
}

/** CERT ADD. */
export function certAdd(context: ServiceContext, password: ByteString): Promise<Answer> {
  return asOwner(context, (owner) => addCertificate(owner, password)).then(wordedForBots);
}

/** CERT DEL. */
export function certDel(context: ServiceContext, fingerprint: ByteString): Promise<Answer> {
  return asOwner(context, (owner) => removeCertificate(owner, fingerprint));
}

/** CERT LIST. */
export function certList(context: ServiceContext): Promise<Answer> {
  return asOwner(context, (owner) => listCertificates(owner, context.tell));
}

/** DROP. */
export function drop(context: ServiceContext, password: ByteString): Promise<Answer> {
  return asOwner(context, (owner) => dropAccount(owner, password)).then(wordedForBots);
}

/** SUSPEND. What follows the name is a duration if it begins with a digit, and then the reason. */
export function suspendAccount(
  context: ServiceContext,
  name: ByteString,
  rest: ByteString,
): Answer | Promise<Answer> {
  const [, duration, reason = ""] = /^(\d\S*)? *(.*)$/s.exec(rest)!;
  const seconds = duration === undefined ? undefined : parseDuration(duration);
  // A mistyped duration must not suspend for ever.
  if (duration !== undefined && !seconds) {
    return new Failure("INVALID_PARAMS", "Write a duration as 90, 30m, 12h, 7d or 2w");
  }
  return suspend(context, name, seconds, reason);
}
