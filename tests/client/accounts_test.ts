import assert from "node:assert/strict";
import * as account from "../../src/client/chat/account.ts";
import { networkIcon, networkName, personOf, unreadIn } from "../../src/client/state/queries.ts";
import { mockMailServer } from "../accounts/mock_mail_server.ts";
import { until } from "../support/waiting.ts";
import { after, community, PASSWORD, startChatServer } from "./support.ts";

const SHARED = "MultiClient = yes\nAlwaysOn = opt-out\nOfflineMessages = yes";

async function atTheDoor(server) {
  const chat = server.browser();
  await account.probe(chat);
  return chat;
}

Deno.test("the door offers what the server announces", async () => {
  using mail = mockMailServer();
  const offers = async (settings) => {
    await using server = await startChatServer(settings);
    const terms = account.accountTerms((await atTheDoor(server)).state);
    return ["canLogIn", "canRegister", "needsEmail"].filter((it) => terms[it])
      .concat(terms.canRegister && terms.sendsMail ? "sendsMail" : []).join(" ");
  };
  assert.equal(await offers(() => ""), "");
  assert.equal(await offers(community("Registration = no")), "canLogIn");
  assert.equal(await offers(community()), "canLogIn canRegister");
  assert.equal(await offers(community(mail.section)), "canLogIn canRegister sendsMail");
});

Deno.test("a device keeps a token and never the password, until another revokes it", async () => {
  await using server = await startChatServer(community(SHARED));
  const first = await server.registered("ann");
  assert(![...first.storage.values()].join().includes(PASSWORD));
  assert.notEqual(first.credentials.secret, PASSWORD);
  first.leave();
  const laptop = server.browser({ storage: first.storage });
  assert(laptop.resumeSaved());
  await laptop.settle();
  assert.equal(laptop.state.account, "ann");

  const phone = await server.loggedIn("ann");
  const rejected = new Promise((resolve) => laptop.onRejected = resolve);
  await account.revokeToken(phone, laptop.device.saved.value.token.id);
  assert.equal((await rejected).code, "904");
  assert.equal((await account.listDevices(phone)).length, 1);

  const { secret } = phone.credentials;
  await phone.logOut();
  assert.equal(phone.storage.get("session"), "{}");
  await assert.rejects(server.browser().enter({ nick: "ann", secret }), { code: "904" });
});

Deno.test("a guest who registers stays where they are, and gets a token", async () => {
  await using server = await startChatServer();
  const ann = await server.guest("ann");
  await ann.open("#c");
  await account.register(ann, { nick: "ann", secret: PASSWORD }, "");
  await until(() => ann.device.saved.value.token);
  assert.equal(ann.at("#c").membership, "joined");
  await assert.rejects(server.guest("ann"), { code: "433" });
});

for (const early of ["yes", "no"]) {
  Deno.test(`e-mail confirms an account and resets its password, early: ${early}`, async () => {
    using mail = mockMailServer();
    const settings = `RequireEmail = yes\nRegisterBeforeConnect = ${early}\n${mail.section}`;
    await using server = await startChatServer(community(settings));
    const chat = await atTheDoor(server);
    const ann = { nick: "ann", secret: PASSWORD };
    assert((await account.register(chat, ann, "ann@mail.example")).needsCode);
    await assert.rejects(account.verify(chat, ann, "wrong"), { code: "INVALID_CODE" });
    await account.verify(chat, ann, (await mail.next()).code);

    const renewed = { nick: "ann", secret: "another password" };
    await account.sendResetCode(chat, "ann");
    await account.resetPassword(chat, renewed, (await mail.next()).code);
    await assert.rejects(chat.enter(ann), { code: "904" });
    await chat.enter(renewed);
    assert.match(await account.setEmail(chat, "new@mail.example", renewed.secret), /new@mail/);
    await account.verify(chat, ann, (await mail.next()).code);
  });
}

