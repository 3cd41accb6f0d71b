import { tableOf } from "./command.ts";
import { encap } from "./encap/encap.ts";
import { chaninfo, topic } from "./lines/channels.ts";
import { nick, service, user } from "./lines/introductions.ts";
import { invite, join, kick, njoin, part } from "./lines/membership.ts";
import { mode } from "./lines/mode.ts";
import { ping, pong } from "./lines/ping.ts";
import { error, gline, server, squit } from "./lines/servers.ts";
import { SPEECH_COMMANDS } from "./lines/speech.ts";
import { away, kill, metadata, quit, svsnick } from "./lines/users.ts";

/** Every command of servers. What else a remote user sends is a query, or unknown. */
export const LINK_COMMANDS = tableOf([
  ...[encap, error, gline, ping, pong, server, squit],
  ...[away, kill, metadata, nick, quit, service, svsnick, user],
  ...[chaninfo, invite, join, kick, mode, njoin, part, topic],
  ...SPEECH_COMMANDS,
]);
