import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { startServer } from "../support/server.ts";

Deno.test("CHARCONV translates both ways, until UTF-8 is chosen again", async () => {
  await using server = await startServer();
  const [old, modern] = await server.joined("#c", "old", "modern");
  for (
    const [charset, text, encoded] of [
      ["iso-8859-1", "Grüße", "Gr\xfc\xdfe"],
      ["KOI8-R", "да", "\xc4\xc1"],
      ["Shift_JIS", "表", "\x95\x5c"],
      ["utf-8", "é", "\xc3\xa9"],
    ]
  ) {
    await old.does(`CHARCONV ${charset}`).gets(`801 old ${charset.toUpperCase()} :*`);
    await old.does(`PRIVMSG #c :${encoded}`);
    await modern.gets(`PRIVMSG #c :${fromText(text)}`);
    await modern.does(`PRIVMSG #c :${fromText(text)}`, `AWAY :${fromText(text)}`);
    await old.gets(`PRIVMSG #c :${encoded}`);
    await old.does("PRIVMSG modern :hi").gets(`301 old modern :${encoded}`);
    await modern.drain();
  }
});

Deno.test("a charset that is unknown or can't carry IRC is refused, and changes nothing", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("CHARCONV latin1").gets("801 *");
  for (const name of ["klingon", "UTF-16", "utf7", "base64", "hex", "constructor", "_dbcs", ":"]) {
    await al.does(`CHARCONV ${name}`).gets("851 al :*");
  }
  await al.does("AWAY :\xe9");
  await (await server.user("bo")).does("PRIVMSG al :hi").gets("301 bo al :\xc3\xa9");
});

Deno.test("conversion spares tags and foreign bytes, and keeps lines within the limit", async () => {
  await using server = await startServer();
  const old = await server.user("old", { capabilities: ["message-tags"] });
  const modern = await server.user("modern", { capabilities: ["message-tags"] });
  await old.does("CHARCONV latin1");
  await modern.does(fromText("@+x=é PRIVMSG old :é☃"), "PRIVMSG old :raw \xe9");
  await old.gets("@*+x=\xc3\xa9* PRIVMSG old :\xe9?", "PRIVMSG old :raw \xe9");

  await old.does(`PRIVMSG modern :${"\xe9".repeat(480)}`).getsNothing();
  await modern.gets("PRIVMSG modern :\xc3\xa9*\xc3\xa9");
  await old.does("CHARCONV GB18030");
  await modern.does(fromText(`PRIVMSG old :${"ñ".repeat(200)}`));
  assert.ok((await old.next()).replace(/^@\S+ /, "").length <= 510);
});
