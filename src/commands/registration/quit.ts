import { silencingChannel } from "../../rules/channel_lists.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import { shownMask } from "../../state/user.ts";
import { earlyCommand } from "../command.ts";
import { askWithBothHosts } from "../own_hosts.ts";
import { mayShow } from "../screening.ts";

export const quit = earlyCommand({
  name: "QUIT",
  params: { min: 0, max: 1 },
  help: "QUIT [<reason>]\nLeave the network.",
  run(context, [reason]) {
    const { ircd, config, network, session, user, response, send } = context;
    // The quotes keep a user from faking a netsplit or a KILL.
    const quoted = reason === undefined ? undefined : `"${reason}"`;
    const isSilenced = user &&
      (askWithBothHosts({ session, user }, (it) => silencingChannel(network(), it)) ||
        (reason && !mayShow({ ...context, user }, { kind: "quit", text: reason })));
    if (session.closed) return;
    const shown = config.options.morePrivacy ? "" : (!isSilenced && quoted) || (user?.nick ?? "");
    // A client that may share its user gets no other sign that it is this connection that ends.
    if (user?.accountId !== undefined && config.accounts.multiClient) {
      send({ source: shownMask(user), command: "QUIT", params: [shown] });
    }
    session.response = response;
    disconnect(ircd, session, shown, quoted ?? "Got QUIT command");
  },
});

export const error = earlyCommand({
  name: "ERROR",
  params: { min: 0, max: Infinity },
  help: "ERROR <text>\nSent by a server before it closes a connection. Ignored from clients.",
  run({ ircd, session }) {
    ircd.log.debug(`Ignored ERROR from ${session.address}`);
  },
});
