import assert from "node:assert/strict";
import { accountHolder, reader, say, startWithHistory } from "../history/support.ts";
import { startHub } from "../link/network.ts";
import { startServer } from "../support/server.ts";

for (const mask of ["bob!*@*", "m:bob!*@*"]) {
  Deno.test(`a member under +b ${mask} has no other way to show the channel a text`, async () => {
    await using server = await startWithHistory();
    const members = [await reader(server, "ann", "setname"), await reader(server, "bob")];
    const [ann, bob] = await server.joined("#c", ...members);
    await server.joined("#d", ann, bob);
    const { msgid } = await say(bob, "#c", "hello");
    await ann.does(`MODE #c +b ${mask}`, `MODE #d +b ${mask}`);
    await bob.drain();

    await bob.does("TOPIC #c :spam").gets("482 bob #c :*");
    await bob.does("SETNAME spam").gets("FAIL SETNAME CANNOT_CHANGE_REALNAME :*#c");
    await bob.does(`REDACT #c ${msgid} :spam`, "PART #c :spam");
    await bob.does("QUIT :spam").until("ERROR *");
    await ann.gets(`:bob!* REDACT #c *${msgid}`, ":bob!* PART #c :", ":bob!* QUIT :bob");
  });
}

Deno.test("a muted member can't change their nick, but a banned one can, as in ngIRCd", async () => {
  await using server = await startServer();
  const [ann, bob] = await server.joined("#c", "ann", "bob");
  await ann.does("MODE #c +b *!~bob@*");
  await bob.does("NICK bo").until("NICK :bo");
  await ann.does("MODE #c +b m:*!~bob@*");
  await bob.does("NICK spam").until("435 bo spam #c :*");
  await ann.does("MODE #c +v bo");
  await bob.does("NICK bob").until("NICK :bob");
});

Deno.test("away-notify doesn't carry a muted member's text, at an AWAY or at a JOIN", async () => {
  await using server = await startServer();
  const watcher = await server.user("ann", { capabilities: ["away-notify"] });
  const [ann, bob] = await server.joined("#c", watcher, "bob");
  await ann.does("MODE #c +b m:bob");
  await bob.does("AWAY :spam", "AWAY :more spam", "PART #c", "JOIN #c");
  await ann.gets(":bob!* AWAY :Away", "PART #c *", "JOIN :#c", ":bob!* AWAY :Away");
  await ann.does("WHOIS bob").until("301 ann bob :more spam");
  await ann.does("MODE #c -b m:bob");
  await bob.does("AWAY :lunch");
  await ann.gets(":bob!* AWAY :lunch");
});

Deno.test("a rank or an exception gives a banned member all of that back", async () => {
  await using server = await startServer();
  const [ann, bob] = await server.joined("#c", "ann", "bob");
  await ann.does("MODE #c +bv *!~bob@* bob");
  await bob.does("NICK bo", "TOPIC #c :one");
  await ann.gets("NICK :bo", "TOPIC #c :one");
  await ann.does("MODE #c +e-v *!~bob@* bo");
  await bob.does("NICK bob", "PART #c :two");
  await ann.gets("NICK :bob", "PART #c :two");
});

Deno.test("a REDACT has no reason where a message would be refused", async () => {
  await using server = await startWithHistory();
  const [ann, bob] = await server.joined(
    "#c",
    await accountHolder(server, "ann"),
    await reader(server, "bob"),
  );
  const [first, second] = [await say(bob, "#c", "one"), await say(bob, "#c", "two")];
  const direct = await say(bob, "ann", "three");
  await bob.does(`REDACT #c ${first.msgid} :a typo`);
  await ann.until("REDACT #c * :a typo");
  await ann.does("MODE #c +m", "MODE ann +b");
  await bob.does(`REDACT #c ${second.msgid} :spam`, `REDACT ann ${direct.msgid} :spam`);
  await ann.gets(`REDACT #c *${second.msgid}`, `REDACT ann *${direct.msgid}`);
});

Deno.test("only a half-operator or above invites past a ban", async () => {
  await using server = await startServer();
  const [ann, bob] = await server.joined("#c", "ann", "bob");
  const eve = await server.user("eve");
  await ann.does("MODE #c +bv eve bob");
  await bob.does("INVITE eve #c");
  await eve.does("JOIN #c").gets("INVITE eve *#c", "474 eve #c :*");
  await ann.does("INVITE eve #c");
  await bob.does("INVITE eve #c");
  await eve.does("JOIN #c").gets("INVITE *", "INVITE *", "JOIN :#c");
});

Deno.test("the same holds for a member of another server, and services invite from outside", async () => {
  await using server = await startHub();
  const peer = await server.link("one.test");
  const [ann] = await server.joined("#c", "ann");
  const eve = await server.user("eve");
  await ann.does("MODE #c +b eve");
  await peer.does("NICK bob 1 b h 1 + :B", "NICK ChanServ 1 c h 1 + :C", ":bob JOIN #c");
  await peer.does(":bob INVITE eve #c");
  await eve.does("JOIN #c").gets("INVITE *", "474 eve #c :*");
  await peer.does(":ChanServ INVITE eve #c");
  await eve.does("JOIN #c").gets("INVITE *", "JOIN :#c");
});

Deno.test("the host of an entry in a channel's list may be a CIDR range", async () => {
  await using server = await startServer("[Options]\nCloakHost = hidden.test");
  const [ann, bob] = await server.users("ann", "bob");
  await bob.drain();
  const cases = [
    ["+b *!*@127.0.0.0/24", "474"],
    ["+b *!*@::ffff:127.0.0.0/120", "474"],
    ["+b 127.0.0.0/24", "474"],
    ["+b *!*@192.0.2.0/24", "JOIN"],
    ["+b eve!*@127.0.0.0/8", "JOIN"],
    ["+be bob *!*@127.0.0.0/8", "JOIN"],
    ["+iI *!*@127.0.0.0/8", "JOIN"],
    ["+iI *!*@2001:db8::/32", "473"],
  ];
  for (const [index, [modes, answer]] of cases.entries()) {
    await ann.does(`JOIN #c${index}`, `MODE #c${index} ${modes}`);
    assert.equal((await bob.does(`JOIN #c${index}`))[0].split(" ")[1], answer, modes);
  }
  await server.joined("#muted", ann, bob);
  await ann.does("MODE #muted +b *!*@127.0.0.0/33").gets("696 ann #muted b *");
  await ann.does("MODE #muted +b m:*!*@127.0.0.0/8");
  await bob.does("PRIVMSG #muted :hi").gets("MODE *", "404 *");
});
