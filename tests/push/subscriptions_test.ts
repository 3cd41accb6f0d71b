import assert from "node:assert/strict";
import { Allowance, PER_MINUTE } from "../../src/features/push/allowance.ts";
import { LANES, Lanes } from "../../src/features/push/lanes.ts";
import { OUTBOX } from "../../src/features/push/outbox.ts";
import { REQUEST_TIMEOUT_MS } from "../../src/features/push/push_request.ts";
import { MAX_SUBSCRIPTIONS } from "../../src/store/push_subscriptions.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { device, leave, withPresence } from "../presence/support.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClock } from "../support/clock.ts";
import { until } from "../support/waiting.ts";
import { startPushService, startWithPush, subscribe } from "./support.ts";

/** The devices that a message to ann reaches. */
async function reached({ server, pushed }) {
  const sender = await server.user("cy");
  await sender.does("PRIVMSG ann :hi");
  await leave(sender);
  return (await pushed()).map((line) => line.split(":")[0]).sort();
}

Deno.test("WEBPUSH refuses what it can't use", async () => {
  await using stage = await startWithPush();
  const [endpoint, keys] = stage.service.newDevice("phone");
  const guest = await stage.server.user("cy");
  await guest.does(`WEBPUSH REGISTER ${endpoint} ${keys}`)
    .gets(`FAIL WEBPUSH ACCOUNT_REQUIRED REGISTER ${endpoint} :*`);
  const ann = await device(stage.server, "ann");
  const offCurve = keys.replace(/=[^;]+/, `=B${"A".repeat(86)}`);
  const wrong = [
    ...["", "LIST", "UNREGISTER", `REGISTER ${endpoint}`, `REGISTER ${endpoint} ${keys} more`],
    ...[offCurve, `${keys}AA`, "auth=", keys.split(";")[0]].map((it) =>
      `REGISTER ${endpoint} ${it}`
    ),
    `REGISTER ${endpoint.replace("https", "http")} ${keys}`,
  ];
  for (const it of wrong) await ann.does(`WEBPUSH ${it}`).gets("FAIL WEBPUSH INVALID_PARAMS *");
  await ann.does(`WEBPUSH unregister ${endpoint}`).gets(`WEBPUSH UNREGISTER ${endpoint}`);
});

Deno.test("subscriptions and the key outlast a restart; an endpoint is its latest owner's", async () => {
  await using stage = await startWithPush();
  await stage.subscriber("ann", "phone");
  const { endpoint } = await stage.subscriber("ann", "phone");
  await stage.subscriber("ann", "shared");
  await stage.subscriber("bob", "shared");
  await stage.server.restart();
  await (await device(stage.server, "bob")).does(`WEBPUSH UNREGISTER ${endpoint}`);
  assert.deepEqual(await reached(stage), ["phone"]);
  await (await device(stage.server, "ann")).does(`WEBPUSH UNREGISTER ${endpoint}`, "AWAY :out");
  assert.deepEqual(await reached(stage), []);
});

Deno.test("an always-on member is told of mentions after a restart", async () => {
  await using stage = await startWithPush();
  await (await stage.subscriber("ann", "phone")).does("JOIN #c");
  await stage.server.restart();
  await (await stage.server.user("cy")).does("JOIN #c", "PRIVMSG #c :ann?");
  assert.deepEqual(await stage.pushed(), ["phone: :cy PRIVMSG #c :ann?"]);
});

Deno.test("the subscription that was renewed longest ago gives way", async () => {
  const clock = new TestClock();
  await using stage = await startWithPush({ clock });
  const ann = await stage.subscriber("ann", "oldest");
  const names = Array.from({ length: MAX_SUBSCRIPTIONS }, (_, index) => `device${index}`);
  clock.advance(1000);
  for (const name of names) await subscribe(stage.service, ann, name);
  assert.deepEqual(await reached(stage), names);
});

