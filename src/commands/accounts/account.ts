import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Params } from "../../protocol/message.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { decodeBase64 } from "../../protocol/sasl.ts";
import { type Answer, command } from "../command.ts";
import type { Context } from "../context.ts";
import { fail, note } from "../standard_replies.ts";
import { unavailable } from "./attempt_login.ts";
import {
  addCertificate,
  asOwner,
  changePassword,
  dropAccount,
  listCertificates,
  type Owner,
  removeCertificate,
} from "./own_account.ts";
import { LONG_LINE } from "./password_rules.ts";
import { addToken, listTokens, revokeToken, type TokenReply } from "./tokens.ts";

interface AccountSubcommand {
  readonly params: number;
  run(owner: Owner, params: Params<2>, context: Context): Promise<Answer>;
}

const SUBCOMMANDS = new Map<ByteString, AccountSubcommand>([
  ["PASSWORD", { params: 2, run: (owner, [old, next]) => changePassword(owner, old, next) }],
  ["PASSWORD64", { params: 2, run: (owner, [old, next]) => changeEncoded(owner, old, next) }],
  ["DELETE", { params: 1, run: (owner, [password]) => dropAccount(owner, password) }],
  ["ADDCERT", { params: 1, run: (owner, [password]) => addCertificate(owner, password) }],
  ["DELCERT", { params: 1, run: (owner, [given]) => removeCertificate(owner, given) }],
  ["CERTS", { params: 0, run: (owner, _, context) => listCertificates(owner, notices(context)) }],
  ["ADDTOKEN", { params: 1, run: (owner, [label], to) => addToken(owner, label, notes(to)) }],
  ["DELTOKEN", { params: 1, run: (owner, [id], to) => revokeToken(owner, id, notes(to)) }],
  ["TOKENS", { params: 0, run: (owner, _, to) => listTokens(owner, notes(to)) }],
]);

export const account = command({
  name: "ACCOUNT",
  params: { min: 1, max: Infinity },
  maxLine: LONG_LINE,
  penalty: 1,
  help: "ACCOUNT PASSWORD <old> <new> | DELETE <password>\n" +
    "ACCOUNT CERTS | ADDCERT <password> | DELCERT <fingerprint>\n" +
    "ACCOUNT TOKENS | ADDTOKEN <label> | DELTOKEN <id>\n" +
    "Manage the account that you are logged in to. DELETE also deletes its private history.\n" +
    "The old password may be several words; put a colon before a new one with spaces.\n" +
    "PASSWORD64 is PASSWORD with both in Base64, which can carry any password.\n" +
    "ADDCERT lets this connection's TLS certificate log in, with SASL EXTERNAL.\n" +
    "ADDTOKEN makes a secret that one device uses in place of your password.",
  async run(context, [verb, ...given]) {
    const subcommand = SUBCOMMANDS.get(upperCase(verb));
    // Only the last parameter can hold spaces, so an old password that has some comes as its words.
    const isInWords = upperCase(verb) === "PASSWORD" && given.length > 2;
    const params = isInWords ? [given.slice(0, -1).join(" "), given.at(-1)!] : given;
    if (params.length > 2) return context.reply(errors.needMoreParams("ACCOUNT"));
    const answer = subcommand?.params === params.length
      ? await asOwner(
        context,
        (owner) => subcommand.run(owner, params as [ByteString, ByteString], context),
      )
        .catch(unavailable)
      : new Failure("INVALID_PARAMS", "See HELP ACCOUNT");
    if (answer instanceof Failure) fail(context, "ACCOUNT", answer);
    else if (answer) context.reply(replies.notice(answer));
  },
});

/**
 * PASSWORD64. Plain parameters can't carry an old password with two spaces in a row, or with a
 * colon after a space.
 */
function changeEncoded(owner: Owner, ...encoded: [ByteString, ByteString]): Promise<Answer> {
  const [old, next] = encoded.map(decodeBase64);
  return old === undefined || next === undefined
    ? Promise.resolve(new Failure("INVALID_PARAMS", "That is not Base64"))
    : changePassword(owner, old, next);
}

function notices({ reply }: Context): (text: ByteString) => void {
  return (text) => reply(replies.notice(text));
}

/** Replies in IRCv3's NOTE, which a program can read. */
function notes(context: Context): TokenReply {
  return (...params) => note(context, "ACCOUNT", ...params);
}
