// Each secret against each way of asking. A secret is a word that must come up in no answer to
// those who may not know it, and in some answer to those who may.

import assert from "node:assert/strict";
import { COMMANDS, FEATURES } from "../../src/daemon/features.ts";
import { mockNameServer } from "../host/mock_name_server.ts";
import { linkPeer } from "../support/scripted_peer.ts";
import { ask } from "../web/support.ts";
import { play, REQUEST_ALL, startStage } from "./stage.ts";

const ALWAYS = "timestamp=2000-01-01T00:00:00.000Z timestamp=2999-01-01T00:00:00.000Z";
const WHOX = "%tcuihsnfdlaor,1";

/** They name `vera` and her channels, but never the secret itself. */
const QUESTIONS = [
  ...["ISUPPORT", "ACCEPT *", "METADATA * SUBS"],
  ...["vera", "#pub", "#priv"].flatMap((target) =>
    ["LIST", "GET url", "SYNC", "SET url"].map((verb) => `METADATA ${target} ${verb}`)
  ),
  ...["LIST", "LIST *", "LIST >0", "LIST !x", "LIST T<99", "NAMES", "LUSERS", "TRACE", "LINKS"],
  ...["WHOIS vera", "WHOIS *", "WHOIS irc.test vera", "WHOWAS vera,former", "ISON vera"],
  ...["USERHOST vera", "MONITOR S", "MONITOR L", "SERVLIST", "INVITE", "MODE vera", "STATS l"],
  ...["STATS L", "STATS k", "STATS m", `CHATHISTORY TARGETS ${ALWAYS} 99`, "MARKREAD vera"],
  ...["CHATHISTORY LATEST vera * 99", "HISTORY vera", "HISTORY #pub", "HISTORY #priv 1d"],
  ...["PRIVMSG *playback :play *", "PRIVMSG *playback :play vera,#pub,#priv", "NS CLIENTS"],
  ...["PERSISTENCE GET", "NS CLIENTS LOGOUT 1", "HISTORY absent", "CHATHISTORY LATEST absent * 9"],
  ...["NS INFO", "NS INFO vera", "NS LIST", "NS SENDPASS vera", "ACCOUNT TOKENS"],
  ...["CS LIST", "CS LIST *", "CS INFO #pub", "CS INFO #priv", "CS AMODE #priv"],
  ...["NS CERT LIST", "PERSISTENCE GET", "CS AMODE #pub", "CS SET #priv", "RELAYMSG #priv x :x"],
  ...["FILTER LIST", "FILTER TEST x", "LOCKDOWN", "ACCEPT -vera"],
  ...["UPLOADS LIST", "UPLOADS LIST uploader", "WEBPUSH", "WEBPUSH UNREGISTER vera"],
  ...["ADMIN", "INFO", "MOTD", "TIME", "VERSION", "HELP", "HELPOP", "SUMMON vera", "USERS"],
  ...["NS GHOST former", "NS REGAIN former", "VERIFY vera x", "NS VERIFY vera x", "SENDPASS vera"],
  ...["RESETPASS vera x password", "NS RESETPASS vera x password", "NS UNSUSPEND vera"],
  ...["SQUERY vera :x", "REDACT vera x", "TAGMSG vera"],
  ...["*", "0", "vera", "v*", "*.test", "127.*", "#pub", "#priv"]
    .flatMap((mask) => [`WHO ${mask}`, `WHO ${mask} o`, `WHO ${mask} ${WHOX}`]),
  ...["#pub", "#priv"].flatMap((channel) => [
    ...[`LIST ${channel}`, `NAMES ${channel}`, `TOPIC ${channel}`, `MARKREAD ${channel}`],
    ...[`MODE ${channel}`, `MODE ${channel} beI`, `KICK ${channel} nobody`],
    ...[`REDACT ${channel} x`, `INVITE nobody ${channel}`, `CS TRANSFER ACCEPT ${channel}`],
    ...["INVITE", "UNBAN"].map((verb) => `CS ${verb} ${channel}`),
    ...["OP", "HALFOP", "VOICE", "DEOP", "TRANSFER"].map((verb) => `CS ${verb} ${channel} nobody`),
    ...[`PURGE ${channel} nobody`, `PURGE ${channel} a:nobody 1d`],
    ...[`CHATHISTORY LATEST ${channel} * 99`, `CHATHISTORY BETWEEN ${channel} ${ALWAYS} 99`],
  ]),
];

