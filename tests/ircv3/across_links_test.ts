import { reach, startChain } from "../link/network.ts";
import { changeProfile } from "../support/change_profile.ts";
import { capable } from "./support.ts";

/** Waits until what `client` has done has reached the other server. */
const settle = (client) => reach(client, "b.test");

async function opAndFarGuest([a, b]) {
  const [op] = await a.joined("#c", "op");
  await settle(op);
  const [guest] = await b.joined("#c", await capable(b, "guest", "batch", "draft/multiline"));
  await op.gets(":guest!* JOIN *");
  return [op, guest];
}

Deno.test("the speaker's server enforces mode C and extended bans set on another", async () => {
  await using servers = await startChain(2);
  const [op, guest] = await opAndFarGuest(servers);
  await op.does("MODE #c +C");
  await guest.gets("MODE #c +C");
  await guest.does("PRIVMSG #c :\x01VERSION\x01").gets("404 *");
  changeProfile(servers[1], "guest", { account: "gus", accountId: "vouched" });
  await op.does("MODE #c +b m:a:gus");
  await guest.gets("MODE #c +b m:a:gus");
  await guest.does("PRIVMSG #c :hi").gets("404 *");
});

Deno.test("ScrubCTCP looks at every line of a message from another server", async () => {
  await using servers = await startChain(2);
  const [op, guest] = await opAndFarGuest(servers);
  const [a] = servers;
  await a.reload(`${await Deno.readTextFile(a.configPath)}[Options]\nScrubCTCP = yes`);
  const lines = ["hi", "\x01VERSION\x01"].map((text) => `@batch=b PRIVMSG #c :${text}`);
  await guest.does("BATCH +b draft/multiline #c", ...lines, "BATCH -b", "PRIVMSG #c :after");
  await op.gets("PRIVMSG #c :after");
});

Deno.test("MONITOR and the bot tag follow users of other servers, through a split", async () => {
  await using servers = await startChain(2);
  const [a, b] = servers;
  const alice = await a.operator("alice", { capabilities: ["message-tags"] });
  await alice.does("MONITOR + bot");
  await settle(alice);
  const bot = await b.user("bot");
  await bot.does("MODE bot +B", "PRIVMSG alice :beep");
  await alice.gets("730 alice :bot!*", "@*;bot :bot!* PRIVMSG alice :beep");
  await alice.does("SQUIT b.test :bye").until("731 alice :bot");
});
