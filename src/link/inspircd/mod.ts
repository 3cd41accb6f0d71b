import type { Message } from "../../protocol/message.ts";
import { VOUCHED_LOGIN } from "../../protocol/services_encap.ts";
import { isServicesServer } from "../../rules/naming.ts";
import type { Change } from "../../state/change.ts";
import { isLocal, thisServer } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import { servicesPartyId } from "../../store/conversation.ts";
import type { Codec } from "../codec.ts";
import type { LinkHost } from "../link_host.ts";
import { asLinkError } from "../run_command.ts";
import { burst } from "./burst.ts";
import { ChannelTimes } from "./channel_times.ts";
import { decode } from "./decode.ts";
import { Exchanges } from "./exchanges.ts";
import { answer, credentials } from "./handshake.ts";
import { HeldNicks } from "./held_nicks.ts";
import { Ids, ownSid } from "./ids.ts";
import { answerForServices } from "./queries.ts";
import { render } from "./render.ts";
import type { ServicesLink } from "./services_link.ts";

/** As much of InspIRCd's protocol as Anope and Atheme need. Unlike IRC+, it gives them SASL. */
export const INSPIRCD: Codec = {
  credentials,
  answer,
  open(peers, link, { token: sid }) {
    const { host } = peers;
    const ids = new Ids();
    ids.nameServer(link.server.name, sid);
    ids.nameServer(thisServer(host.live.network()).name, ownSid(sid));
    const exchanges = new Exchanges(host.live, ids, link.server);
    const heldNicks = new HeldNicks(host, link.server);
    const software = { version: "", details: "" };
    const services = { link, ids, exchanges, heldNicks, software, times: new ChannelTimes() };
    return {
      decode: (line) => decode(peers, services, line),
      render(change, { network, now }) {
        followUp(host, services, change);
        try {
          return render({ ...services, network, now }, change);
        } catch (error) {
          // Services have missed a change, which only a new burst mends. The other links go on.
          const reason = asLinkError(host, error).message;
          queueMicrotask(() => peers.drop(link, reason));
          return [];
        }
      },
      burst: (network, now) => burst({ ...services, network, now }),
      ping: () => ({ source: ownSid(sid), command: "PING", params: [ownSid(sid), sid] }),
      expire: (now) => heldNicks.expire(now),
    };
  },
};

/** Acts for the services on a change, where this protocol has no way to let them do it. */
function followUp(host: LinkHost, services: ServicesLink, change: Change): void {
  const { link: { server }, exchanges, heldNicks } = services;
  switch (change.kind) {
    case "serverAdded":
      return askForEndOfBurst(host, server, change.server);
    case "introduced":
      return exchanges.hasGranted(change.user) ? vouchFor(host, server, change.user) : undefined;
    case "renamed":
      return heldNicks.onFreed(change.before.nick);
    case "quit":
      return heldNicks.onFreed(change.user.nick);
    case "relayed": {
      const { by, toward, message } = change;
      if (toward.route !== server.id || by.kind !== "user") return;
      // Which of a user's connections has asked is noted only after the query has been sent.
      return queueMicrotask(() => answerForServices(host, services, by, message));
    }
  }
}

/** Services leave a new server's users alone until its burst has ended, which a PONG shows. */
function askForEndOfBurst({ live }: LinkHost, services: Server, added: Server): void {
  const message: Message = { command: "PING", params: [services.name, added.name] };
  // A new link takes lines only once its server has been added.
  queueMicrotask(() => live.commit({ kind: "relay", by: services.id, toward: added.id, message }));
}

/**
 * Tells all servers that services have granted a new user's account. They said so before there was a
 * user, and only to the client's server.
 */
function vouchFor({ live, config }: LinkHost, services: Server, { id, account = "" }: User): void {
  // Other links hear of the user first.
  queueMicrotask(() => {
    const user = live.network().users.get(id);
    if (user?.account !== account || !isServicesServer(services.name, config)) return;
    const by = services.id;
    const fields = { accountId: servicesPartyId(account) };
    if (!isLocal(user)) live.commit({ kind: "profile", by, user: id, fields });
    const params = [user.nick, account];
    live.commit({ kind: "encap", by, destination: "*", subcommand: VOUCHED_LOGIN, params });
  });
}
