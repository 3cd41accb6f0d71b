import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import * as fc from "fast-check";
import { COMMANDS } from "../../src/daemon/features.ts";
import { LINK_COMMANDS } from "../../src/link/table.ts";
import { fromOctets } from "../../src/protocol/bytes.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { connectPeer } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { assertLogged, serverCount, startHub } from "./network.ts";

Deno.test("a line whose source is not behind its link is dropped", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await two.introduce("bob");
  for (const source of ["alice", "bob", "bob!a@b", "nobody", "irc.test", "two.test"]) {
    await one.does(`:${source} PRIVMSG #c :x`, `:${source} QUIT`, `:${source} KILL alice :x`);
  }
  await one.does("NJOIN #c :bob");
  await alice.getsNothing();
  await two.getsNothing();
  await assertLogged(hub, /Dropped PRIVMSG from "bob", who is not behind the link to "one.test"/);
});

Deno.test("a remote user has no authority that a local one would lack", async () => {
  await using hub = await startHub("[Options]\nAllowRemoteOper = yes");
  const alice = await hub.user("alice");
  await alice.does("MODE alice +w");
  const peer = await hub.link("one.test");
  await hub.link("two.test");
  await peer.introduce("bob");
  const lines = [
    "GLINE *!*@* 0 :x",
    "WALLOPS :x",
    "SERVER x.test 2 2 :X",
    "DIE",
    "SQUIT two.test :x",
  ];
  await peer.does(...lines.map((line) => `:bob ${line}`)).gets("481 bob *");
  await alice.getsNothing();
  assert.equal(serverCount(hub), 3);
});

Deno.test("without AllowRemoteOper, G-lines of a link are neither kept nor passed on", async () => {
  await using hub = await startHub();
  const op = await hub.operator("op");
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await op.does("GLINE ours!*@* 0 :x");
  await one.introduce("bob", { modes: "+o" });
  await two.drain();
  await one.does("GLINE a!*@* 0 :x", "GLINE ours!*@*", ":bob GLINE b!*@* 0 :x").gets(
    "481 bob :*AllowRemoteOper*",
  );
  await op.does("STATS g").gets("216 op g ours!*", "219 *");
  await two.getsNothing();
  await assertLogged(hub, /Ignored GLINE from "one.test" .*: AllowRemoteOper is off/);
});

const FATAL = {
  "Request too long": `PRIVMSG alice :${"x".repeat(600)}`,
  "NUL in a line": "PRIVMSG alice :\0",
  "Syntax error in NICK": "NICK bob 1 a b",
  "Invalid nick": "NICK #bob 1 a b 1 + :c",
  "Invalid user name or host": "NICK bob 1 a!b c 1 + :c",
  "Unknown server token": "NICK bob 1 a b 7 + :c",
  "Invalid server name": "SERVER alice 2 2 :X",
  "Token 1 is in use": "SERVER x.test 2 1 :X",
  'ID "TWO.test" already registered': "SERVER TWO.test 2 2 :A loop",
  "its own wish": "SQUIT one.test :its own wish",
  "our name": "SQUIT irc.test :our name",
};

Deno.test("a line that leaves no agreement costs that link alone, with the reason", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const bystander = await hub.link("two.test");
  for (const [reason, line] of Object.entries(FATAL)) {
    const peer = await hub.link("one.test");
    await peer.does(line).gets(`ERROR :${reason}*`);
    await bystander.gets(`SQUIT one.test :${reason}*`);
    await assertLogged(hub, new RegExp(`"one.test" unregistered: ${reason}`));
  }
  await alice.getsNothing();
});

Deno.test("bad compressed data and decompression bombs cost that link alone", async () => {
  await using hub = await startHub();
  const bomb = (fill) => fromOctets(deflateSync(Buffer.alloc(32 * 1024 * 1024, fill)));
  const cases = {
    "Read error: Bad compressed data": "no zlib here",
    "(Read error: Request too long|Too much input)": bomb("x"),
    "Too much input without a command": bomb("\n"),
  };
  for (const [reason, data] of Object.entries(cases)) {
    hub.logged.length = 0;
    await using peer = await connectPeer(hub.port, "one.test");
    await peer.greet({ flags: "Z" });
    await peer.write(data).catch(() => {});
    await assertLogged(hub, new RegExp(`"one.test" unregistered: ${reason}`));
  }
  await hub.user("alice");
});

Deno.test("no command from a link, with any parameters, reaches the guard", async () => {
  await using hub = await startHub();
  await hub.link("two.test", { capab: "ENCAP TAGS" });
  await hub.link("three.test", { pass: "" });
  const word = fc.constantFrom(
    ..."* , : # #c &c +c alice bob alice,bob @bob #c\x07o 0 1 -1 +o -b +kl +x $* a!b __proto__"
      .split(" "),
    ..."one.test two.test AWAY REDACT USERINFO host cloakhost accountname \xff".split(" "),
  );
  // CONNECT dials what it is given.
  const ofUsers = [...COMMANDS.keys()].filter((name) => name !== "CONNECT");
  const line = fc.tuple(
    fc.constantFrom(
      "",
      "",
      "@denircd/victim=2 ",
      "@denircd/line=last;denircd/least=o;msgid=a;time ",
    ),
    fc.constantFrom("", ":bob "),
    fc.constantFrom(...LINK_COMMANDS.keys(), ...LINK_COMMANDS.keys(), ...ofUsers, "433"),
    fc.oneof(fc.array(word, { maxLength: 4 }), fc.array(word, { maxLength: 15, size: "max" })),
  ).map(([tags, source, command, params]) => `${tags}${source}${command} ${params.join(" ")}`);

  const rounds = await fc.sample(fc.array(line, { minLength: 60 }), fuzzRuns(60));
  for (const [round, lines] of rounds.entries()) {
    const alice = await hub.user("alice");
    await alice.does("JOIN #c,&c,+c");
    const peer = await hub.link("one.test", { capab: round % 2 ? "ENCAP TAGS" : undefined });
    await peer.introduce("bob", { modes: round % 3 ? "+" : "+o" });
    // These would keep alice or another link out of later rounds.
    const harmless = lines.filter((it) => !/GLINE \S+ -?\d|SQUIT two/.test(it));
    await peer.does(":bob JOIN #c", ...harmless).then(() => {}, () => {});
    await Promise.all([peer.close(), alice.close()]);
    await eventually(() => {
      assert.deepEqual(hub.faults, []);
      assert.equal(serverCount(hub), 3);
      assert.equal(hub.daemon.live.network().users.size, 0);
    });
  }
});
