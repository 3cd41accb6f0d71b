// The refusals, with ngIRCd's numbers and texts wherever it has them.

import type { ByteString } from "../bytes.ts";
import { type Numeric, numeric } from "./numeric.ts";

export const nulInLine = (): Numeric => numeric("400", "*", "Input line contains a NUL byte");
export const commandFailed = (command: ByteString): Numeric =>
  numeric("400", command, "Internal error");
export const noSuchNick = (name: ByteString): Numeric =>
  numeric("401", name, "No such nick or channel name");
export const noSuchServer = (name: ByteString): Numeric => numeric("402", name, "No such server");
export const noSuchChannel = (name: ByteString): Numeric => numeric("403", name, "No such channel");
export const cannotSendToChannel = (channel: ByteString): Numeric =>
  numeric("404", channel, "Cannot send to channel");
export const ctcpForbidden = (channel: ByteString): Numeric =>
  numeric("404", channel, "Cannot send to channel (+C) -- No CTCP allowed");
export const tooManyChannels = (channel: ByteString): Numeric =>
  numeric("405", channel, "You have joined too many channels");
export const wasNoSuchNick = (nick: ByteString): Numeric =>
  numeric("406", nick, "There was no such nickname");
export const tooManyTargets = (target: ByteString): Numeric =>
  numeric("407", target, "Too many recipients");
export const noOrigin = (): Numeric => numeric("409", "No origin specified");
export const invalidCapCommand = (subcommand: ByteString): Numeric =>
  numeric("410", subcommand, "Invalid CAP subcommand");
export const noRecipient = (command: ByteString): Numeric =>
  numeric("411", `No recipient given (${command})`);
export const noTextToSend = (): Numeric => numeric("412", "No text to send");
export const wildTopLevel = (mask: ByteString): Numeric =>
  numeric("414", mask, "Wildcard in toplevel domain");
export const inputTooLong = (): Numeric => numeric("417", "Input line was too long");
export const unknownCommand = (command: ByteString): Numeric =>
  numeric("421", command, "Unknown command");
export const noMotd = (): Numeric => numeric("422", "MOTD file is missing");
export const noNicknameGiven = (): Numeric => numeric("431", "No nickname given");
export const tryAgain = (command: ByteString): Numeric =>
  numeric("263", command, "Please wait a while and try again.");
export const erroneousNick = (nick: ByteString): Numeric =>
  numeric("432", nick, "Erroneous nickname");
export const nickTooLong = (nick: ByteString, limit: number): Numeric =>
  numeric("432", nick, `Nickname too long, max. ${limit} characters`);
export const nickForbidden = (nick: ByteString, reason: ByteString): Numeric =>
  numeric("432", nick, reason);
export const nickInUse = (nick: ByteString): Numeric =>
  numeric("433", nick, "Nickname already in use");
export const bannedNickChange = (nick: ByteString, channel: ByteString): Numeric =>
  numeric("435", nick, channel, "Cannot change nickname while banned on channel");
export const nickReserved = (nick: ByteString): Numeric =>
  numeric("433", nick, "Nickname is reserved for its account");
export const userNotInChannel = (nick: ByteString, channel: ByteString): Numeric =>
  numeric("441", nick, channel, "They aren't on that channel");
export const notOnChannel = (channel: ByteString): Numeric =>
  numeric("442", channel, "You are not on that channel");
export const userOnChannel = (nick: ByteString, channel: ByteString): Numeric =>
  numeric("443", nick, channel, "is already on channel");
export const summonDisabled = (): Numeric => numeric("445", "SUMMON has been disabled");
export const usersDisabled = (): Numeric => numeric("446", "USERS has been disabled");
export const noNickChange = (channel: ByteString): Numeric =>
  numeric("447", `Cannot change nickname while on ${channel}(+N)`);
export const notRegistered = (): Numeric => numeric("451", "Connection not registered");
export const needMoreParams = (command: ByteString): Numeric =>
  numeric("461", command, "Syntax error");
