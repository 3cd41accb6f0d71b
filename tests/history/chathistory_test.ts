import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { fits } from "../support/client.ts";
import { startServer } from "../support/server.ts";
import {
  accountHolder,
  history,
  reader,
  say,
  startWithHistory,
  texts,
  withHistory,
} from "./support.ts";

const EVER = "timestamp=2000-01-01T00:00:00.000Z";
const NEVER = "timestamp=2999-01-01T00:00:00.000Z";

async function nextMillisecond() {
  for (const start = Date.now(); Date.now() === start;) await new Promise((go) => setTimeout(go));
}

Deno.test("each subcommand selects by id and by time", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await reader(server, "ann"));
  const said = [];
  for (const text of "0123456") {
    await nextMillisecond();
    said.push(await say(ann, "#c", text));
  }
  for (const at of [(n) => `msgid=${said[n].msgid}`, (n) => `timestamp=${said[n].time}`]) {
    const expected = {
      "LATEST #c * 3": "456",
      "latest #C * 0": "0123456",
      [`LATEST #c ${at(4)} 9`]: "56",
      [`BEFORE #c ${at(4)} 2`]: "23",
      [`AFTER #c ${at(1)} 2`]: "23",
      [`AROUND #c ${at(3)} 3`]: "234",
      [`BETWEEN #c ${at(0)} ${at(6)} 2`]: "12",
      [`BETWEEN #c ${at(6)} ${at(0)} 2`]: "45",
      "BEFORE #c msgid=unknown 5": "",
    };
    for (const [query, all] of Object.entries(expected)) {
      assert.equal((await texts(ann, query)).join(""), all, query);
    }
  }
});

Deno.test("bytes, tags and multiline messages come back as they were sent", async () => {
  await using server = await startWithHistory();
  const ann = await accountHolder(server, "ann", "Ann", "draft/multiline", "account-tag");
  const [, plain] = await server.joined("#c", ann, await reader(server, "plain"));
  const live = await ann.does(
    '@+reply=a\\sb;+flag PRIVMSG #c :\xff\xfe "quoted" \\ \x02 ',
    "NOTICE #c ::-)",
    `PRIVMSG #c :${"long ".repeat(99)}`,
    "@+mood=calm BATCH +m draft/multiline #c",
    "@batch=m PRIVMSG #c :one ",
    "@batch=m;draft/multiline-concat PRIVMSG #c :line",
    "@batch=m PRIVMSG #c :",
    "@batch=m PRIVMSG #c :two",
    "BATCH -m",
  );
  const anyBatch = (line) => line.replace(/(batch=|BATCH [+-])\w+/, "$1");
  assert.equal(live.length, 9);
  assert.deepEqual((await history(ann, "LATEST #c * 9")).map(anyBatch), live.map(anyBatch));
  const plainLive = await plain.drain();
  assert.deepEqual(await history(plain, "LATEST #c * 9"), plainLive);
});

Deno.test("events are played back as they were told, to those who ask for them", async () => {
  await using server = await startWithHistory();
  const ann = await reader(server, "ann", "draft/event-playback", "extended-join");
  const [, cy] = await server.joined("#c", ann, await reader(server, "cy"));
  const start = await say(ann, "#c", "start");
  const bob = await reader(server, "bob");
  await bob.does("JOIN #c", "@+react=1 TAGMSG #c", "NICK rob", "PART #c :bye", "JOIN #c");
  await ann.send("TOPIC #c :news", "MODE #c +v rob", "KICK #c rob :out");
  await bob.until("KICK *");
  await bob.send("JOIN #c", "QUIT :gone");
  const live = await ann.until("QUIT *");
  assert.equal(live.length, 10);
  assert.deepEqual(await history(ann, `AFTER #c msgid=${start.msgid} 50`), live);
  assert.deepEqual(await texts(cy, "LATEST #c * 50"), ["start"]);
});

Deno.test("CTCP requests and typing notices are not kept", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await reader(server, "ann", "draft/event-playback"));
  await ann.does("PRIVMSG #c :\x01VERSION\x01", "@+typing=active TAGMSG #c");
  await say(ann, "#c", "\x01ACTION waves\x01");
  assert.deepEqual(await texts(ann, "LATEST #c * 9"), ["#c", "\x01ACTION waves\x01"]);
});

