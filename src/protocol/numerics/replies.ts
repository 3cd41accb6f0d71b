// The replies, with ngIRCd's numbers and texts wherever it has them.

import type { ByteString } from "../bytes.ts";
import { bareNumeric, type Numeric, numeric } from "./numeric.ts";

export const notice = (text: ByteString): Numeric => numeric("NOTICE", text);
export const welcome = (mask: ByteString): Numeric =>
  numeric("001", `Welcome to the Internet Relay Network ${mask}`);
export const yourHost = (server: ByteString, version: ByteString, platform: ByteString): Numeric =>
  numeric("002", `Your host is ${server}, running version ${version} (${platform})`);
export const created = (date: ByteString): Numeric =>
  numeric("003", `This server has been started ${date}`);
export const myInfo = (
  server: ByteString,
  version: ByteString,
  userModes: ByteString,
  channelModes: ByteString,
): Numeric => bareNumeric("004", server, version, userModes, channelModes);
export const networkName = (name: ByteString): Numeric =>
  numeric("005", `NETWORK=${name}`, "is my network name");
export const traceLink = (
  version: ByteString,
  destination: ByteString,
  next: ByteString,
  figures: readonly number[],
): Numeric => bareNumeric("200", "Link", version, destination, next, "V", ...figures.map(String));
export const traceServer = (
  servers: number,
  users: number,
  name: ByteString,
  here: ByteString,
): Numeric => numeric("206", "Serv", "1", `${servers}S`, `${users}C`, name, `*!*@${here}`, "V");
export const traceOperator = (nick: ByteString): Numeric => numeric("204", "Oper", "2", nick);
export const endOfStats = (query: ByteString): Numeric =>
  numeric("219", query, "End of STATS report");
export const statsCommand = (
  command: ByteString,
  local: number,
  bytes: number,
  remote: number,
): Numeric => bareNumeric("212", command, `${local}`, `${bytes}`, `${remote}`);
export const statsBan = (
  query: ByteString,
  mask: ByteString,
  expires: number,
  reason: ByteString,
): Numeric => numeric("216", query, mask, `${expires}`, reason);
export const userModeIs = (modes: ByteString): Numeric => bareNumeric("221", `+${modes}`);
export const serviceEntry = (
  mask: ByteString,
  server: ByteString,
  hops: number,
  info: ByteString,
): Numeric => numeric("234", mask, server, "*", "0", `${hops}`, info);
export const endOfServices = (mask: ByteString, type: ByteString): Numeric =>
  numeric("235", mask, type, "End of service listing");
export const statsUptime = (days: number, clock: ByteString): Numeric =>
  numeric("242", `Server Up ${days} days ${clock}`);
export const connectionPeak = (most: number, accepted: number): Numeric =>
  numeric("250", `Highest connection count: ${most} (${accepted} connections received)`);
export const luserClient = (users: number, services: number, servers: number): Numeric =>
  numeric("251", `There are ${users} users and ${services} services on ${servers} servers`);
export const luserOperators = (count: number): Numeric =>
  numeric("252", `${count}`, "operator(s) online");
export const luserUnknown = (count: number): Numeric =>
  numeric("253", `${count}`, "unknown connection(s)");
export const luserChannels = (count: number): Numeric =>
  numeric("254", `${count}`, "channels formed");
export const luserMe = (users: number, servers: number): Numeric =>
  numeric("255", `I have ${users} users, 0 services and ${servers} servers`);
export const adminMe = (server: ByteString): Numeric =>
  numeric("256", server, "Administrative info");
export const adminLocation = (text: ByteString): Numeric => numeric("257", text);
export const adminOrganisation = (text: ByteString): Numeric => numeric("258", text);
export const adminEmail = (text: ByteString): Numeric => numeric("259", text);
export const endOfTrace = (server: ByteString, version: ByteString): Numeric =>
  numeric("262", server, version, "End of TRACE");
export const localUsers = (count: number, most: number): Numeric =>
  numeric("265", `${count}`, `${most}`, `Current local users: ${count}, Max: ${most}`);
