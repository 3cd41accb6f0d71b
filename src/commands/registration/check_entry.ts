import { checkPassword } from "../../host/check_password.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Lookups, UserLine } from "../../sessions/session.ts";
import type { EarlyContext } from "../context.ts";

/** Whether a client may enter, and whether someone vouches for its user name. */
export type EntryVerdict = "refused" | "busy" | "admitted" | "identified";

/** Asks PAM where it is on, and otherwise compares the server's password. */
export async function checkEntry(
  { ircd: { pam, config }, session }: EarlyContext,
  userLine: UserLine,
  password: ByteString | undefined,
  lookups: Lookups,
): Promise<EntryVerdict> {
  if (!pam) {
    const expected = config.global.password;
    if (expected === "") return "admitted";
    const verdict = await checkPassword(expected, password ?? "", session.address);
    return ({ right: "admitted", wrong: "refused", busy: "busy" } as const)[verdict];
  }
  const { login } = session;
  // PAM has been asked already, through SASL.
  if (login && !login.id) return login.name === userLine.name ? "identified" : "admitted";
  if (!password && config.options.pamIsOptional) return "admitted";
  const host = lookups.host ?? session.address;
  const verdict = await pam.authenticate(userLine.name, password ?? "", host);
  return ({ right: "identified", wrong: "refused", busy: "busy" } as const)[verdict];
}
