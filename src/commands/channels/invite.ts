import { isLocalChannel, isValidChannelName } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { invitationAdmits, refuseInvite } from "../../rules/moderating.ts";
import { findChannel, findUser, isLocal } from "../../state/network.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { mayShow, refuseContact } from "../screening.ts";

export const invite = command({
  name: "INVITE",
  params: { min: 0, max: 2 },
  penalty: 1,
  help: "INVITE [<nick> <channel>]\n" +
    "Invite someone. If you are a half-operator or above, they can join once despite mode i and bans.\n" +
    "Without parameters, list the channels to which you are invited.",
  run(context, [nick, name]) {
    const { network, user, reply, commit } = context;
    if (nick === undefined) return listInvitations(context);
    if (name === undefined) return reply(errors.needMoreParams("INVITE"));
    const target = findUser(network(), nick);
    if (!target) return reply(errors.noSuchNick(nick));
    if (isLocalChannel(name) && !isLocal(target)) return reply(errors.userNotOnServer(target.nick));
    if (!isValidChannelName(name)) return reply(errors.noSuchChannel(name));
    const channel = findChannel(network(), name);
    const refusal = channel && refuseInvite(user, channel, target);
    if (refusal) return reply(refusal);
    // The channel's name is a text for the recipient, and spammers advertise with it.
    const outgoing = {
      kind: "private",
      text: name,
      target: target.nick,
      recipient: target,
    } as const;
    if (!mayShow(context, outgoing)) return;
    const refusals = refuseContact(context, { sender: user, recipient: target, command: "INVITE" });
    if (refusals) return refusals.forEach(reply);
    const admits = channel !== undefined && invitationAdmits(user, channel, target);
    commit({ kind: "invite", by: user.id, user: target.id, name, admits });
    // The server of a remote user answers for them.
    if (!isLocal(target)) return;
    reply(replies.inviting(target.nick, channel?.name ?? name));
    if (target.away !== undefined) reply(replies.away(target.nick, target.away));
  },
});

function listInvitations({ network, user, reply }: Context): void {
  for (const { channel: key, incarnation } of user.invitations) {
    const channel = network().channels.get(key);
    if (channel?.incarnation === incarnation) reply(replies.invitedTo(channel.name));
  }
  reply(replies.endOfInvitations());
}