/** The commands that are no way of asking. */
const NOT_QUESTIONS = [
  // They concern only the sender's own connection, user or account.
  ...["CAP", "CHARCONV", "ERROR", "GET", "POST", "PASS", "PING", "PONG", "QUIT", "USER", "WEBIRC"],
  ...["NICK", "SETNAME", "AWAY", "OPER", "AUTHENTICATE", "REGISTER", "BATCH", "NOTICE"],
  ...["NS REGISTER", "NS IDENTIFY", "NS LOGOUT", "NS DROP", "NS CERT ADD", "NS CERT DEL"],
  ...["NS SET PASSWORD", "NS SET EMAIL", "NS SET MULTICLIENT", "NS SET ALWAYS-ON"],
  // They would change who may know a secret, or end the scene.
  ...["JOIN", "PART", "CS REGISTER", "CS UNREGISTER", "CS SET HISTORY", "CS TAKEOVER", "CS SADROP"],
  ...["NS SAREGISTER", "NS SAPASSWD", "NS SUSPEND", "KILL", "KLINE", "GLINE", "WALLOPS"],
  ...["DIE", "REHASH", "RESTART", "CAPAB", "SERVER", "CONNECT", "DISCONNECT", "SQUIT"],
  // They are other names for NS and CS, or lead to a services package.
  ...["NICKSERV", "CHANSERV", "MEMOSERV", "MS", "OPERSERV", "OS"],
];

const REMOTE_QUESTIONS = QUESTIONS
  .filter((line) => COMMANDS.get(line.split(" ")[0]).from === "any user");

const CLOAKS = "[Options]\nDNS = yes\nDefaultUserModes = x";
const MORE_PRIVACY = "[Options]\nMorePrivacy = yes\nOperCanUseMode = no";
const REAL_HOST = /real\.example|127\.0\.0\.77/;

