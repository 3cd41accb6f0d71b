import assert from "node:assert/strict";
import { CATCH_UP_PAGES, hasOlder, loadOlder, PAGE } from "../../src/client/chat/history.ts";
import { MAYBE_LOST, resend } from "../../src/client/chat/outbox.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { Relay } from "../support/relay.ts";
import { until } from "../support/waiting.ts";
import { community, startChatServer } from "./support.ts";

const LOBBY = "[Channel]\nName = #c";
const numbered = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);
const talk = (bob, numbers) => bob.does(...numbers.map((it) => `PRIVMSG #c :${it}`));
const asBob = (numbers) => numbers.map((it) => `bob: ${it}`);

/** Ann in #c through a relay, and Bob there with a plain client. */
async function stage(settings = community(LOBBY), how = "registered") {
  const stack = new AsyncDisposableStack();
  const server = stack.use(await startChatServer(settings));
  const relay = stack.use(await Relay.to(server.webPort));
  const [bob] = await server.joined("#c", "bob");
  const ann = await server[how]("ann", { port: relay.port });
  await ann.open("#c");
  await ann.settle();
  async function outage(meanwhile) {
    relay.cut();
    await until(() => !ann.state.isOnline);
    await meanwhile?.();
    relay.mend();
    ann.wake();
    await ann.settle();
  }
  return Object.assign(stack, { server, relay, ann, bob, outage });
}

Deno.test("after an outage nothing is missing or double, and what was erased is gone", async () => {
  await using scene = await stage();
  const { ann, bob, outage } = scene;
  await talk(bob, numbered(3));
  await ann.settle();
  const { id } = ann.at("#c").entries.at(-2);
  await outage(async () => {
    await bob.does(`REDACT #c ${id}`);
    await talk(bob, numbered(2 * PAGE + 5, 3));
    await ann.type("#c", "written offline");
    assert.equal(ann.state.outbox[0].status, "waiting");
  });
  assert.deepEqual(ann.said("#c"), [
    ...asBob([0, ...numbered(2 * PAGE + 6, 2)]),
    "ann: written offline",
  ]);
});

Deno.test("a gap too long to fetch leaves no hole: scrolling brings all of it", async () => {
  await using scene = await stage();
  const { ann, bob, outage } = scene;
  const count = (CATCH_UP_PAGES + 2) * PAGE;
  await talk(bob, [0]);
  await ann.settle();
  await outage(() => talk(bob, numbered(count, 1)));
  const { length } = ann.said("#c");
  assert.deepEqual(ann.said("#c"), asBob(numbered(length, count + 1 - length)));
  while (hasOlder(ann.state, ann.at("#c"))) await loadOlder(ann, "#c");
  assert.deepEqual(ann.said("#c"), asBob(numbered(count + 1)));
});

for (const lost of ["losesUpstream", "losesDownstream"]) {
  Deno.test(`a message on its way arrives once, where the network ${lost}`, async () => {
    await using scene = await stage();
    const { ann, bob, relay, outage } = scene;
    relay[lost] = true;
    await ann.type("#c", "same");
    await ann.type("#c", "same\nagain");
    const heard = lost === "losesDownstream" ? await bob.until("PRIVMSG #c :again") : [];
    await outage(() => ann.type("#c", "later"));
    heard.push(...await bob.drain());
    const texts = heard.flatMap((line) => line.split("PRIVMSG #c :")[1] ?? []);
    assert.deepEqual(texts, ["same", "same", "again", "later"]);
    assert.deepEqual(ann.said("#c"), ["ann: same", "ann: same\nagain", "ann: later"]);
  });
}

Deno.test("without history, such a message is the writer's to retry", async () => {
  await using scene = await stage(() => "", "guest");
  const { ann, bob, relay, outage } = scene;
  relay.losesUpstream = true;
  await ann.type("#c", "maybe");
  await outage();
  assert.deepEqual(ann.state.outbox.map((it) => it.reason), [MAYBE_LOST]);
  resend(ann, ann.state.outbox[0]);
  await bob.until("PRIVMSG #c :maybe");
});

Deno.test("a restart loses nothing, and needs no password", async () => {
  await using scene = await stage();
  const { server, ann, outage } = scene;
  await ann.type("#c", "before");
  await ann.settle();
  await outage(async () => {
    await server.restart();
    const [bob] = await server.joined("#c", "bob");
    await talk(bob, [1]);
  });
  assert.deepEqual(ann.said("#c"), ["ann: before", "bob: 1"]);
  assert.equal(ann.state.account, "ann");
});

Deno.test("a guest whose nick is still held takes a spare, and then the nick again", async () => {
  await using scene = await stage(() => "", "guest");
  const { server, ann, outage } = scene;
  let holder;
  await outage(async () => {
    await scene.bob.until("QUIT *");
    holder = await server.user("ann");
  });
  assert.equal(ann.state.nick, "ann_");
  await holder.send("QUIT");
  await until(() => ann.state.nick === "ann");
});

Deno.test("a reloaded page is back in its channels, with their keys and what was unsent", async () => {
  await using scene = await stage();
  const { server, ann, bob, relay } = scene;
  await bob.does("JOIN #locked", "MODE #locked +k sesame");
  await ann.type("#c", "/join locked sesame");
  await ann.open("#locked");
  await until(() => ann.at("#locked").modes.k);
  relay.cut();
  await until(() => !ann.state.isOnline);
  await ann.type("#locked", "kept");
  await ann.type("#c", "/msg NickServ IDENTIFY hunter2");
  assert(![...ann.storage.values()].join().includes("hunter2"));
  ann.leave();
  const reloaded = server.browser({ storage: ann.storage });
  assert(reloaded.resumeSaved());
  await bob.until("PRIVMSG #locked :kept");
});

Deno.test("someone who is banned from the server is told why", async () => {
  await using scene = await stage(() => "", "guest");
  const { server, ann } = scene;
  await (await server.operator("root")).does("KLINE ann!*@* 60 :be kind");
  await until(() => /be kind/.test(ann.state.farewell));
  assert(!ann.state.isOnline);
});

Deno.test("a login that the server can't check just now is tried again", async () => {
  await using scene = await stage();
  const { server, ann, relay } = scene;
  const { database } = server.daemon.accounts;
  const { read } = database;
  database.read = () => Promise.reject(new StoreError("down"));
  const refused = Promise.withResolvers();
  ann.subscribe(({ line }) => line?.params[0] === "AUTHENTICATE" && refused.resolve(line));
  relay.cut();
  await until(() => !ann.state.isOnline);
  relay.mend();
  assert.equal((await refused.promise).params[1], "TEMPORARILY_UNAVAILABLE");
  database.read = read;
  await ann.settle();
  assert.equal(ann.state.account, "ann");
});
