import assert from "node:assert/strict";
import * as fc from "fast-check";
import { LINK_COMMANDS } from "../../src/link/table.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { linkPeer } from "../support/scripted_peer.ts";
import {
  ALL_CAPABILITIES,
  assertDeserted,
  assertSound,
  HARMLESS_COMMANDS,
  linkFirstPeer,
  play,
  startStage,
} from "./stage.ts";
import { anyCommandLine, anyTags } from "./words.ts";

const SHARED_SHAPES = [
  ...["MODE #c +j|+W|-j|-W 1:1|1|text", "MODE #c +b|-b|+e t:1s:al|t:1h:m:bo|t:0:|t:1w:a:"],
  ...["JOIN channel", "JOIN channel text", "PART channel text", "KICK channel nick text"],
  ...["MODE channel modes nick", "MODE channel modes mask number", "MODE nick modes"],
  ...["PRIVMSG channel text", "PRIVMSG nick text", "NOTICE server text", "TAGMSG channel"],
  ...["TOPIC channel text", "INVITE nick channel", "NICK nick", "AWAY text", "KILL nick text"],
  ...["WHOIS server nick", "WHOWAS nick number server", "NAMES channel server", "LIST text"],
  ...["PING text server", "STATS l|L|g|k|m server", "TRACE nick", "SQUIT server text"],
  ...["KICK #c al|bo|far|op", "WALLOPS text", "GLINE mask 0|1 text", "GLINE mask", "QUIT text"],
];

const CLIENT_SHAPES = [
  ...["METADATA *|al|far|#c SET url|avatar text", "METADATA * SUB|UNSUB|SET|GET url|avatar"],
  ...["METADATA nick LIST|SYNC|CLEAR|SUBS", "METADATA channel LIST|SYNC|CLEAR", "ISUPPORT"],
  ...["RELAYMSG channel x/y|bo/y|bo text"],
  ...["FILTER ADD nick notify|block|ban:1 *|nick,topic mask text", "FILTER DEL|TEST nick"],
  ...["ACCEPT nick", "ACCEPT *|-al|-bo|-far|al,bo,far", "MODE al|bo|op +g|-g"],
  ...["PURGE channel nick", "PURGE #c al|far|a:*|* 1h|number text", "PURGE channel mask number"],
  ...["FILTER LIST", "LOCKDOWN 1|2|OFF number text", "LOCKDOWN"],
  // No text is a valid key, so nothing is subscribed and nothing is dialled.
  ...["WEBPUSH REGISTER text text", "WEBPUSH UNREGISTER text"],
  ...["UPLOADS LIST", "UPLOADS LIST|DELETE nick"],
  ...["CAP LS|REQ|END|CLEAR 302|sasl|-batch", "USER nick 0 * text", "PASS al:text|text"],
  ...["WEBIRC gate nick text 127.0.0.2|0::1", "AUTHENTICATE PLAIN|EXTERNAL|+|AGFsAHRleHQ="],
  ...["REGISTER * * text", "ACCOUNT DELETE|ADDCERT|DELCERT text", "ACCOUNT PASSWORD text text"],
  ...["ACCOUNT ADDTOKEN|DELTOKEN text", "ACCOUNT TOKENS", "VERIFY nick text", "SENDPASS nick"],
  ...["RESETPASS nick text text", "NS HELP|INFO|LIST|REGISTER|DROP|UNSUSPEND nick", "NS LOGOUT"],
  ...["NS IDENTIFY|GHOST|REGAIN|VERIFY|SAREGISTER|SAPASSWD nick text", "NS CERT ADD|DEL text"],
  ...["NS SET PASSWORD|EMAIL text text", "NS SUSPEND nick number text", "PRIVMSG NickServ text"],
  ...["CS REGISTER|UNREGISTER|INFO|INVITE|UNBAN|AMODE|SADROP channel", "CS LIST mask"],
  ...["CS OP|DEOP|HALFOP|VOICE|TRANSFER|TAKEOVER channel nick", "CS TRANSFER ACCEPT channel"],
  ...["CS AMODE channel +q|+v|-o|text nick", "CS SET HISTORY channel all|since-join|off|text"],
  ...["BATCH +b draft/multiline channel", "BATCH -b", "MONITOR +|-|S|L|C nick", "SETNAME text"],
  ...["WHO channel text", "WHO mask text", "CHARCONV latin1|gb18030|utf-8", "REDACT channel text"],
  ...["CHATHISTORY LATEST|BEFORE|AROUND channel point number", "MARKREAD channel point"],
  ...["HISTORY channel number", "HISTORY nick text", "PRIVMSG *playback play|text", "NS CLIENTS"],
  ...["NS CLIENTS LOGOUT number", "NS SET MULTICLIENT OFF|text", "PERSISTENCE GET|SET OFF|text"],
  ...["CHATHISTORY LATEST nick point number", "CHATHISTORY TARGETS point point number"],
];

