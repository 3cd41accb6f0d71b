import { changeProfile } from "../support/change_profile.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

const multiline = (...texts) => [
  "BATCH +b draft/multiline #c",
  ...texts.map((text) => `@batch=b PRIVMSG #c :${text}`),
  "BATCH -b",
];

async function opAndGuest(server) {
  const guest = await capable(server, "guest", "batch", "draft/multiline", "message-tags");
  return await server.joined("#c", "op", guest);
}

Deno.test("mode C stops each CTCP but ACTION, on any line and from any rank", async () => {
  await using server = await startServer("[Options]\nDefaultChannelModes = C");
  const [op, guest] = await opAndGuest(server);
  await op.does("PRIVMSG #c :\x01VERSION\x01").gets("404 op #c :*(+C)*");
  await guest.does("NOTICE #c :\x01PING 1\x01").getsNothing();
  await guest.does(...multiline("hi", "\x01VERSION\x01")).gets("404 guest #c :*");
  await guest.does("PRIVMSG #c :\x01ACTION waves\x01").getsNothing();
  await op.gets("PRIVMSG #c :\x01ACTION waves\x01");
  await op.does("MODE #c -C", "PRIVMSG #c :\x01VERSION\x01");
  await guest.gets("MODE #c -C", "PRIVMSG #c :\x01VERSION\x01");
});

Deno.test("a muted user joins, and has no way to put words in the channel", async () => {
  await using server = await startServer();
  const [op, guest] = await opAndGuest(server);
  await op.does("MODE #c +b M:GUEST").gets("MODE #c +b m:GUEST!*@*");
  await guest.drain();
  for (const lines of [["PRIVMSG #c :hi"], ["PRIVMSG @#c :hi"], ["TAGMSG #c"], multiline("a")]) {
    await guest.does(...lines).gets("404 guest #c :*");
  }
  await guest.does("NOTICE #c :hi", "TOPIC #c :hi").gets("482 *");
  await guest.does("PART #c :hi", "JOIN #c");
  await op.gets("PART #c :", "JOIN :#c");
});

Deno.test("voice and exceptions lift a mute, and a mute's exception lifts no ban", async () => {
  await using server = await startServer();
  const [op, guest] = await opAndGuest(server);
  await op.does("MODE #c +b m:*");
  for (const lift of ["v guest", "e m:guest", "e guest"]) {
    await op.does(`MODE #c +${lift}`);
    await guest.does("PRIVMSG #c :hi");
    await op.gets("PRIVMSG #c :hi");
    await op.does(`MODE #c -${lift}`);
    await guest.does("PRIVMSG #c :hi").until("404 *");
  }
  await op.does("MODE #c +be guest m:guest");
  await guest.does("PRIVMSG #c :hi").until("404 *");
});

Deno.test("a: matches an account in b, e and I, and inside a mute", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  const [member, guest] = await server.users("member", "guest");
  changeProfile(server, "member", { account: "Mem", accountId: "vouched" });
  const joins = (client) => client.does("JOIN #c", "PART #c").until("PART *");

  await op.does("MODE #c +b a:*").gets("MODE #c +b a:*");
  await member.does("JOIN #c").gets("474 *");
  await joins(guest);
  await op.does("MODE #c +be * a:mem");
  await joins(member);
  await guest.does("JOIN #c").gets("474 *");
  await op.does("MODE #c -bbe+iI * a:* a:mem a:m?m");
  await joins(member);
  await guest.does("JOIN #c").gets("473 *");
  await op.does("MODE #c +b m:a:mem");
  await member.does("JOIN #c", "PRIVMSG #c :hi").until("404 *");
});

Deno.test("an extended ban that could never match is refused", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  for (const change of ["+b a:", "+b m:", "+e m:a:", "+b m:m:x", "+I m:x"]) {
    await op.does(`MODE #c ${change}`).gets("696 *");
  }
});

Deno.test("a predefined channel takes extended bans", async () => {
  await using server = await startServer("[Channel]\nName = #c\nModes = +bb a:mem m:guest");
  const [guest] = await server.joined("#c", "guest");
  await guest.does("MODE #c b", "PRIVMSG #c :hi")
    .gets("367 guest #c m:guest!*@* *", "367 guest #c a:mem *", "368 *", "404 *");
});