Deno.test("404 and 410 end a subscription, other answers don't, and none redirects", async () => {
  await using stage = await startWithPush();
  for (const status of ["307", "404", "410", "429", "500"]) await stage.subscriber("ann", status);
  stage.service.answer = ({ url }) =>
    new Response(null, { status: Number(url.slice(-3)), headers: { location: "/500" } });
  assert.deepEqual(await reached(stage), ["307", "404", "410", "429", "500"]);
  assert.deepEqual(await reached(stage), ["307", "429", "500"]);
});

Deno.test("a subscription ends with its token, a password, a suspension and the account", async () => {
  await using stage = await startWithPush();
  const { server, service } = stage;
  const { accounts, store } = server.daemon;
  const ann = await stage.subscriber("ann", "desk");
  const { params } = await ann.does("ACCOUNT ADDTOKEN phone").gets("NOTE ACCOUNT TOKEN_ADDED *");
  const phone = await server.user("ann", { password: `ann:${params[3]}` });
  await subscribe(service, phone, "phone");
  await phone.does("AWAY :out");
  assert.deepEqual(await reached(stage), ["desk", "phone"]);
  await ann.does(`ACCOUNT DELTOKEN ${params[2]}`);
  assert.deepEqual(await reached(stage), ["desk"]);

  const before = await accounts.find("ann");
  const [desk] = await store.push.of(before.id);
  await ann.does("ACCOUNT PASSWORD sesame open-sesame");
  assert.deepEqual(await reached(stage), []);
  assert.equal(await store.push.add(before, undefined, desk, 0), false);
  assert.equal(await store.push.add(await accounts.find("ann"), params[2], desk, 0), false);

  await subscribe(service, ann, "desk");
  await accounts.details.suspend(before.id, { until: 1, reason: "" });
  assert.deepEqual(await reached(stage), []);
  await subscribe(service, ann, "desk");
  await accounts.remove(before.id);
  assert.deepEqual(await store.push.accounts(), []);
});