export const globalUsers = (count: number, most: number): Numeric =>
  numeric("266", `${count}`, `${most}`, `Current global users: ${count}, Max: ${most}`);
export const whoisSecure = (nick: ByteString): Numeric =>
  numeric("275", nick, "is connected via SSL (secure link)");
export const whoisFingerprint = (nick: ByteString, fingerprint: ByteString): Numeric =>
  numeric("276", nick, `has client certificate fingerprint ${fingerprint}`);
export const away = (nick: ByteString, text: ByteString): Numeric => numeric("301", nick, text);
export const userHost = (entries: ByteString): Numeric => numeric("302", entries);
export const isOn = (nicks: ByteString): Numeric => numeric("303", nicks);
export const unAway = (): Numeric => numeric("305", "You are no longer marked as being away");
export const nowAway = (): Numeric => numeric("306", "You have been marked as being away");
export const whoisRegistered = (nick: ByteString): Numeric =>
  numeric("307", nick, "is a registered nick");
export const whoisService = (nick: ByteString): Numeric =>
  numeric("310", nick, "is an IRC service");
export const whoisUser = (
  nick: ByteString,
  username: ByteString,
  host: ByteString,
  realname: ByteString,
): Numeric => numeric("311", nick, username, host, "*", realname);
export const whoisServer = (nick: ByteString, server: ByteString, info: ByteString): Numeric =>
  numeric("312", nick, server, info);
export const whoisOperator = (nick: ByteString): Numeric =>
  numeric("313", nick, "is an IRC operator");
export const whowasUser = (
  nick: ByteString,
  username: ByteString,
  host: ByteString,
  realname: ByteString,
): Numeric => numeric("314", nick, username, host, "*", realname);
export const endOfWho = (mask: ByteString): Numeric => numeric("315", mask, "End of WHO list");
export const whoisIdle = (nick: ByteString, idle: number, signon: number): Numeric =>
  numeric("317", nick, `${idle}`, `${signon}`, "seconds idle, signon time");
export const endOfWhois = (masks: ByteString): Numeric =>
  numeric("318", masks, "End of WHOIS list");
export const whoisChannels = (nick: ByteString, channels: ByteString): Numeric =>
  numeric("319", nick, channels);
export const listStart = (): Numeric => numeric("321", "Channel", "Users  Name");
export const listEntry = (channel: ByteString, members: number, topic: ByteString): Numeric =>
  numeric("322", channel, `${members}`, topic);
export const endOfList = (): Numeric => numeric("323", "End of LIST");
export const channelCreated = (channel: ByteString, time: number): Numeric =>
  bareNumeric("329", channel, `${time}`);
export const whoisAccount = (nick: ByteString, account: ByteString): Numeric =>
  numeric("330", nick, account, "is logged in as");
export const noTopic = (channel: ByteString): Numeric => numeric("331", channel, "No topic is set");
export const topic = (channel: ByteString, text: ByteString): Numeric =>
  numeric("332", channel, text);
export const topicSetBy = (channel: ByteString, setter: ByteString, time: number): Numeric =>
  bareNumeric("333", channel, setter, `${time}`);
export const whoisBot = (nick: ByteString): Numeric => numeric("335", nick, "is an IRC Bot");
export const invitedTo = (channel: ByteString): Numeric => bareNumeric("336", channel);
export const endOfInvitations = (): Numeric => numeric("337", "End of INVITE list");
export const inviting = (nick: ByteString, channel: ByteString): Numeric =>
  bareNumeric("341", nick, channel);
export const inviteListEntry = (
  channel: ByteString,
  mask: ByteString,
  setter: ByteString,
  time: number,
): Numeric => bareNumeric("346", channel, mask, setter, `${time}`);
export const endOfInviteList = (channel: ByteString): Numeric =>
  numeric("347", channel, "End of channel invite list");
export const exceptionListEntry = (
  channel: ByteString,
  mask: ByteString,
  setter: ByteString,
  time: number,
): Numeric => bareNumeric("348", channel, mask, setter, `${time}`);
export const endOfExceptionList = (channel: ByteString): Numeric =>
  numeric("349", channel, "End of channel exception list");
