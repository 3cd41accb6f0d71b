import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";
import { capable, LABELS, tagsOf } from "./support.ts";

const MULTILINE = ["batch", "draft/multiline", "message-tags"];
const OPEN = "BATCH +b draft/multiline #c";
const line = (text) => `@batch=b PRIVMSG #c :${text}`;
const concat = (text) => `@batch=b;draft/multiline-concat PRIVMSG #c :${text}`;

async function writerAndReader(server, ...more) {
  return await server.joined("#c", await capable(server, "alice", ...MULTILINE, ...more), "bob");
}

Deno.test("a multiline message is a batch for some and plain lines for others", async () => {
  await using server = await startServer();
  const [alice, plain] = await writerAndReader(server);
  const [modern, tagged] = await server.joined(
    "#c",
    await capable(server, "modern", ...MULTILINE),
    await capable(server, "tagged", "message-tags", "batch"),
  );
  await plain.drain();
  await alice.does(`@+mood=fine ${OPEN}`, line(""), line("one "), concat("two"), line("three"));
  await modern.getsNothing();
  await alice.does("BATCH -b").getsNothing();

  const opening = await modern.gets("@msgid=*;+mood=fine :alice!* BATCH +* draft/multiline #c");
  const reference = opening.params[0].slice(1);
  await modern.gets(
    `@batch=${reference} :alice!* PRIVMSG #c :`,
    `@batch=${reference} :alice!* PRIVMSG #c :one `,
    `@batch=${reference};draft/multiline-concat :alice!* PRIVMSG #c :two`,
    `@batch=${reference} :alice!* PRIVMSG #c :three`,
    `BATCH -${reference}`,
  );
  assert.deepEqual((await tagged.drain()).map(tagsOf), [
    { "msgid": opening.tags.get("msgid"), "+mood": "fine" },
    { "+mood": "fine" },
    { "+mood": "fine" },
  ]);
  assert.deepEqual(
    await plain.drain(),
    ["one ", "two", "three"].map((text) => `:alice!~alice@127.0.0.1 PRIVMSG #c :${text}`),
  );
});

Deno.test("the label of the opening line goes on the echo, the ACK or the refusal", async () => {
  await using server = await startServer();
  const [alice] = await writerAndReader(server, ...LABELS);
  await alice.does(`@label=1 ${OPEN}`, line("hi")).getsNothing();
  await alice.does("BATCH -b").gets("@label=1 :irc.test ACK");
  await alice.does(`@label=2 ${OPEN}`, concat(""), "BATCH -b").gets("@label=2 * FAIL BATCH *");
  await alice.does("@label=3 BATCH +b draft/multiline no", "@batch=b PRIVMSG no :hi", "BATCH -b")
    .gets("@label=3 :irc.test 401 alice no :*");
  await alice.does("CAP REQ echo-message");
  await alice.does(`@label=4 ${OPEN}`, line("hi"), "BATCH -b")
    .gets("@label=4;msgid=* BATCH +* draft/multiline #c", "PRIVMSG #c :hi", "BATCH -*");
  await alice.getsNothing();
});

Deno.test("a multiline NOTICE reaches a user, and draws no error", async () => {
  await using server = await startServer();
  const [alice, bob] = await writerAndReader(server);
  for (const to of ["nobody", "BOB"]) {
    const lines = ["a", "b"].map((text) => `@batch=n notice ${to.toLowerCase()} ${text}`);
    await alice.does(`BATCH +n draft/multiline ${to}`, ...lines, "BATCH -n").getsNothing();
  }
  await bob.gets("NOTICE bob :a", "NOTICE bob :b");
});

Deno.test("a faulty batch is refused once, and none of it is sent", async () => {
  await using server = await startServer();
  const [alice, bob] = await writerAndReader(server);
  const cases = [
    ["MULTILINE_INVALID :*", OPEN],
    ["MULTILINE_INVALID :*", OPEN, line(""), line("")],
    ["MULTILINE_INVALID :*", OPEN, line("a"), concat(""), line("b")],
    ["MULTILINE_INVALID :*", OPEN, line("a"), "@batch=b NOTICE #c :b"],
    ["MULTILINE_INVALID :*", OPEN, line("a"), "@batch=b PART #c :b"],
    ["MULTILINE_INVALID :*", OPEN, line("a"), "@batch=other PRIVMSG #c :b"],
    ["MULTILINE_INVALID :*", "BATCH +b draft/multiline #c,bob", line("a")],
    ["MULTILINE_INVALID :*"],
    ["MULTILINE_INVALID_TARGET #c bob :*", OPEN, "@batch=b PRIVMSG bob :a"],
    ["MULTILINE_MAX_LINES 32 :*", OPEN, ...Array(40).fill(line("a"))],
    ["MULTILINE_MAX_BYTES 4096 :*", OPEN, ...Array(16).fill(line("a".repeat(256)))],
    ["UNKNOWN_TYPE b other :*", "BATCH +b other", line("a")],
    ["INVALID_REFTAG b! :*", "BATCH +b! draft/multiline #c", line("a")],
  ];
  for (const [fault, ...lines] of cases) {
    await alice.does(...lines, "BATCH -b").gets(`FAIL BATCH ${fault}`);
    await alice.getsNothing();
  }
  await alice.does(OPEN, line("a"), line("b".repeat(600)), line("c"), "BATCH -b")
    .gets("417 *", "FAIL BATCH MULTILINE_INVALID :*");
  await alice.does(line("stray")).gets("FAIL BATCH MULTILINE_INVALID :*");
  await bob.getsNothing();
});

Deno.test("a message may reach both limits exactly", async () => {
  await using server = await startServer();
  const [alice, bob] = await writerAndReader(server);
  await alice.does(OPEN, ...Array(32).fill(concat("a".repeat(128))), "BATCH -b").getsNothing();
  assert.equal((await bob.drain()).length, 32);
});

Deno.test("a batch that was never closed gives way to the next", async () => {
  await using server = await startServer();
  const [alice, bob] = await writerAndReader(server);
  await alice.does(OPEN, line("old"), OPEN, line("new"), "BATCH -b").gets("FAIL BATCH *");
  await bob.gets("PRIVMSG #c :new");
});

Deno.test("ScrubCTCP looks at every line", async () => {
  await using server = await startServer("[Options]\nScrubCTCP = yes");
  const [alice, bob] = await writerAndReader(server);
  await alice.does(OPEN, line("hi"), concat("\x01VERSION\x01"), "BATCH -b").getsNothing();
  await bob.getsNothing();
});

Deno.test("each line of a batch counts against the flood limit", async () => {
  await using server = await startServer();
  const [alice, bob] = await writerAndReader(server);
  await server.reload("[Limits]\nMaxPenaltyTime = -1");
  const start = Date.now();
  await alice.send(OPEN, ...Array(11).fill(line("a")), "BATCH -b", "PRIVMSG #c :next");
  await bob.until("PRIVMSG #c :next");
  // Fourteen lines are four more than a burst, at three a second. Load only adds to that.
  assert(Date.now() - start >= 1200);
});
