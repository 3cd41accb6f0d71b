import assert from "node:assert/strict";
import { possibleNicks } from "../../src/features/push/recipients.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import { device, leave } from "../presence/support.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { settled, startWithPush } from "./support.ts";

Deno.test("a private message is signed, encrypted and pushed while no device is active", async () => {
  await using stage = await startWithPush();
  const { server, service, pushed } = stage;
  const capabilities = ["draft/webpush", "message-tags", "account-tag"];
  const phone = await stage.subscriber("ann@phone", "phone", { capabilities });
  assert.match(phone.welcome.join("\n"), / 005 .* VAPID=B[\w-]{86} /);
  const bob = await device(server, "bob", { capabilities: ["message-tags"] });
  await bob.does("@+draft/reply=1 PRIVMSG ann :caf\xc3\xa9");
  await settled(server);
  assert.deepEqual(service.take(), [`phone: ${(await phone.drain()).at(-1)}`]);
  // A payload must be UTF-8, so any other byte becomes U+FFFD.
  await bob.does("PRIVMSG ann :caf\xe9");
  assert.deepEqual(await pushed(), ["phone: :bob PRIVMSG ann :caf\xef\xbf\xbd"]);

  const desk = await device(server, "ann@desk");
  await bob.does("PRIVMSG ann :she reads this");
  assert.deepEqual(await pushed(), []);
  await leave(desk);
  await leave(phone);
  await bob.does("PRIVMSG ann :one", "PRIVMSG ann :\x01ACTION two\x01");
  await bob.does("NOTICE ann :no", "PRIVMSG ann :\x01VERSION\x01", "@+typing=active TAGMSG ann");
  assert.deepEqual(await pushed(), [
    "phone: :bob PRIVMSG ann :one",
    "phone: :bob PRIVMSG ann :\x01ACTION two\x01",
  ]);
});

Deno.test("a mention is pushed once, and only to a member whom the message reaches", async () => {
  await using stage = await startWithPush();
  const { server, pushed } = stage;
  const [cy, ann] = await server.joined("#c", "cy", await stage.subscriber("ann", "phone"));
  await cy.does("JOIN #other", "PRIVMSG #other :ann", "PRIVMSG #c :annual", "PRIVMSG @#c :ann");
  await ann.does("PRIVMSG #c :I am ann", "PRIVMSG ann :note", "NS INFO");
  await cy.does("PRIVMSG #c :ANN, ann!", "MODE #c +v ann", "PRIVMSG +#c :ann");
  await ann.does("NICK anna");
  await cy.does("PRIVMSG #c :ann", "PRIVMSG #c :@anna", "KICK #c anna", "PRIVMSG #c :anna");
  assert.deepEqual(await pushed(), [
    "phone: :cy PRIVMSG #c :ANN, ann!",
    "phone: :cy PRIVMSG +#c :ann",
    "phone: :cy PRIVMSG #c :@anna",
  ]);
});

Deno.test("a nick is a whole word, whatever surrounds it", () => {
  const names = (text) => possibleNicks(fromText(text)).has("ann");
  const yes = ["ann: hi", "<ann>", "[ann]", "ann's", "\x0304ann\x03", "\x02ann\x02", "你好ann"];
  assert.deepEqual(yes.filter((text) => !names(text)), []);
  assert.deepEqual(["anné", "ann_", "jo-ann", "ann2", "https://a.example/ann"].filter(names), []);
});

Deno.test("what caller-ID refuses is not pushed, from this server or another", async () => {
  await using stage = await startWithPush({
    keys: `AllowAddresses = 127.0.0.1\n${serverBlock("one.test")}`,
  });
  const { server, pushed } = stage;
  const ann = await stage.subscriber("ann", "phone");
  const cy = await server.user("cy");
  const peer = await linkPeer(server.port, "one.test");
  await peer.does("NICK far 1 ~far far.example 1 + :Far", ":far PRIVMSG ann :from afar");
  assert.deepEqual(await pushed(), ["phone: :far PRIVMSG ann :from afar"]);
  await ann.does("MODE ann +g");
  await cy.does("PRIVMSG ann :let me in");
  await peer.does(":far PRIVMSG ann :let me in");
  assert.deepEqual(await pushed(), []);
  await peer.close();
});

Deno.test("a device that subscribed without TLS gets nothing of a +z channel", async () => {
  await using stage = await startWithPush();
  const { server, pushed } = stage;
  const [cy] = await server.joined("#c", "cy", await stage.subscriber("ann", "plain"));
  const { store, accounts } = server.daemon;
  const account = await accounts.find("ann");
  await stage.subscriber("ann", "secure");
  const [, secure] = await store.push.of(account.id);
  await store.push.add(account, undefined, { ...secure, secure: 1 }, 0);
  await cy.does("MODE #c +z", "PRIVMSG #c :ann");
  assert.deepEqual(await pushed(), ["secure: :cy PRIVMSG #c :ann"]);
});

Deno.test("a message that is kept for an offline account is pushed", async () => {
  await using stage = await startWithPush({ accounts: "OfflineMessages = yes" });
  await leave(await stage.subscriber("ann", "phone"));
  const cy = await stage.server.user("cy");
  await cy.does("PRIVMSG ann :for later").gets("NOTICE cy :ann is offline*");
  assert.deepEqual(await stage.pushed(), ["phone: :cy PRIVMSG ann :for later"]);
});

Deno.test("a long message becomes one line that keeps its id", async () => {
  await using stage = await startWithPush();
  const capabilities = ["message-tags", "batch", "draft/multiline"];
  await stage.subscriber("ann", "phone", { capabilities });
  const cy = await stage.server.user("cy", { capabilities });
  const lines = ["one", "two"].map((text) => `@batch=b PRIVMSG ann :${text}`);
  await cy.does(`@+big=${"x".repeat(4000)} BATCH +b draft/multiline ann`, ...lines, "BATCH -b");
  await settled(stage.server);
  assert.match(
    stage.service.take().join(),
    /^phone: @time=[^;]+;msgid=[^;]+ :\S+ \w+ ann :one two$/,
  );
});

Deno.test("a read marker or a redaction is pushed only where it clears a notification", async () => {
  await using stage = await startWithPush();
  const { server, service, pushed } = stage;
  const capabilities = ["message-tags", "draft/read-marker", "draft/message-redaction"];
  const phone = await stage.subscriber("ann@phone", "phone", { capabilities });
  await stage.subscriber("ann@old", "old");
  const bob = await device(server, "bob", { capabilities });
  const said = async (text) => {
    await bob.does(`PRIVMSG ann :${text}`);
    await settled(server);
    const { topic } = service.requests.find(({ name }) => name === "phone").headers;
    const [, time, msgid] = /time=(.*);msgid=(\S+)/.exec(service.take().sort()[1]);
    return { time, msgid, topic };
  };
  const { time } = await said("one");
  await phone.does(
    "MARKREAD bob timestamp=2020-01-01T00:00:00.000Z",
    `MARKREAD cy timestamp=${time}`,
  );
  assert.deepEqual(await pushed(), []);
  await phone.does(`MARKREAD BOB timestamp=${time}`, `MARKREAD bob timestamp=${time}`);
  assert.deepEqual(await pushed(), [`phone: :irc.test MARKREAD bob timestamp=${time}`]);

  const { msgid, topic } = await said("oops");
  await bob.does(`REDACT ann ${msgid} :a reason`);
  await settled(server);
  assert.equal(service.requests[0].headers.topic, topic);
  assert.deepEqual(await pushed(), [`phone: :bob REDACT ann ${msgid}`]);
});