export const version = (version: ByteString, server: ByteString, comment: ByteString): Numeric =>
  numeric("351", version, server, comment);
export const whoEntry = (
  channel: ByteString,
  username: ByteString,
  host: ByteString,
  server: ByteString,
  nick: ByteString,
  flags: ByteString,
  hops: number,
  realname: ByteString,
): Numeric => numeric("352", channel, username, host, server, nick, flags, `${hops} ${realname}`);
export const names = (symbol: ByteString, channel: ByteString, names: ByteString): Numeric =>
  numeric("353", symbol, channel, names);
export const link = (
  server: ByteString,
  uplink: ByteString,
  hops: number,
  info: ByteString,
): Numeric => numeric("364", server, uplink, `${hops} ${info}`);
export const endOfLinks = (mask: ByteString): Numeric => numeric("365", mask, "End of LINKS list");
export const endOfNames = (channel: ByteString): Numeric =>
  numeric("366", channel, "End of NAMES list");
export const banListEntry = (
  channel: ByteString,
  mask: ByteString,
  setter: ByteString,
  time: number,
): Numeric => bareNumeric("367", channel, mask, setter, `${time}`);
export const endOfBanList = (channel: ByteString): Numeric =>
  numeric("368", channel, "End of channel ban list");
export const endOfWhowas = (nicks: ByteString): Numeric =>
  numeric("369", nicks, "End of WHOWAS list");
export const info = (text: ByteString): Numeric => numeric("371", text);
export const motdLine = (text: ByteString): Numeric => numeric("372", `- ${text}`);
export const endOfInfo = (): Numeric => numeric("374", "End of INFO list");
export const motdStart = (server: ByteString): Numeric =>
  numeric("375", `- ${server} message of the day`);
export const endOfMotd = (): Numeric => numeric("376", "End of MOTD command");
export const whoisHost = (nick: ByteString, host: ByteString, address: ByteString): Numeric =>
  numeric("378", nick, `is connecting from *@${host} ${address}`);
export const whoisModes = (nick: ByteString, modes: ByteString): Numeric =>
  numeric("379", nick, `is using modes +${modes}`);
export const youAreOperator = (): Numeric => numeric("381", "You are now an IRC Operator");
export const rehashing = (): Numeric => numeric("382", "Rehashing");
export const time = (server: ByteString, text: ByteString): Numeric => numeric("391", server, text);
export const hostHidden = (host: ByteString): Numeric =>
  numeric("396", host, "is your displayed hostname now");
export const helpStart = (subject: ByteString, text: ByteString): Numeric =>
  numeric("704", subject, text);
export const helpText = (subject: ByteString, text: ByteString): Numeric =>
  numeric("705", subject, text);
export const endOfHelp = (subject: ByteString): Numeric => numeric("706", subject, "End of HELP");
export const monitorOnline = (masks: ByteString): Numeric => numeric("730", masks);
export const monitorOffline = (nicks: ByteString): Numeric => numeric("731", nicks);
export const monitorList = (nicks: ByteString): Numeric => numeric("732", nicks);
export const endOfMonitorList = (): Numeric => numeric("733", "End of MONITOR list");
export const charsetSet = (name: ByteString): Numeric =>
  numeric("801", name, "Client encoding set");

export const supported = (tokens: readonly ByteString[]): Numeric =>
  numeric("005", ...tokens, "are supported on this server");
/** The figures: queued bytes, lines and bytes sent, lines and bytes received, seconds open. */
export const statsLink = (name: ByteString, figures: readonly number[]): Numeric =>
  numeric("211", name, ...figures.map(String));
export const channelModeIs = (channel: ByteString, modes: readonly ByteString[]): Numeric =>
  bareNumeric("324", channel, ...modes);
export const whoxEntry = (fields: readonly ByteString[], endsInText: boolean): Numeric =>
  (endsInText ? numeric : bareNumeric)("354", ...fields);
