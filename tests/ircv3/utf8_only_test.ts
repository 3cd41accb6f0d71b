import assert from "node:assert/strict";
import { fromText, isUtf8 } from "../../src/protocol/bytes.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { withAccounts } from "../accounts/support.ts";
import { startHub } from "../link/network.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { capable, LABELS } from "./support.ts";

const UTF8_ONLY = "[Options]\nUTF8Only = yes\n";
const MENDED = fromText("caf\ufffd");

Deno.test("UTF8Only refuses other bytes, and the whole multiline message with them", async () => {
  await using server = await startServer(UTF8_ONLY);
  const writer = await capable(server, "ann", "draft/multiline", ...LABELS);
  const [ann, bo] = await server.joined("#c", writer, "bo");
  await ann.does("@label=a TOPIC #c :caf\xe9").gets("@label=a :irc.test FAIL TOPIC INVALID_UTF8 *");
  const lines = ["fine", "caf\xe9"].map((text) => `@batch=b PRIVMSG #c :${text}`);
  await ann.does("BATCH +b draft/multiline #c", ...lines, "BATCH -b");
  await bo.does("CHARCONV latin1").gets("851 *");
});

Deno.test("what a link sends is mended, and still fits in a line", async () => {
  await using server = await startHub(UTF8_ONLY);
  const [ann] = await server.joined("#c", "ann");
  const peer = await server.link("one.test");
  await peer.does("NICK far 1 ~far far.example 1 + :caf\xe9", "NJOIN #c :far");
  await peer.does(":far PRIVMSG #c :caf\xe9", `:far PRIVMSG #c :${"\xff".repeat(450)}`);
  await ann.gets("JOIN *", `PRIVMSG #c :${MENDED}`);
  const long = await ann.next();
  assert(isUtf8(long) && long.length <= LIMITS.line && long.length > 500, long);
  await ann.does("WHOIS far").gets(`311 * :${MENDED}`);
});

Deno.test("a reload announces UTF8Only, which then holds for older history too", async () => {
  const settings = (extra) => withAccounts(`[History]\nEnabled = yes\n${extra}`);
  await using server = await startServer(settings(""));
  const [ann] = await server.joined("#c", await capable(server, "ann", "draft/chathistory"));
  const latest = () => ann.does("CHATHISTORY LATEST #c * 1");
  await ann.does("PRIVMSG #c :caf\xe9");
  await latest().gets("PRIVMSG #c :caf\xe9");
  await server.reload(settings(UTF8_ONLY));
  await ann.gets("005 ann UTF8ONLY *");
  await latest().gets(`PRIVMSG #c :${MENDED}`);
  await server.reload(settings(""));
  await ann.gets("005 ann -UTF8ONLY *");
  await latest().gets("PRIVMSG #c :caf\xe9");
});

Deno.test("a MOTD and a link's topic are mended, and no cut splits a character", async () => {
  await using server = await startServer((folder) => {
    Deno.writeFileSync(`${folder}/motd`, Uint8Array.of(0x63, 0x61, 0x66, 0xe9));
    return `[Global]\nMotdPhrase =\nMotdFile = ${folder}/motd\n${UTF8_ONLY}${
      serverBlock("one.test")
    }`;
  });
  const [ann, bo] = await server.joined("#c", "ann", "bo");
  await ann.does("MOTD").until(`372 ann :- ${fromText("café")}`);
  await using peer = await linkPeer(server.port, "one.test");
  await peer.does("TOPIC #c :caf\xe9");
  await ann.until(`TOPIC #c :${MENDED}`);
  await ann.does("TOPIC #c").gets(`332 ann #c :${MENDED}`, "333 *");

  await bo.drain();
  const heard = [];
  for (const start of ["", "a", "aa", "aaa"]) {
    const text = start + fromText("😀".repeat(121));
    const commands = ["PRIVMSG #c", "TOPIC #c", "AWAY", "RELAYMSG #c a/b", "WHOIS"];
    heard.push(...await ann.does(...commands.map((command) => `${command} :${text}`)));
    heard.push(...await bo.does("WHOIS ann", "LIST", "TOPIC #c"));
  }
  assert(heard.some((line) => line.length > LIMITS.line - 4));
  assert.deepEqual(heard.filter((line) => !isUtf8(line) || line.includes(fromText("\ufffd"))), []);
});
