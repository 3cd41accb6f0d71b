// What services say of servers, bans and SASL.

import type { ByteString } from "../../protocol/bytes.ts";
import { isWord } from "../../protocol/format_message.ts";
import { splitWords } from "../../protocol/lists.ts";
import { parseMessage } from "../../protocol/parse_message.ts";
import { MECHANISMS } from "../../protocol/relayed_sasl.ts";
import { thisServer } from "../../state/network.ts";
import { passNumeric } from "../lines/replies.ts";
import { error, gline, server, squit } from "../lines/servers.ts";
import { LinkError } from "../link_error.ts";
import { ignore, runCommand } from "../run_command.ts";
import { LINK_COMMANDS } from "../table.ts";
import { reintroduction } from "./burst.ts";
import { pongFromServices } from "./queries.ts";
import { type ServicesCommand, servicesCommand } from "./services_link.ts";
import { setAccount } from "./user_commands.ts";

/** `[<who asks>] <who is to answer>`. This server answers for all, since it has told of them all. */
const ping = servicesCommand(1, ({ link, source, ids, network }, params) => {
  const asked = ids.find(network(), params.at(-1)!);
  const isOurs = asked?.kind === "server" && asked.route !== link.server.id;
  const sid = ids.sidOf(isOurs ? asked : thisServer(network()));
  link.send({ source: sid, command: "PONG", params: [sid, ids.of(network(), source)], bare: true });
});

/** `<name> * <hops> <id> <info>`: a jupe, which keeps the real server of that name out. */
const jupe = servicesCommand(4, (context, params) => {
  const [name, , , sid] = params;
  if (!context.ids.mayName(sid, name)) throw new LinkError(`Invalid server id "${sid}"`);
  runCommand(context, server, [name, "2", params.at(-1)!]);
  if (context.source.kind === "server") context.ids.nameServer(name, sid);
});

const split = servicesCommand(1, (context, [target, reason = ""]) => {
  const { link, ids, network } = context;
  const server = ids.find(network(), target);
  if (server?.kind !== "server") return ignore(context, "no such server");
  const params = [server.name, reason];
  const message = { command: "SQUIT", params };
  runCommand({ ...context, source: link.server, message }, squit, params);
});

/** The mask of a G-line for a ban on `user@host` (G) or on an address (Z). There are no others. */
function glineMask(type: ByteString, mask: ByteString): ByteString | undefined {
  if (type === "G") return `*!${mask}`;
  return type === "Z" ? `*!*@${mask}` : undefined;
}

/** `<type> <mask> <setter> <time> <seconds> <reason>` */
const addline = servicesCommand(4, (context, [type, given, , , duration = "", reason = ""]) => {
  const mask = glineMask(type, given);
  if (mask) runCommand(context, gline, [mask, duration, reason]);
});

const delline = servicesCommand(2, (context, [type, given]) => {
  const mask = glineMask(type, given);
  if (mask) runCommand(context, gline, [mask]);
});

/** `<user, channel or *> <key> [<value>]`. Other keys are hints, such as a channel's mode lock. */
const metadata = servicesCommand(2, (context, [target, key, value = ""]) => {
  if (key === "accountname") return setAccount(context, target, value);
  if (key !== "saslmechlist") return;
  const line = { destination: "*", subcommand: MECHANISMS, params: [isWord(value) ? value : "*"] };
  context.commit({ kind: "encap", by: context.link.server.id, ...line });
});

/** `<service> <client> <type> <data>` */
const sasl = servicesCommand(4, (context, [agent, client, type, data]) => {
  const { host, link, ids, exchanges, software, network, commit } = context;
  const exchange = exchanges.find(client);
  if (!exchange || !isWord(data)) return;
  exchange.agent = agent;
  const step = exchanges.toClient(exchange, type, data, host.clock.now());
  const user = type === "D" && data === "S" && ids.findUser(network(), client);
  // Atheme completes a login only when the user is introduced, even one whom it knows already.
  if (user && /^atheme/i.test(software.version)) {
    link.sendAll(reintroduction({ ...context, network: network(), now: host.clock.now() }, user));
  }
  if (step) commit({ kind: "encap", by: link.server.id, ...step });
});

/** `<user> <line>`: the answer to a query. */
const push = servicesCommand(2, (context, [target, text]) => {
  const user = context.ids.findUser(context.network(), target);
  const reply = parseMessage(text);
  if (!user || !reply || !/^\d{3}$/.test(reply.command)) return;
  const message = { command: reply.command, params: [user.nick, ...reply.params.slice(1)] };
  passNumeric({ ...context, message });
});

/** A notice for the operators, which IRC+ sends as WALLOPS. */
const operatorNotice = servicesCommand(1, (context, params) => {
  runCommand(context, LINK_COMMANDS.get("WALLOPS")!, params.slice(-1));
});

/** `<version> <server> <details>`, as one parameter. Atheme's version is two words. */
const version = servicesCommand(1, ({ link, software }, [text]) => {
  const words = splitWords(text);
  const end = Math.max(1, words.indexOf(link.server.name));
  const name = words.slice(0, end).join("-");
  software.version = isWord(name) ? name : "";
  software.details = words.slice(end + 1).join(" ").replace(/^:/, "");
});

const withoutEffect = servicesCommand(0, () => {});

/** The commands about servers, bans and SASL, by name. */
export const SERVER_COMMANDS: Record<ByteString, ServicesCommand> = {
  ADDLINE: addline,
  BURST: withoutEffect,
  DELLINE: delline,
  ENDBURST: withoutEffect,
  ERROR: servicesCommand(0, (context, params) => runCommand(context, error, params)),
  GLINE: servicesCommand(1, (context, params) => runCommand(context, gline, params)),
  METADATA: metadata,
  OPERNOTICE: operatorNotice,
  PING: ping,
  PONG: pongFromServices,
  PUSH: push,
  RSQUIT: split,
  SASL: sasl,
  SERVER: jupe,
  SNONOTICE: operatorNotice,
  SQUIT: split,
  VERSION: version,
  WALLOPS: operatorNotice,
};
