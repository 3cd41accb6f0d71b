import type { Config } from "../../config/config.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { CodePurpose } from "../../store/account_codes.ts";
import type { Account } from "../../store/accounts.ts";
import type { Ircd } from "../ircd.ts";

/** How long a mailed code works. A new account that is not verified by then is deleted. */
export const CODE_LIFETIME_MS: Readonly<Record<CodePurpose, number>> = {
  registration: 24 * 3_600_000,
  address: 24 * 3_600_000,
  password: 3_600_000,
};

const MAX_EMAIL_BYTES = 254;

/** A plain address in ASCII. It leaves no room for a name, a second address or a header. */
const EMAIL = /^[\w+-][\w.+'=-]{0,63}@(?:[a-z\d][a-z\d-]{0,62}\.)+[a-z][a-z\d-]{1,62}$/i;

export const NO_MAIL = new Failure("MAIL_UNAVAILABLE", "This server sends no e-mail");

export const TOO_MUCH_MAIL = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Too many requests for e-mail from your address; try again later",
);

export const MAIL_FAILED = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "The e-mail could not be sent; check the address, or try again later",
);

/** What a user is told once a code for an address has been mailed. */
export function codeIsMailed(email: ByteString): ByteString {
  return `A code is on its way to ${email}. Send it with: /msg NickServ VERIFY <account> <code>`;
}

/** Why an e-mail address is refused, if it is. */
export function refuseEmail(email: ByteString): Failure | undefined {
  return email.length <= MAX_EMAIL_BYTES && EMAIL.test(email)
    ? undefined
    : new Failure("INVALID_EMAIL", "Give an e-mail address, such as you@example.org");
}

/** Whether `[Mail]` names a server. */
export function sendsMail({ mail }: Config): boolean {
  return mail.server !== "";
}

/**
 * Makes a code for an account and mails it. It gives false if the mail server didn't take it. A
 * recipient who has had too many gets none, and the answer is true all the same: a refusal would
 * tell that the address has been used here.
 */
export async function mailCode(
  ircd: Ircd,
  { id, name }: Account,
  purpose: CodePurpose,
  email: ByteString,
): Promise<boolean> {
  const now = ircd.clock.now();
  // Strangers can have codes of other purposes sent to any address. Those must not use up what its
  // owner needs for a new password.
  const recipient = purpose === "password" ? id : mailboxOf(email);
  if (!ircd.accountLimits.mailsToOne.take(recipient, now)) return true;
  const code = await ircd.accounts!.codes.issue(
    id,
    purpose,
    email,
    now + CODE_LIFETIME_MS[purpose],
  );
  const { subject, body } = letter(ircd.config, name, purpose, code);
  const mailer = ircd.features.active.find((feature) => feature.sendMail);
  return await mailer?.sendMail?.(toText(email), toText(subject), toText(body)) ?? false;
}

/** An address without its `+tag` and the dots of its name, which many providers ignore. */
function mailboxOf(email: ByteString): ByteString {
  const [name = "", domain] = email.toLowerCase().split("@");
  return `${name.replace(/\+.*|\./g, "")}@${domain}`;
}

function letter(
  { global }: Config,
  name: ByteString,
  purpose: CodePurpose,
  code: ByteString,
): { subject: ByteString; body: ByteString } {
  const network = global.network || global.name;
  const [subject, request, command] = {
    registration: ["Verify your account", "to register", `VERIFY ${name} ${code}`],
    address: ["Verify your e-mail address", "to use this address for", `VERIFY ${name} ${code}`],
    password: [
      "Set a new password",
      "for a new password for",
      `RESETPASS ${name} ${code} NEW-PASSWORD`,
    ],
  }[purpose];
  const hours = CODE_LIFETIME_MS[purpose] / 3_600_000;
  const body = [
    `Someone has asked ${request} the account ${name} on ${network}.`,
    `If that was you, send this on IRC within ${hours === 1 ? "an hour" : `${hours} hours`}:`,
    "",
    `/msg NickServ ${command}`,
    "",
    "If it wasn't, ignore this e-mail, and give the code to nobody.",
  ];
  return { subject: `${subject} on ${network}`, body: body.join("\n") };
}