Deno.test("the mock on loopback is dialled only while AllowAddresses lists it", async () => {
  await using stage = await startWithPush();
  const { server, service, settings } = stage;
  const ann = await stage.subscriber("ann", "literal");
  await subscribe(service, ann, "named", "localhost");
  assert.deepEqual(await reached(stage), ["literal", "named"]);
  await server.reload(withPresence(settings("")));
  assert.deepEqual(await reached(stage), []);
  assert.match(server.logged.join("\n"), /Can't push to localhost:\d+: it has no public address/);
  await ann.does(`WEBPUSH REGISTER ${service.newDevice("again").join(" ")}`)
    .until("FAIL WEBPUSH INVALID_PARAMS * :The endpoint's address is not public");
});

Deno.test("a push service with an unknown certificate gets nothing", async () => {
  await using stage = await startWithPush();
  await using impostor = startPushService(await makeCertificate());
  const ann = await device(stage.server, "ann");
  await subscribe(impostor, ann, "secret-path");
  await leave(ann);
  await reached(stage);
  assert.deepEqual(impostor.requests, []);
  const logged = stage.server.logged.join("\n");
  assert(logged.includes("Can't push to 127.0.0.1") && !logged.includes("secret-path"));
});

Deno.test("while the store fails, WEBPUSH says so and messages pass; then push goes on", async () => {
  await using stage = await startWithPush();
  const ann = await stage.subscriber("ann", "phone");
  const { push } = stage.server.daemon.store;
  push.of = push.remove = () => Promise.reject(new StoreError("the disk is gone"));
  await ann.does(`WEBPUSH UNREGISTER ${ann.endpoint}`).gets("FAIL WEBPUSH INTERNAL_ERROR *");
  assert.deepEqual(await reached(stage), []);
  await ann.gets(":cy!* PRIVMSG ann :hi");
  delete push.of;
  assert.deepEqual(await reached(stage), ["phone"]);
});

Deno.test("a reload turns push off and on", async () => {
  await using stage = await startWithPush();
  const { server, settings } = stage;
  const ann = await stage.subscriber("ann", "phone");
  await server.reload(withPresence(settings("Enabled = no")));
  await ann.until("005 ann -VAPID *");
  assert.deepEqual(await reached(stage), []);
  await server.reload(withPresence(settings()));
  await ann.until("005 ann VAPID=*");
  assert.deepEqual(await reached(stage), ["phone"]);
});

Deno.test("a service that hangs is given up, holds up no other account, and fills no memory", async () => {
  const clock = new TestClock();
  await using stage = await startWithPush({ clock });
  const { server, service } = stage;
  await stage.subscriber("ann", "slow");
  await stage.subscriber("bob", "quick");
  const [released, usual] = [Promise.withResolvers(), service.answer];
  service.answer = ({ url }) => url.endsWith("slow") ? released.promise.then(usual) : usual();
  const cy = await server.user("cy");
  const many = Array(PER_MINUTE.oneSender).fill("PRIVMSG ann :hi");
  await (await device(server, "bob", { nick: "bot" })).does(...many);
  await cy.does(...many, "PRIVMSG bob :hi");
  await until(() => service.requests.length === 2);
  assert.deepEqual(service.requests.map(({ name }) => name).sort(), ["quick", "slow"]);
  service.answer = usual;
  clock.advance(REQUEST_TIMEOUT_MS);
  const count = (await stage.pushed()).length;
  released.resolve();
  assert.equal(count, OUTBOX.waitingPerAccount + 1);
});

Deno.test("a spammer uses up only their own share of an account's notifications", async () => {
  const clock = new TestClock();
  await using stage = await startWithPush({ clock });
  await stage.subscriber("ann", "phone");
  const [cy, bob] = [await stage.server.user("cy"), await device(stage.server, "bob")];
  await cy.does(...Array(PER_MINUTE.all).fill("PRIVMSG ann :hi"), "NICK di", "PRIVMSG ann :hi");
  assert.equal((await stage.pushed()).length, PER_MINUTE.oneSender);
  await bob.does("PRIVMSG ann :it is me");
  assert.deepEqual(await stage.pushed(), ["phone: :bob PRIVMSG ann :it is me"]);
  clock.advance(60_000);
  await cy.does("PRIVMSG ann :hi");
  assert.equal((await stage.pushed()).length, 1);
});

Deno.test("guests together have a share of an account's notifications, and all have a limit", () => {
  const allowance = new Allowance(new TestClock());
  const taken = (recipient, senderAt) =>
    Array.from({ length: 100 }, (_, index) => senderAt(index))
      .filter((sender) => allowance.take(recipient, sender)).length;
  assert.equal(taken("ann", (index) => ({ host: `host${index}` })), PER_MINUTE.guests);
  assert.equal(
    taken("ann", (index) => ({ account: `a${index}` })),
    PER_MINUTE.all - PER_MINUTE.guests,
  );
  assert.equal(
    taken("bob", (index) => ({ address: `2001:db8::${index + 1}` })),
    PER_MINUTE.oneSender,
  );
});

Deno.test("accounts whose endpoints hang delay the others once, and briefly", async () => {
  const clock = new TestClock();
  const lanes = new Lanes(clock);
  const hanging = Array.from({ length: LANES.places }, (_, index) => `slow${index}`);
  let [hang, sent] = [Promise.withResolvers(), 0];
  const sendSlowly = () => Promise.all(hanging.map((it) => lanes.run(it, () => hang.promise)));
  const sendQuickly = (account) => lanes.run(account, () => Promise.resolve(void sent++));
  const [first, waiting] = [sendSlowly(), sendQuickly("ann")];
  assert.equal(sent, 0);
  clock.advance(LANES.slowMs);
  await waiting;
  hang.resolve();
  await first;

  hang = Promise.withResolvers();
  const second = sendSlowly();
  await sendQuickly("ann");
  assert.deepEqual([sent, lanes.isSlow("slow0"), lanes.isSlow("ann")], [2, true, false]);
  hang.resolve();
  await second;
  assert.equal(lanes.isSlow("slow0"), false);
});
