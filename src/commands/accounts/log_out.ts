import { toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { silencingChannel } from "../../rules/channel_lists.ts";
import { refuseRenaming } from "../../rules/naming.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import type { Context } from "../context.ts";
import { askOverridable, usePrivilege } from "../privileges.ts";
import { guestNick } from "../registration/free_nicks.ts";
import { logOutSession, logOutUser } from "./log_in.ts";

/**
 * Logs a user out at their own wish. The account's nick is given up, since a guest who kept it
 * would outlast a new password or a suspension.
 *
 * The session ends instead where it can't go on as a guest: the server admits none, or the user
 * also belongs to other sessions or stays online. Those are left as they are.
 */
export function logOut(context: Context): Failure | undefined {
  const { ircd, config, session, user, network, commit } = context;
  const local = ircd.sessions.byUser.get(user.id)!;
  if (config.accounts.requireLogin || local.sessions.length > 1 || local.staysOnline) {
    logOutSession(ircd, session);
    disconnect(ircd, session, "Logged out");
    return undefined;
  }
  // Logging out would lift a ban on the account, as a new nick lifts one on the nick.
  if (silencingChannel(network(), user) && !usePrivilege(context, "channels", "NickServ LOGOUT")) {
    return new Failure("CANNOT_LOG_OUT", "First leave the channels in which you may not speak");
  }
  if (ircd.accounts!.knownOwnerOf(foldCase(user.nick)) !== undefined) {
    const nick = guestNick(ircd, user);
    const isStuck = nick === undefined ||
      askOverridable(context, `NICK ${nick}`, (by) => refuseRenaming(network(), by));
    if (isStuck) {
      return new Failure(
        "CANNOT_LOG_OUT",
        "You must give up your account's nick, and can't just now",
      );
    }
    commit({ kind: "nick", user: user.id, nick });
  }
  ircd.log.info(`${session.address} logged out of ${toText(session.login!.name)}`);
  logOutUser(ircd, local);
  return undefined;
}
