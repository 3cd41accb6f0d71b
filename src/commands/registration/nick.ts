import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import {
  refuseNick,
  refuseRenaming,
  refuseReservedNick,
  refuseSilencedRenaming,
} from "../../rules/naming.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { isReserved } from "../accounts/login_at_connect.ts";
import { attachInstead } from "../attaching/attach_session.ts";
import { findAttachment, isUser, mayAttachLater } from "../attaching/find_attachment.ts";
import { earlyCommand, type Result } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { askWithBothHosts } from "../own_hosts.ts";
import { askOverridable } from "../privileges.ts";
import { mayShow } from "../screening.ts";
import { fail } from "../standard_replies.ts";
import { completeRegistration } from "./complete_registration.ts";
import { isTaken, spareNick } from "./free_nicks.ts";

export const RENAME_PENALTY = 1;

export const nick = earlyCommand({
  name: "NICK",
  params: { min: 1, max: 1 },
  help: "NICK <nick>\nChoose or change your nick.",
  run(context, [nick]) {
    // A client that is still connecting may yet log in: its nick is checked at the end.
    if (!context.user || !context.config.accounts.enabled) return takeNick(context, nick);
    return takeUnlessReserved(context, nick);
  },
});

async function takeUnlessReserved(context: EarlyContext, nick: ByteString): Promise<void> {
  const reserved = await isReserved(context, nick);
  const user = context.session.userIn(context.network());
  if (!user) return;
  if (!reserved) return takeNick({ ...context, user }, nick);
  const { session } = context;
  session.wantedNick = nick;
  const advice = session.login ? "" : ". If it is yours: /msg NickServ IDENTIFY <password>";
  refuseOfflineNick(context, nick, `The nick ${nick} is reserved for its account${advice}`);
}

/**
 * Refuses a user a nick that MONITOR may show as free. After 433 a client would watch the nick, be
 * told that it is free, and ask again without end. Clients that haven't asked for standard replies
 * may not show a FAIL, so they get a NOTICE too.
 */
function refuseOfflineNick(context: EarlyContext, nick: ByteString, text: ByteString): void {
  fail(context, "NICK", new Failure("NICKNAME_RESERVED", text, nick));
  if (!context.session.has("standard-replies")) context.reply(replies.notice(text));
}

/** Gives a client a nick that is not reserved for another account, or says why not. */
export function takeNick(context: EarlyContext, nick: ByteString): Result {
  const { ircd, config, network, session, user, reply, commit } = context;
  if (nick === user?.nick) return;
  const attachment = user && findAttachment(context, nick);
  if (user && isUser(attachment)) return attachInstead({ ...context, user }, nick);
  if (attachment instanceof Failure) reply(replies.notice(attachment.text));
  const ask = (refuse: (by: User) => Numeric | undefined) =>
    user && askOverridable({ ircd, user }, `NICK ${nick}`, refuse);
  const refusal = ask((by) => refuseRenaming(network(), by)) ?? refuseNick(nick, config) ??
    refuseReservedNick(nick, user, config) ??
    ask((by) =>
      askWithBothHosts({ session, user: by }, (it) => refuseSilencedRenaming(network(), it, nick))
    );
  if (refusal) return reply(refusal);
  if (isTaken(context, nick) && (user || !mayAttachLater(context, nick))) {
    const isMonitored = ircd.delivery.monitors.listOf(session).has(foldCase(nick));
    if (isMonitored && !findUser(network(), nick)) {
      return refuseOfflineNick(context, nick, `The nick ${nick} is held for a connecting client`);
    }
    if (session.registration) session.registration.refusedNick = nick;
    if (!user) session.wantedNick ??= nick;
    const spare = spareNick(context, nick);
    return spare ? takeNick(context, spare) : reply(errors.nickInUse(nick));
  }
  if (!user) {
    ircd.sessions.claimNick(session, nick);
    return completeRegistration(context);
  }
  session.throttle.penalize(RENAME_PENALTY, config);
  if (!mayShow({ ...context, user }, { kind: "nick", text: nick })) return;
  commit({ kind: "nick", user: user.id, nick });
  if (config.options.cloakUserToNick) {
    const fields = { username: nick, realname: nick };
    commit({ kind: "profile", by: user.id, user: user.id, fields });
  }
}
