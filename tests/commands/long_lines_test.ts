import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { parseMessage } from "../../src/protocol/parse_message.ts";
import { startServer } from "../support/server.ts";

const LONG_NAMES = `[Global]\nName = ${"s".repeat(58)}.test\n[Limits]\nMaxNickLength = 31`;
const lastOf = (line) => parseMessage(line).params.at(-1);

Deno.test("no list is cut in the middle of a name", async () => {
  await using server = await startServer(LONG_NAMES);
  const nick = "n".repeat(31);
  const client = await server.connect();
  const welcome = await client.register(nick);
  for (const line of welcome.filter((it) => it.includes(" 005 "))) {
    assert.equal(lastOf(line), "are supported on this server");
  }
  const ison = await client.does(`ISON ${Array(15).fill(nick).join(" ")}`);
  assert.deepEqual(ison.map(lastOf), [Array(12).fill(nick).join(" ")]);

  const request = Array(40).fill("server-time").join(" ");
  const acknowledged = await client.does(`CAP REQ :${request}`);
  assert.equal(acknowledged.map(lastOf).join(" "), request);
  const [refused] = await client.does(`CAP REQ :${request} unknown`);
  assert.match(lastOf(refused), /^(server-time )+server-time$/);
});

Deno.test("a multiline message whose lines just fit arrives whole, or is refused", async () => {
  await using server = await startServer();
  const capabilities = ["batch", "draft/multiline"];
  const [ann, bob, plain] = await server.joined(
    "#c",
    await server.user("ann", { capabilities }),
    await server.user("bob", { capabilities }),
    "plain",
  );
  const full = fromText("é".repeat(249));
  const batch = (...texts) => [
    "BATCH +b draft/multiline #c",
    ...texts.map((text) => `@batch=b PRIVMSG #c :${text}`),
    "BATCH -b",
  ];
  await ann.does(...batch(full, "end")).getsNothing();
  const lines = (await bob.drain()).slice(1, -1);
  const text = lines.map((it) => (it.includes("multiline-concat") ? "" : "\n") + lastOf(it));
  assert.equal(text.join(""), `\n${full}\nend`);
  assert.equal((await plain.drain()).map(lastOf).join(""), `${full}end`);

  await ann.does(...batch(full, ...Array(31).fill("x"))).gets(
    "FAIL BATCH MULTILINE_MAX_LINES 32 *",
  );
  await bob.getsNothing();
});
