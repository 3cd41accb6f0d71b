import assert from "node:assert/strict";
import { Broadcast, shapeOf } from "../../src/delivery/broadcast.ts";
import { CAP } from "../../src/protocol/capabilities.ts";
import { changeProfile } from "../support/change_profile.ts";
import { startServer } from "../support/server.ts";
import { capable, LABELS, tagsOf } from "./support.ts";

const TAGS = ["message-tags", "server-time", "account-tag", "echo-message"];

Deno.test("each reader gets the tags that it asked for, and the echo has the same", async () => {
  await using server = await startServer();
  const [alice, all, timed, plain] = await server.joined(
    "#c",
    await capable(server, "alice", ...TAGS),
    await capable(server, "all", ...TAGS),
    await capable(server, "timed", "server-time"),
    "plain",
  );
  changeProfile(server, "alice", { account: "ali" });
  const [echo] = await alice.does(
    "@+a=x\\sy\\:;+bad=\xff;msgid=mine;account=me;bot PRIVMSG #c :hi",
  );
  const { msgid, time, ...rest } = tagsOf(echo);
  assert.deepEqual(rest, { "account": "ali", "+a": "x y;" });
  assert.match(time, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
  assert.notEqual(msgid, "mine");
  assert.deepEqual(await all.drain(), [echo]);
  assert.deepEqual((await timed.drain()).map(tagsOf), [{ time }]);
  assert.deepEqual(await plain.drain(), [":alice!~alice@127.0.0.1 PRIVMSG #c :hi"]);

  await alice.does("@+typing=active TAGMSG #c").gets("@*;+typing=active * TAGMSG #c");
  assert.notEqual((await all.gets("TAGMSG #c")).tags.get("msgid"), msgid);
  await timed.getsNothing();
});

Deno.test("tags may take 4094 bytes, beside a line of full length", async () => {
  await using server = await startServer();
  const alice = await capable(server, "alice", "message-tags");
  const tag = `+a=${"x".repeat(4091)}`;
  await alice.does(`@${tag} PRIVMSG alice :${"y".repeat(495)}`).gets(`@*;${tag} * PRIVMSG *`);
  await alice.does(`@${tag}x TAGMSG alice`).gets("417 *");
});

Deno.test("a rank's prefix limits a message to that rank and above", async () => {
  await using server = await startServer();
  const [op, voice, guest] = await server.joined("#c", "op", "voice", "guest");
  await op.does("MODE #c +v voice");
  await guest.does("PRIVMSG @#c :ops", "NOTICE +#c :voices");
  await op.gets("PRIVMSG @#c :ops", "NOTICE +#c :voices");
  await voice.gets("MODE *", "NOTICE +#c :voices");
  await op.does("PRIVMSG +#c :voices");
  await guest.getsNothing();
});

Deno.test("a label comes back once: on an ACK, on one line, or on a batch", async () => {
  await using server = await startServer();
  const alice = await capable(server, "alice", ...LABELS);
  await alice.does("@label=a PONG x").gets("@label=a :irc.test ACK");
  await alice.does("@label=b NONSENSE").gets("@label=b :irc.test 421 *");
  const { params } = await alice.does("@label=c JOIN #c").gets("@label=c * +* labeled-response");
  const id = params[0].slice(1);
  await alice.gets(...["JOIN", "353", "366"].map((it) => `@batch=${id} * ${it} *`), `BATCH -${id}`);
  await alice.does("@label=d PRIVMSG alice :me").gets(":alice!* PRIVMSG *", "@label=d * ACK");
  await alice.send("@label=e QUIT");
  assert.match((await alice.isClosed()).at(-1), /^@label=e ERROR /);
});

Deno.test("a label means nothing without batch and labeled-response", async () => {
  await using server = await startServer();
  const alice = await capable(server, "alice", "labeled-response");
  assert.deepEqual((await alice.does("@label=a NONSENSE")).map(tagsOf), [{}]);
});

Deno.test("a message is encoded once for each set of capabilities that shapes it", () => {
  const message = { source: "a!b@c", command: "PRIVMSG", params: ["#c", "hi"] };
  const broadcast = new Broadcast({ message, stamp: { time: 0, id: "1" }, needs: 0n });
  const sets = [0n, CAP["server-time"], CAP["setname"], CAP["server-time"] | CAP["chghost"], 0n]
    .map((set) => shapeOf(set));
  assert.equal(new Set(sets.map((set) => broadcast.spanFor(set))).size, 2);
});

Deno.test("a labeled KILL of oneself is answered before the connection ends", async () => {
  await using server = await startServer();
  const op = await server.operator("op", { capabilities: LABELS });
  await op.send("@label=2 KILL op :oops");
  const lines = await op.isClosed();
  assert.equal(lines.filter((line) => line.startsWith("@label=2 ")).length, 1);
  assert.match(lines.join("\n"), /ERROR :.*oops/);
});