Deno.test("two devices agree on their talks, on what is unread, and on their channels", async () => {
  await using server = await startChatServer(community(SHARED));
  const laptop = await server.registered("ann");
  for (const name of ["#c", "#old"]) await laptop.open(name);
  const [bob] = await server.joined("#c", "bob");
  await bob.does("PRIVMSG #c :read");
  await laptop.settle();
  laptop.markers.markRead(laptop.at("#c"));
  const many = Array.from({ length: 150 }, (_, index) => `PRIVMSG #c :${index}`);
  await bob.does("PRIVMSG #c :ann: look", ...many, "PRIVMSG ann :psst");

  const phone = await server.loggedIn("ann");
  await until(() => phone.at("bob"));
  for (const device of [laptop, phone]) {
    await device.settle();
    assert.deepEqual(unreadIn(device.at("#c")), { messages: 151, mentions: 1 });
    assert.deepEqual(unreadIn(device.at("bob")), { messages: 1, mentions: 1 });
  }
  phone.markers.markRead(phone.at("#c"));
  await phone.type("bob", "yes?");
  await until(() => unreadIn(laptop.at("#c")).messages === 0 && laptop.said("bob").length === 2);

  laptop.leave();
  await phone.close(phone.at("#old"));
  const later = server.browser({ storage: laptop.storage });
  later.resumeSaved();
  await later.settle();
  assert.equal(later.at("#old"), undefined);
  assert.equal(later.at("#c").membership, "joined");
});

Deno.test("the next person at a browser inherits nothing", async () => {
  await using server = await startChatServer();
  const chat = await server.registered("ann");
  await chat.open("#private");
  await chat.enter({ nick: "bob" });
  assert.equal(chat.state.account, undefined);
  assert.doesNotMatch([...chat.storage.values()].join(), /private|secret/);
});

Deno.test("a server's own password is asked for, and not kept", async () => {
  await using server = await startChatServer(() => "[Global]\nPassword = door");
  const chat = server.browser();
  await assert.rejects(chat.enter({ nick: "ann" }), /Bad password/);
  await chat.enter({ nick: "ann", serverPassword: "door" });
  assert.doesNotMatch([...chat.storage.values()].join(), /door/);
});

Deno.test("a device that changes the password stays logged in, with a new token", async () => {
  await using server = await startChatServer(community(SHARED));
  const chat = await server.registered("ann");
  await chat.open("#c");
  const [spaced, long] = [":two  spaces :and colons", `${"€ ".repeat(63)}€€`];
  for (const [old, secret] of [[PASSWORD, spaced], [spaced, long], [long, long]]) {
    await assert.rejects(chat.changePassword("wrong", secret), { code: "INVALID_PASSWORD" });
    await chat.changePassword(old, secret);
    await until(() => chat.device.saved.value.token);
    chat.leave();
    chat.resumeSaved();
    await chat.settle();
  }
  assert.equal((await account.listDevices(chat)).length, 1);
});

Deno.test("the door knows the network's name, and that guests are not let in", async () => {
  await using server = await startChatServer(
    community("RequireLogin = yes\n[Global]\nNetwork = Home"),
  );
  const { state } = await atTheDoor(server);
  assert.equal(networkName(state), "Home");
  assert(!account.accountTerms(state).admitsGuests);
});

Deno.test("a second device learns the profiles in its channels, and follows changes", async () => {
  await using server = await startChatServer(community(SHARED));
  const [laptop, bob] = [await server.registered("ann"), await server.guest("bob")];
  for (const chat of [laptop, bob]) await chat.open("#c");
  await laptop.setProfile("display-name", "Änn");
  await bob.setProfile("display-name", "Bob B.");
  const phone = await server.loggedIn("ann");
  const names = () => ["ann", "bob"].map((it) => personOf(phone.state, it).displayName).join();
  await until(() => names() === "Änn,Bob B.");
  await bob.setProfile("display-name", "");
  await until(() => names() === "Änn,");
});

Deno.test("the network's icon is shown only if it is a picture on this server", () => {
  const uploads = "https://irc.test/uploads/";
  const shown = (url) =>
    networkIcon(after([`:irc.test 005 * draft/FILEHOST=${uploads} draft/ICON=${url} :are here`]));
  assert.equal(shown(`${uploads}0a/logo.png`), "uploads/0a/logo.png");
  assert.equal(shown(`${uploads}0a/logo.html`), "icon.svg");
  assert.equal(shown("https://tracker.example/uploads/0a/logo.png"), "icon.svg");
});