const LINK_SHAPES = [
  ...["ENCAP * PROFILE url|avatar text", "ENCAP * PROFILE url|avatar"],
  ...["ENCAP * RULE filter/a|lockdown 0000000001000 nick notify * mask text", "ENCAP * ALERT text"],
  ...["NICK nick 1 ~user host 1|2 modes text", "NICK nick 1", "USER ~user host server text"],
  ...["SERVER server 2 number text", "SERVICE nick 1|2 * modes 1 text", "SVSNICK nick nick"],
  ...["NJOIN channel @far,+deep|al|~&@%+new", "CHANINFO channel modes text number text"],
  ...["METADATA nick host|user|info|cloakhost|accountname|certfp text", "CHANINFO channel modes"],
  ...["ENCAP server AWAY text", "ENCAP * USERINFO host tls 127.0.0.9", "PONG nick text"],
  ...["ENCAP * REDACT channel text o|* text", "433 nick text", "311 nick text", "SQUERY nick text"],
];

const clientLine = fc.tuple(
  anyTags(["label=x", "batch=b", "draft/multiline-concat", "+typing=active", "+a=\\", "+b=\xff"]),
  fc.constantFrom(...Array(30).fill(""), ":al ", ":nobody!x ", ": "),
  anyCommandLine([...SHARED_SHAPES, ...CLIENT_SHAPES], HARMLESS_COMMANDS),
);

const linkLine = fc.tuple(
  anyTags([
    ...["msgid=x;time=2030-01-31T12:00:00.000Z", "msgid=y;time=+275760-09-13T00:00:00.000Z"],
    ...["denircd/line=more", "denircd/line=last", "denircd/least=o", "denircd/mask", "+a=b"],
    ...["denircd/relayed=x/y", "denircd/relayed=a\\sb"],
    ...["denircd/id=7", "denircd/victim=2", "denircd/victim=x", "denircd/server=leaf.test"],
  ]),
  fc.constantFrom("", "", "", ":far ", ":far ", ":deep ", ":leaf.test ", ":new ", ":al ", ":! "),
  anyCommandLine([...SHARED_SHAPES, ...LINK_SHAPES], [
    ...LINK_COMMANDS.keys(),
    ...HARMLESS_COMMANDS,
  ]),
);

/** How each part enters, and enters again after the server has hung up on it. */
const CAST = {
  al: (server) => enter(server, "al", `CAP REQ :${ALL_CAPABILITIES.join(" ")}`, "CAP END"),
  bo: (server) => enter(server, "bo"),
  op: (server) => enter(server, "op", "OPER root secret"),
  stranger: (server) => server.connect(),
  one: (server) => linkFirstPeer(server),
  two: (server) => linkPeer(server.port, "two.test", { pass: "0210 old|1" }),
};

async function enter(server, nick, ...lines) {
  const client = await server.connect();
  await play(client, `NICK ${nick}`, `USER ${nick} 0 * :Real`, ...lines, "JOIN #c");
  return client;
}

async function perform(steps, heard) {
  await using server = await startStage();
  const actors = new Map();
  try {
    for (const [part, make] of Object.entries(CAST)) actors.set(part, await make(server));
    for (const [part, pieces] of steps) {
      const lines = await play(actors.get(part), pieces.join(""));
      assertSound(server);
      for (const line of lines ?? []) heard.add(/^(?:@\S+ )?(?::\S+ )?(\S+)/.exec(line)[1]);
      if (lines) continue;
      await actors.get(part).close();
      actors.set(part, await CAST[part](server));
    }
  } finally {
    await Promise.all(actors.values().map((actor) => actor.close()));
  }
  await assertDeserted(server);
}

const ofClients = fc.tuple(fc.constantFrom("al", "al", "bo", "op", "stranger"), clientLine);
const ofLinks = fc.tuple(fc.constantFrom("one", "one", "one", "two"), linkLine);

for (const [who, main, other] of [["clients", ofClients, ofLinks], ["links", ofLinks, ofClients]]) {
  Deno.test(`no lines of ${who} cause a fault, a malformed line or a leftover`, async () => {
    const step = fc.oneof({ weight: 6, arbitrary: main }, other);
    const steps = fc.array(step, { maxLength: 500, size: "max" });
    const heard = new Set();
    await fc.assert(fc.asyncProperty(steps, (it) => perform(it, heard)), fuzzRuns(8));
    // The lines must really get past the checks, and not just be refused.
    assert(heard.size > 40, [...heard].join());
  });
}
