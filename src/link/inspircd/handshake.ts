import type { Config, ServerConfig } from "../../config/config.ts";
import type { Connection } from "../../net/lines/connection.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { INSPIRCD_VERSION, type ServerGreeting } from "../../protocol/server_greeting.ts";
import { dialectOf } from "../dialect.ts";
import type { Credentials } from "../handshake/authenticate.ts";
import { type Agreement, READ_BYTES } from "../handshake/shake_hands.ts";
import { writeLine } from "../link.ts";
import { LinkError } from "../link_error.ts";
import type { LinkHost } from "../link_host.ts";
import { ownSid, SID } from "./ids.ts";
import { declaredModes } from "./modes.ts";

/** The modules of InspIRCd whose commands this codec knows. Services use no others. */
const MODULES = "m_chghost.so m_chgident.so m_services_account.so m_svshold.so";

/** Reads `SERVER <name> <password> <hops> <id> <info>`. */
export function credentials({ server }: ServerGreeting): Credentials {
  if (server.length !== 5 || !SID.test(server[3]!)) throw new LinkError("Syntax error in SERVER");
  return { name: server[0]!, password: server[1] };
}

/** Declares this server's modes and limits to services, and names it. */
export function answer(
  { config }: LinkHost,
  connection: Connection,
  block: ServerConfig,
  { server }: ServerGreeting,
): Agreement {
  if (block.serviceMask.length === 0) {
    throw new LinkError("InspIRCd's protocol is for services only, whose block has a ServiceMask");
  }
  const [name = "", , , token = "", info = ""] = server;
  const modes = declaredModes();
  const declarations = [
    ["START", INSPIRCD_VERSION],
    ["MODSUPPORT", MODULES],
    ["CHANMODES", modes.channel],
    ["USERMODES", modes.user],
    ["CAPABILITIES", `${capabilities(config)} ${modes.capabilities}`],
    ["END"],
  ];
  for (const params of declarations) {
    writeLine(connection, { command: "CAPAB", params, bare: true });
  }
  const { global } = config;
  const params = [global.name, block.peerPassword, "0", ownSid(token), global.info];
  writeLine(connection, { command: "SERVER", params });
  connection.reader.resize(READ_BYTES);
  const dialect = { ...dialectOf([]), protocol: "InspIRCd" } as const;
  return { connection, block, dialect, name, info, token };
}

function capabilities({ limits }: Config): ByteString {
  return Object.entries({
    PROTOCOL: INSPIRCD_VERSION,
    NICKMAX: limits.maxNickLength,
    CHANMAX: LIMITS.channelName,
    MAXMODES: LIMITS.modeParams,
    IDENTMAX: LIMITS.username,
    MAXTOPIC: LIMITS.topic,
    MAXKICK: LIMITS.kickReason,
    MAXGECOS: LIMITS.realname,
    MAXAWAY: LIMITS.away,
    GLOBOPS: 0,
  }).map(([name, value]) => `${name}=${value}`).join(" ");
}
