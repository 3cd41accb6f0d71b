import assert from "node:assert/strict";
import { LIMITS } from "../../src/protocol/limits.ts";
import { OFFLINE_QUOTA } from "../../src/store/offline_quota.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { TestClock } from "../support/clock.ts";
import { until } from "../support/waiting.ts";
import { ALL_ON, device, leave, startWithPresence, textsIn, withPresence } from "./support.ts";

const missedBy = async (...args) => {
  const client = await device(...args);
  await leave(client);
  return textsIn(client.burst);
};

Deno.test("each device gets what it missed once, and only from when its user joined", async () => {
  await using server = await startWithPresence();
  const [cy, laptop] = await server.joined("#c", "cy", await device(server, "ann@laptop"));
  await leave(await device(server, "ann@phone"));
  await cy.does("JOIN #d", "PRIVMSG #d :too early", "PRIVMSG #c :one", "PRIVMSG ann :two");
  await laptop.does("JOIN #d", "PRIVMSG cy :three", "PRIVMSG #d :four");
  await leave(laptop);
  await cy.does("PRIVMSG #c :five");
  await server.restart();
  assert.deepEqual(await missedBy(server, "ann@new"), ["five"]);
  assert.deepEqual(await missedBy(server, "ann@PHONE"), ["one", "two", "three", "four", "five"]);
  assert.deepEqual(await missedBy(server, "ann@phone"), []);
  assert.deepEqual(
    await missedBy(server, "ann@laptop", { capabilities: ["draft/chathistory"] }),
    [],
  );
});

Deno.test("a replay is bounded and says so, and live lines wait behind it", async () => {
  await using server = await startWithPresence();
  const [cy, ann] = await server.joined("#c", "cy", await device(server, "ann"));
  await leave(ann);
  const texts = Array.from({ length: LIMITS.historyEntries + 1 }, (_, index) => `${index}`);
  await cy.does(...texts.map((text) => `PRIVMSG #c :${text}`));
  const { history } = server.daemon.store;
  const page = history.page.bind(history);
  history.page = (request) => cy.does("PRIVMSG #c :live", "KICK #c ann").then(() => page(request));
  const { burst } = await device(server, "ann");
  assert.deepEqual(textsIn(burst), [...texts.slice(1), "live"]);
  assert.match(burst.join("\n"), /You missed more of #c/);
  assert.match(burst.at(-1), / KICK #c ann /);
});

Deno.test("what was written to a connection that had died is replayed", async () => {
  const clock = new TestClock();
  await using server = await startWithPresence(ALL_ON, { clock });
  const [cy, phone] = await server.joined("#c", "cy", await device(server, "ann@phone"));
  await cy.does("PRIVMSG #c :read");
  clock.advance(10);
  await phone.drain();
  clock.advance(10);
  await cy.does("PRIVMSG #c :unread");
  // The phone is back before its former connection has timed out.
  assert.deepEqual(await missedBy(server, "ann@phone"), ["unread"]);
  await cy.does("PRIVMSG #c :unread too");
  await leave(cy);
  await server.reload((folder) => `${withPresence(ALL_ON)(folder)}\nPingTimeout = 60`);
  await until(() => {
    clock.advance(61_000);
    return server.daemon.sessions.all.size === 0;
  });
  assert.deepEqual(await missedBy(server, "ann@phone"), ["unread too"]);
});

Deno.test("while the store fails a device keeps its position", async () => {
  await using server = await startWithPresence();
  const [cy, ann] = await server.joined("#c", "cy", await device(server, "ann"));
  await leave(ann);
  await cy.does("PRIVMSG #c :kept");
  const { history } = server.daemon.store;
  history.page = () => Promise.reject(new StoreError("down"));
  const unlucky = await device(server, "ann");
  assert.match(unlucky.burst.at(-1), /comes at your next login/);
  await leave(unlucky);
  delete history.page;
  assert.deepEqual(await missedBy(server, "ann"), ["kept"]);
});

Deno.test("a message to an offline account is kept, and comes at the next login", async () => {
  await using server = await startWithPresence("OfflineMessages = yes");
  const cy = await server.user("cy", { capabilities: ["echo-message"] });
  await cy.does("PRIVMSG ANN :one").gets(
    "PRIVMSG ann :one",
    "NOTICE cy :ann is offline, and gets *",
  );
  await cy.does("PRIVMSG nobody :x", "PRIVMSG ann :\x01VERSION\x01", "NOTICE ann :x").gets(
    "401 *",
    "401 *",
  );
  const bob = await device(server, "bob", { capabilities: ["standard-replies"] });
  await bob.does("PRIVMSG ann :two").gets("NOTE PRIVMSG KEPT_OFFLINE ann *");
  await server.restart();
  const guest = await server.user("guest");
  await guest.does("NS IDENTIFY ann sesame").until(":cy!* PRIVMSG guest :[*:*:*] one");
  await guest.gets(":bob!* PRIVMSG guest :[*] two");
  await (await server.user("dee")).does("PRIVMSG ann :online under another nick").gets("401 *");
  await leave(guest);
  assert.deepEqual(await missedBy(server, "ann"), []);
});

Deno.test("offline messages have a quota for each sender, and for each receiver", async () => {
  await using server = await startWithPresence("OfflineMessages = yes");
  const { accounts, store: { offlineQuota }, clock } = server.daemon;
  const cy = await server.user("cy");
  await cy.does(...Array(OFFLINE_QUOTA.fromSenderForAccount).fill("PRIVMSG ann :spam"));
  await (await server.user("dee")).does("PRIVMSG ann :same address").gets(
    "NOTICE dee :* was not kept*",
  );
  assert.equal((await missedBy(server, "ann")).length, OFFLINE_QUOTA.fromSenderForAccount);
  await cy.does("PRIVMSG ann :again").gets("NOTICE cy :* gets your message *");

  const taken = async (count, take) =>
    (await Promise.all(Array.from({ length: count }, (_, index) => take(index)))).filter(Boolean)
      .length;
  const bob = accounts.knownOwnerOf("bob");
  const crowd = (isGuest) => (index) =>
    offlineQuota.take(bob, { key: `${index}`, isGuest }, clock.now());
  assert.equal(await taken(110, crowd(true)), OFFLINE_QUOTA.fromGuests);
  assert.equal(await taken(110, crowd(false)), OFFLINE_QUOTA.forAccount - OFFLINE_QUOTA.fromGuests);
  const many = await Promise.all(
    [..."uvwxyz"].map((name) => accounts.create(name, name, "sesame")),
  );
  const sender = { key: "one", isGuest: false };
  assert.equal(
    await taken(110, (index) => offlineQuota.take(many[index % 6].id, sender, clock.now())),
    OFFLINE_QUOTA.fromSender,
  );
});
