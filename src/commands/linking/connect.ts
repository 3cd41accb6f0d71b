import type { ServerConfig } from "../../config/config.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { isValidServerName } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { findServer, isLocal } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { command, query } from "../command.ts";
import type { QueryContext } from "../context.ts";

/** The settings of a link that a CONNECT makes without a [Server] block. */
const UNCONFIGURED = {
  bind: "",
  sslConnect: false,
  sslVerify: true,
  serviceMask: [],
  group: -1,
  passive: true,
} as const;

export const connect = query({
  name: "CONNECT",
  params: { min: 1, max: 6 },
  privilege: "links",
  // With passwords, an operator could link a server of their own, which may do anything.
  takesAllPrivileges: (params) => params.length >= 5,
  serverParam: (count) => count === 3 || count === 6 ? count - 1 : undefined,
  help: "CONNECT <server> [<port> [<remote server> [<my password> <peer password>]]]\n" +
    "CONNECT <server> <port> <host> <my password> <peer password> [<remote server>]\n" +
    "Link a server to this one, or to the remote server. If you give its host, it needs no [Server]\n" +
    "block. <my password> is sent to it, and <peer password> is expected from it. The forms with\n" +
    "passwords need all privileges.",
  async run(context, params) {
    const { ircd, network, user, reply, commit } = context;
    const [name, port, third = ""] = params;
    const validPort = port === undefined || (/^\d{1,5}$/.test(port) && Number(port) < 65536);
    if (params.length === 4 || !validPort) return reply(errors.needMoreParams("CONNECT"));
    const remote = params.length === 5 ? findServer(network(), third) : undefined;
    if (remote && remote.id !== THIS_SERVER) {
      const message = { command: "CONNECT", params };
      return commit({ kind: "relay", by: user.id, toward: remote.id, message });
    }
    if (!mayControl(context)) return reply(errors.noPrivileges());
    const block = blockFor(context, params);
    if (!block?.host || !block.port) return reply(errors.noSuchServer(name));
    if (findServer(network(), name)) return reply(replies.notice(`${name} is linked already`));
    announce(context, `CONNECT ${name}`);
    (await ircd.openLinks()).connect(block);
  },
});

export const disconnect = command({
  name: "DISCONNECT",
  params: { min: 1, max: 1 },
  privilege: "links",
  help:
    "DISCONNECT <server>\nEnd a link of this server, and don't dial it until CONNECT or a reload.",
  run(context, [name]) {
    if (context.ircd.links?.disconnect(name, "Got DISCONNECT command")) {
      announce(context, `DISCONNECT ${name}`);
    } else context.reply(errors.noSuchServer(name));
  },
});

export const squit = query({
  name: "SQUIT",
  params: { min: 2, max: 2 },
  privilege: "links",
  help: "SQUIT <server> <reason>\nEnd the link that leads to a server, anywhere in the network.",
  run(context, [name, reason]) {
    const { ircd, network, user, reply, commit } = context;
    const server = findServer(network(), name);
    if (!server || server.id === THIS_SERVER) return reply(errors.noSuchServer(name));
    if (server.uplink !== THIS_SERVER) {
      const message = { command: "SQUIT", params: [server.name, reason] };
      return commit({ kind: "relay", by: user.id, toward: server.id, message });
    }
    if (!mayControl(context)) return reply(errors.noPrivileges());
    announce(context, `SQUIT ${server.name}`, `: ${reason}`);
    ircd.links?.split(server.id, `"${reason}" (SQUIT from ${user.nick})`);
  },
});

function mayControl({ config, user }: QueryContext): boolean {
  return isLocal(user) || config.options.allowRemoteOper;
}

/** As in ngIRCd, "my" password is here the one that is sent, unlike in a [Server] block. */
function blockFor(
  { config, network }: QueryContext,
  [name = "", port, host = "", peerPassword, myPassword]: readonly ByteString[],
): ServerConfig | undefined {
  const configured = config.servers.find((block) => sameName(block.name, name));
  const block = configured && { ...configured, port: Number(port) || configured.port };
  if (myPassword === undefined || peerPassword === undefined) return block;
  if (findServer(network(), host)) return block && { ...block, myPassword, peerPassword };
  if (!isValidServerName(name)) return undefined;
  const given = { name, host: toText(host), port: Number(port), myPassword, peerPassword };
  return { ...configured ?? UNCONFIGURED, ...given };
}

function announce({ ircd, user, commit }: QueryContext, what: ByteString, detail = ""): void {
  const text = `Received ${what} from ${user.nick}${detail}`;
  ircd.log.notice(toText(text));
  commit({ kind: "wallops", by: THIS_SERVER, text });
}
