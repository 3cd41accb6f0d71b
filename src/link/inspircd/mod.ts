import type { Message } from "../../protocol/message.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import type { Change } from "../../state/change.ts";
import { isLocal, thisServer } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Codec } from "../codec.ts";
import type { Link } from "../link.ts";
import { LinkError } from "../link_error.ts";
import type { LinkHost } from "../link_host.ts";
import { burst } from "./burst.ts";
import { ChannelTimes } from "./channel_times.ts";
import { decode } from "./decode.ts";
import { Exchanges } from "./exchanges.ts";
import { answer, credentials } from "./handshake.ts";
import { Ids, ownSid } from "./ids.ts";
import { ANSWERED_QUERIES, render } from "./render.ts";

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
    const services = { link, ids, exchanges, times: new ChannelTimes() };
    return {
      decode: (line) => decode(peers, services, line),
      render(change, { network, now }) {
        followUp(host, link, change);
        try {
          return render({ ...services, network, now }, change);
        } catch (error) {
          // Services have missed a change, which only a new burst mends. The other links go on.
          if (!(error instanceof LinkError)) host.reportFault(error);
          const reason = error instanceof LinkError ? error.message : "Internal error";
          queueMicrotask(() => peers.drop(link, reason));
          return [];
        }
      },
      burst: (network, now) => burst({ ...services, network, now }),
      ping: () => ({ source: ownSid(sid), command: "PING", params: [ownSid(sid), sid] }),
    };
  },
};

/** Does in the services' place what this protocol can't ask of them. */
function followUp(host: LinkHost, { server: services }: Link, change: Change): void {
  const { live } = host;
  if (change.kind === "serverAdded") {
    // Services leave a new server's users alone until its burst has ended, which a PONG shows.
    const message: Message = { command: "PING", params: [services.name, change.server.name] };
    const ping = { kind: "relay", by: services.id, toward: change.server.id, message } as const;
    // A new link takes lines only once its server has been added.
    queueMicrotask(() => live.commit(ping));
  }
  if (change.kind !== "relayed" || change.toward.route !== services.id) return;
  const { by, message: { command } } = change;
  if (by.kind !== "user" || ANSWERED_QUERIES.has(command)) return;
  const message = addressed(services.name, by.nick, errors.unknownCommand(command));
  if (isLocal(by)) host.tell(by, message);
  else live.commit({ kind: "relay", by: THIS_SERVER, toward: by.server, message });
}