/** What `vera` does once she and `member` are in #pub and #priv, and who may learn the secret. */
const SECRETS = [
  {
    what: "a key of a secret channel",
    lines: ["MODE #priv +s", "METADATA #priv SET url hush"],
    knownTo: ["member", "operator"],
  },
  {
    what: "a key of a secret channel that is registered",
    lines: [
      "NS REGISTER sesame",
      "MODE #priv +s",
      "CS REGISTER #priv",
      "METADATA #priv SET url hush",
    ],
    knownTo: ["member", "operator"],
  },
  {
    what: "a key of a channel with a password, under MorePrivacy",
    config: MORE_PRIVACY,
    lines: ["MODE #priv +k x", "METADATA #priv SET url hush"],
    knownTo: ["member"],
  },
  {
    what: "a key of a user",
    lines: ["METADATA * SET url hush"],
    knownTo: ["member", "outsider", "operator"],
  },
  { what: "a relayed name", lines: ["RELAYMSG #pub hush/x :hi"], knownTo: ["member"] },
  { what: "whom a user accepts", lines: ["ACCEPT operator"], secret: / 281 /, knownTo: [] },
  {
    what: "the name of a secret channel",
    lines: ["JOIN #hush", "MODE #hush +s", "PRIVMSG #hush :hi"],
    secret: /#hush/,
    knownTo: ["operator", "remote operator"],
  },
  {
    what: "the name of a secret channel that is registered",
    lines: ["NS REGISTER sesame", "JOIN #hush", "MODE #hush +s", "CS REGISTER #hush"],
    secret: /#hush/,
    knownTo: ["operator", "remote operator"],
  },
  {
    what: "the key of a registered channel",
    lines: ["NS REGISTER sesame", "MODE #pub +k hush", "CS REGISTER #pub"],
    knownTo: ["member"],
  },
  {
    what: "the topic of a secret channel",
    lines: ["MODE #priv +s", "TOPIC #priv :hush"],
    knownTo: ["member", "operator", "remote operator"],
  },
  {
    what: "who is in a secret channel",
    lines: ["MODE #priv +s"],
    secret: /#priv.*vera|vera.*#priv/,
    knownTo: ["member", "operator"],
  },
  {
    what: "a secret channel, under MorePrivacy",
    config: MORE_PRIVACY,
    lines: ["MODE #priv +s", "TOPIC #priv :hush", "MODE #priv +b hush"],
    knownTo: ["member"],
  },
  { what: "what a channel said", lines: ["PRIVMSG #pub :hush"], knownTo: ["member"] },
  { what: "what was said to its operators", lines: ["PRIVMSG @#pub :hush"], knownTo: [] },
  { what: "a private message", lines: ["PRIVMSG member :hush"], knownTo: ["member"] },
  { what: "the link to an upload", meanwhile: uploadAFile, knownTo: ["operator"] },
  {
    what: "what was said to NickServ, and a device's label",
    lines: ["PRIVMSG NickServ :REGISTER hush", "ACCOUNT ADDTOKEN hush"],
    knownTo: [],
  },
  {
    what: "a device's name, and a message that is kept for an offline account",
    lines: ["NS REGISTER sesame"],
    async meanwhile(server) {
      await server.daemon.accounts.create("absent", "absent", "sesame");
      const phone = await server.user("vera", { password: "vera@hush:sesame" });
      await phone.does("PRIVMSG absent :hush").until("NOTICE vera :absent is offline, and gets *");
    },
    knownTo: [],
  },
  {
    what: "an account's e-mail address",
    lines: ["NS REGISTER sesame"],
    meanwhile: ({ daemon: { accounts } }) =>
      accounts.details.setEmail(accounts.knownOwnerOf("vera"), "hush@mail.example"),
    knownTo: ["operator"],
  },
  { what: "a filter's pattern", config: "[Filter]\nPattern = hush", knownTo: ["operator"] },
  {
    what: "a private message that a filter has matched",
    config: "[Filter]\nPattern = h.sh\nAction = notify",
    lines: ["PRIVMSG member :hush"],
    knownTo: ["member"],
  },
  {
    what: "an added filter and a lockdown's reason",
    lines: ["OPER root secret", "FILTER ADD x block :hush", "LOCKDOWN 1 1h :hush"],
    knownTo: ["operator"],
  },
  {
    what: "what PURGE has erased",
    lines: ["PRIVMSG @#priv :hush", "PURGE #priv vera 1h :hush"],
    knownTo: [],
  },
  {
    what: "what REDACT has erased, and its reason",
    async meanwhile({ daemon: { live } }, vera) {
      let msgid;
      live.subscribe(({ kind, stamp }) => kind === "saidToChannel" && (msgid = stamp.id));
      await vera.does("CAP REQ draft/message-redaction", "PRIVMSG #pub :erased");
      await vera.does(`REDACT #pub ${msgid} :hush`).until("REDACT *");
    },
    secret: /hush|batch=.*:erased/,
    knownTo: ["member"],
  },
  { what: "a channel's key", lines: ["MODE #pub +k hush"], knownTo: ["member"] },
  {
    what: "the nick of an invisible user",
    lines: ["MODE vera +i", "NICK hush"],
    knownTo: ["member", "operator", "remote operator"],
  },
  {
    what: "the channels of an invisible user",
    lines: ["MODE vera +i"],
    secret: /#pub.*vera|vera.*#pub/,
    knownTo: ["member", "operator", "remote operator"],
  },
  {
    what: "the host behind a default cloak",
    config: CLOAKS,
    lines: ["NICK former", "NICK vera", "AWAY :gone", "TOPIC #pub :hi", "MODE #pub +b x"],
    secret: REAL_HOST,
    knownTo: ["operator", "remote operator"],
  },
  {
    what: "the host behind CloakHost",
    config: "[Options]\nDNS = yes\nCloakHost = %x.all",
    lines: ["NICK former", "NICK vera", "MODE vera +x", "MODE vera -x"],
    secret: REAL_HOST,
    knownTo: ["operator", "remote operator"],
  },
  {
    what: "a cloaked host, under MorePrivacy",
    config: `${CLOAKS}\n${MORE_PRIVACY}`,
    secret: REAL_HOST,
    knownTo: [],
  },
  {
    what: "members, under MorePrivacy",
    config: MORE_PRIVACY,
    secret: /#pub.*vera|vera.*#pub/,
    knownTo: ["member"],
  },
  {
    what: "idle times, past nicks and reasons, under MorePrivacy",
    config: MORE_PRIVACY,
    lines: ["NICK former", "NICK vera", "PART #pub :hush"],
    secret: / 317 \S+ vera | 314 |hush/,
    knownTo: [],
  },
];

