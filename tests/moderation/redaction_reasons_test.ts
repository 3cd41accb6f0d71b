import { accountHolder, say, startWithHistory } from "../history/support.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";

const readers = async (server, ...nicks) =>
  server.joined("#c", ...await Array.fromAsync(nicks, (nick) => accountHolder(server, nick)));

Deno.test("the reason of a REDACT or PURGE is dropped where a filter matches it", async () => {
  await using server = await startWithHistory("[Filter]\nPattern = spam");
  const [op, al] = await readers(server, "op", "al");
  const [one, two] = [await say(al, "#c", "one"), await say(al, "#c", "two")];
  const aside = await say(al, "op", "aside");
  await op.drain();
  await al.does(`REDACT #c ${one.msgid} :spam`, `REDACT op ${aside.msgid} :spam`);
  await op.gets(`REDACT #c ${one.msgid}`, `REDACT op ${aside.msgid}`);
  await op.does("PURGE #c al 1h :spam").gets("404 *", `REDACT #c ${two.msgid}`, "NOTICE *");
});

Deno.test("the reason of a REDACT is a line for slow mode, and is kept from mode g", async () => {
  await using server = await startWithHistory();
  const [op, al] = await readers(server, "op", "al");
  const [one, two] = [await say(al, "#c", "one"), await say(al, "#c", "two")];
  const aside = await say(al, "op", "aside");
  await op.does("MODE #c +W 600", "MODE op +g");
  await al.does(`REDACT #c ${one.msgid} :a`, `REDACT #c ${two.msgid} :b`);
  await al.does(`REDACT op ${aside.msgid} :c`);
  await op.gets(`REDACT #c ${one.msgid} :a`, `REDACT #c ${two.msgid}`, `REDACT op ${aside.msgid}`);
  await op.getsNothing();
});

Deno.test("mode g keeps out the reason of a REDACT from another server", async () => {
  await using server = await startWithHistory(serverBlock("one.test"));
  const al = await accountHolder(server, "al");
  await using peer = await linkPeer(server.port, "one.test", { capab: "ENCAP TAGS" });
  await peer.introduce("far");
  await peer.does(":far ENCAP irc.test REDACT al one * :sorry");
  await al.does("MODE al +g").gets("REDACT al one :sorry", "MODE *");
  await peer.does(":far ENCAP irc.test REDACT al two * :spam");
  await al.gets("REDACT al two");
});