export const alreadyRegistered = (): Numeric => numeric("462", "Connection already registered");
export const passwordMismatch = (): Numeric => numeric("464", "Invalid password");
export const channelIsFull = (channel: ByteString): Numeric =>
  numeric("471", channel, "Cannot join channel (+l) -- Channel is full, try later");
export const secureOnlyChannel = (channel: ByteString): Numeric =>
  numeric("471", channel, "Cannot join channel (+z) -- SSL connections only");
export const operatorOnlyChannel = (channel: ByteString): Numeric =>
  numeric("471", channel, "Cannot join channel (+O) -- IRC opers only");
export const registeredOnlyChannel = (channel: ByteString): Numeric =>
  numeric("471", channel, "Cannot join channel (+R) -- Registered users only");
export const unknownChannelMode = (mode: ByteString, channel: ByteString): Numeric =>
  numeric("472", mode, `is unknown mode char for ${channel}`);
export const inviteOnlyChannel = (channel: ByteString): Numeric =>
  numeric("473", channel, "Cannot join channel (+i) -- Invited users only");
export const bannedFromChannel = (channel: ByteString): Numeric =>
  numeric("474", channel, "Cannot join channel (+b) -- You are banned");
export const badChannelKey = (channel: ByteString): Numeric =>
  numeric("475", channel, "Cannot join channel (+k) -- Wrong channel key");
export const noChannelModes = (channel: ByteString): Numeric =>
  numeric("477", channel, "Channel doesn't support modes");
export const needRegisteredNick = (channel: ByteString): Numeric =>
  numeric(
    "477",
    channel,
    "Cannot send to channel (+M) -- You need to be identified to a registered account to message this channel",
  );
export const listFull = (channel: ByteString, mask: ByteString, limit: number): Numeric =>
  numeric("478", channel, mask, `Channel list is full (${limit})`);
export const noPrivileges = (): Numeric => numeric("481", "Permission denied");
export const noRemoteGlines = (): Numeric =>
  numeric("481", "Permission denied: without AllowRemoteOper, this server ignores your GLINE");
export const channelOperatorNeeded = (channel: ByteString): Numeric =>
  numeric("482", channel, "You are not channel operator");
export const rankTooLow = (channel: ByteString): Numeric =>
  numeric("482", channel, "Your privileges are too low");
export const kickDenied = (channel: ByteString, nick: ByteString): Numeric =>
  numeric("482", channel, `Cannot kick, ${nick} is protected`);
export const cannotKillServer = (): Numeric => numeric("483", "You can't kill a server!");
export const restricted = (): Numeric => numeric("484", "Your connection is restricted");
export const servicesSetMode = (): Numeric =>
  numeric("484", "Cannot modify user mode (+R) -- Use IRC services");
export const registeredSendersOnly = (nick: ByteString): Numeric =>
  numeric(
    "486",
    `Cannot send to user (+b) -- You must identify to a registered nick to private message ${nick}`,
  );
export const noCommonChannel = (nick: ByteString): Numeric =>
  numeric("493", `You must share a common channel with ${nick}`);
export const malformedUserMode = (): Numeric => numeric("501", "Unknown mode");
export const unknownUserMode = (change: ByteString): Numeric =>
  numeric("501", `Unknown mode "${change}"`);
export const usersDontMatch = (): Numeric => numeric("502", "Can't set/get mode for other users");
export const userNotOnServer = (nick: ByteString): Numeric =>
  numeric("504", nick, "User is not on this server");
export const invitesForbidden = (channel: ByteString): Numeric =>
  numeric("518", `Cannot invite to ${channel} (+V)`);
export const helpNotFound = (subject: ByteString): Numeric =>
  numeric("524", subject, "No help available on this topic");
export const invalidModeParam = (
  channel: ByteString,
  mode: ByteString,
  fault?: ByteString,
): Numeric =>
  numeric("696", channel, mode, "*", `Invalid mode parameter${fault ? `: ${mode} ${fault}` : ""}`);
export const unknownCharset = (): Numeric => numeric("851", "Can't initialize client encoding");
export const monitorListFull = (limit: number, nicks: ByteString): Numeric =>
  numeric("734", `${limit}`, nicks, "Monitor list is full");