async function uploadAFile({ daemon }) {
  await daemon.accounts.create("uploader", "uploader", "sesame");
  const headers = { "Content-Disposition": "inline; filename=hush" };
  await ask(daemon.config.web.ports[0], "/uploads/", {
    method: "POST",
    auth: "uploader:sesame",
    headers,
  });
}

/** It has every capability, monitors `vera`, and listens wherever the daemon's notices go. */
async function attentive(server, nick, ...lines) {
  const client = await server.user(nick);
  for (const request of REQUEST_ALL) await client.does(request).until("CAP * ACK *");
  await play(
    client,
    "METADATA * SUB url",
    "MONITOR + vera",
    `MODE ${nick} +sw`,
    "JOIN &SERVER",
    ...lines,
  );
  return client;
}

async function hearing({ meanwhile, lines = [], config = "" }) {
  // With DNS on, every connection is looked up: here, at a server that knows no names.
  await using dns = await mockNameServer({});
  await using server = await startStage(config, { nameServer: dns.address });
  const askers = {
    member: await attentive(server, "member"),
    outsider: await attentive(server, "outsider"),
    operator: await attentive(server, "operator", "OPER root secret"),
  };
  const vera = await server.connect();
  await vera.send("WEBIRC gate vera real.example 127.0.0.77");
  await vera.register("vera");
  await vera.does("JOIN #pub,#priv");
  await askers.member.send("JOIN #pub,#priv");
  await vera.until(":member!* JOIN :#priv");
  await vera.does(...lines);
  await meanwhile?.(server, vera);
  await server.daemon.store.flush();

  const heard = new Map();
  for (const [who, asker] of Object.entries(askers)) {
    heard.set(who, await play(asker, ...QUESTIONS));
  }
  await using peer = await linkPeer(server.port, "one.test", { capab: "ENCAP TAGS" });
  for (
    const [who, nick, modes] of [["remote user", "far", "+"], ["remote operator", "deep", "+o"]]
  ) {
    await peer.introduce(nick, { modes });
    heard.set(who, await play(peer, ...REMOTE_QUESTIONS.map((line) => `:${nick} ${line}`)));
  }
  return heard;
}

for (const { what, secret = /hush/, knownTo, ...scene } of SECRETS) {
  Deno.test(`${what} is known to ${knownTo.join(", ") || "nobody else"}`, async () => {
    for (const [who, lines] of await hearing(scene)) {
      const telling = lines.filter((line) => secret.test(line));
      if (knownTo.includes(who)) assert(telling.length > 0, `${who} never heard`);
      else assert.deepEqual(telling, [], who);
    }
  });
}

Deno.test("each command is among the questions, or is known to be none", () => {
  const ofServices = FEATURES.flatMap(({ serviceCommands = [] }) => serviceCommands)
    .map(({ service, name }) => `${service[0]}S ${name}`);
  const isAsked = (name) => QUESTIONS.some((line) => `${line} `.startsWith(`${name} `));
  const unasked = [...COMMANDS.keys(), ...ofServices].filter((name) => !isAsked(name));
  assert.deepEqual(unasked.sort(), NOT_QUESTIONS.toSorted());
});