Deno.test("TARGETS lists channels and correspondents by their latest message", async () => {
  await using server = await startWithHistory();
  const ann = await accountHolder(server, "ann");
  await accountHolder(server, "bob");
  await server.user("guest");
  await ann.does("JOIN #one,#two,#silent");
  const times = {};
  for (const target of ["#two", "#one", "bob", "#two", "guest"]) {
    await nextMillisecond();
    times[target] = (await say(ann, target, "hi")).time;
  }
  const lists = async (query, ...names) =>
    assert.deepEqual(
      (await history(ann, `TARGETS ${query}`)).map((line) => line.split(" TARGETS ")[1]),
      names.map((name) => `${name} ${times[name]}`),
    );
  await lists(`${EVER} ${NEVER} 9`, "#one", "bob", "#two", "guest");
  await lists(`${EVER} ${NEVER} 2`, "#one", "bob");
  await lists(`${NEVER} ${EVER} 2`, "#two", "guest");
  await lists(`timestamp=${times["#one"]} timestamp=${times.guest} 9`, "bob", "#two");
});

Deno.test("an answer larger than the send queue arrives whole, under its label", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await reader(server, "ann", "labeled-response"));
  const line = `@+pad=${"x".repeat(4000)} PRIVMSG #c :big`;
  for (let round = 0; round < 51; round++) await ann.does(...Array(10).fill(line));
  const lines = await ann.does("@label=L CHATHISTORY LATEST #c * 9999");
  assert(fits("@label=L * BATCH +* labeled-response", lines[0]));
  assert.equal(lines.filter((it) => it.endsWith(":big")).length, 500);
  assert.equal(lines.length, 504);
});

Deno.test("a client without batches gets plain lines", async () => {
  await using server = await startWithHistory();
  const [old] = await server.joined("#c", "old");
  await old.does("PRIVMSG #c :hi", "CHATHISTORY LATEST #c * 5").gets(":old!* PRIVMSG #c :hi");
  await old.getsNothing();
});

Deno.test("bad requests are explained", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await accountHolder(server, "ann"));
  for (
    const query of [
      "",
      "SOON #c * 5",
      "LATEST #c *",
      "LATEST #c * 5 6",
      "LATEST #c * -1",
      "BEFORE #c * 5",
      "BEFORE #c msgid= 5",
      "AFTER #c timestamp=2030-02-31T00:00:00.000Z 5",
      "AFTER #c timestamp=2030-13-01T00:00:00.000Z 5",
      `TARGETS msgid=a ${NEVER} 5`,
    ]
  ) await ann.does(`CHATHISTORY ${query}`).gets("FAIL CHATHISTORY INVALID_PARAMS *");
  await ann.does("CHATHISTORY LATEST @#c * 5").gets("FAIL CHATHISTORY INVALID_TARGET LATEST @#c *");
});

Deno.test("a reload turns history on and off", async () => {
  const off = withHistory("Enabled = no");
  await using server = await startServer(off);
  const ann = await server.user("ann", { capabilities: ["cap-notify"] });
  await ann.does("JOIN #c", "PRIVMSG #c :before");
  await ann.does("CHATHISTORY LATEST #c * 5").gets("421 ann CHATHISTORY *");
  await server.reload(withHistory());
  await ann.gets(
    "005 ann CHATHISTORY=*",
    "CAP ann NEW :draft/chathistory *draft/read-marker znc.in/playback",
  );
  assert((await ann.does("VERSION")).some((line) => line.includes(" CHATHISTORY=500 ")));
  await ann.does("PRIVMSG @#c :during");
  await server.reload(off);
  await ann.does("PRIVMSG #c :after").gets(
    "005 ann -CHATHISTORY *",
    "CAP ann DEL :draft/chathistory *",
  );
  await ann.drain();
  await server.reload(withHistory());
  await ann.does("CHATHISTORY LATEST #c * 5").gets("005 *", "CAP ann NEW *", "PRIVMSG @#c :during");
  await ann.getsNothing();
});

Deno.test("with the file locked, chat goes on, requests fail clearly, and nothing is lost", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await accountHolder(server, "ann"));
  await server.daemon.store.flush();
  const intruder = new DatabaseSync(`${server.folder}/denircd.db`, { timeout: 9000 });
  intruder.exec("BEGIN IMMEDIATE");
  const { msgid } = await say(ann, "#c", "waiting");
  await ann.does("CHATHISTORY LATEST #c * 5", `REDACT #c ${msgid}`, `MARKREAD #c ${EVER}`).gets(
    "FAIL CHATHISTORY MESSAGE_ERROR LATEST #c :The database is unavailable*",
    `FAIL REDACT INTERNAL_ERROR #c ${msgid} :The database is unavailable*`,
    "FAIL MARKREAD INTERNAL_ERROR #c :The database is unavailable*",
  );
  intruder.close();
  assert.deepEqual(await texts(ann, "LATEST #c * 5"), ["waiting"]);
});
