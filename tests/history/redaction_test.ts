import assert from "node:assert/strict";
import { accountHolder, reader, say, startWithHistory, texts } from "./support.ts";

Deno.test("authors and moderators erase a message, and others can't", async () => {
  await using server = await startWithHistory();
  const clients = [await reader(server, "op"), await reader(server, "ann"), "old"];
  const [op, ann, old] = await server.joined("#c", ...clients);
  const [rule, typo, spam] = [
    await say(op, "#c", "rule"),
    await say(ann, "#c", "typo"),
    await say(ann, "#c", "spam"),
  ];
  await Promise.all([op.drain(), old.drain()]);
  await ann.does(`REDACT #c ${rule.msgid}`).gets(`FAIL REDACT REDACT_FORBIDDEN #c ${rule.msgid} *`);
  await ann.does(`REDACT #c ${typo.msgid}`).gets(`:ann!* REDACT #c ${typo.msgid}`);
  await op.does(`REDACT #C ${spam.msgid} :no ads`).gets(
    "REDACT *",
    `REDACT #c ${spam.msgid} :no ads`,
  );
  await op.does(`REDACT #c ${spam.msgid}`).gets("FAIL REDACT UNKNOWN_MSGID *");
  await op.does("REDACT #other 1", "REDACT #c").gets("FAIL REDACT INVALID_TARGET *", "461 *");
  await old.getsNothing();
  assert.deepEqual(await texts(ann, "LATEST #c * 5"), ["rule"]);
  assert.deepEqual(await texts(ann, `BEFORE #c msgid=${spam.msgid} 5`), ["rule"]);

  const topic = await op.does("TOPIC #c :stays").gets("TOPIC *");
  await op.does(`REDACT #c ${topic.tags.get("msgid")}`).gets("FAIL REDACT REDACT_FORBIDDEN *");
});

Deno.test("a message belongs to its account or connection, and not to its nick", async () => {
  await using server = await startWithHistory();
  const clients = ["op", await reader(server, "guest"), await accountHolder(server, "ann")];
  const [, guest, ann] = await server.joined("#c", ...clients);
  const [inChannel, inPrivate] = [await say(guest, "#c", "a"), await say(guest, "ann", "b")];
  const own = await say(ann, "#c", "c");
  await guest.does("QUIT").until("ERROR *");
  const next = await reader(server, "guest");
  const [, phone] = await server.joined("#c", next, await accountHolder(server, "phone", "ann"));
  await next.does(`REDACT #c ${inChannel.msgid}`).gets("FAIL REDACT REDACT_FORBIDDEN *");
  await next.does(`REDACT ann ${inPrivate.msgid}`).gets("FAIL REDACT UNKNOWN_MSGID *");
  await phone.does(`REDACT #c ${own.msgid}`).gets("REDACT #c *");
});

Deno.test("a private message is erased by its sender, also once the other has left", async () => {
  await using server = await startWithHistory();
  const [ann, bob] = [await accountHolder(server, "ann"), await accountHolder(server, "bob")];
  const [first, second] = [await say(ann, "bob", "first"), await say(ann, "bob", "second")];
  await bob.drain();
  await bob.does(`REDACT ann ${first.msgid}`).gets("FAIL REDACT REDACT_FORBIDDEN *");
  await ann.does(`REDACT bob ${first.msgid}`).gets(`REDACT bob ${first.msgid}`);
  await bob.gets(`:ann!* REDACT bob ${first.msgid}`);
  await bob.does("QUIT").until("ERROR *");
  const stranger = await reader(server, "bob");
  await ann.does(`REDACT bob ${second.msgid}`).gets(`REDACT bob ${second.msgid}`);
  await stranger.getsNothing();
  assert.deepEqual(await texts(await accountHolder(server, "rob", "bob"), "LATEST ann * 5"), []);
});

Deno.test("the redaction of a STATUSMSG stays with those who could see it", async () => {
  await using server = await startWithHistory();
  const [op, bob] = await server.joined(
    "#c",
    await reader(server, "op"),
    await reader(server, "bob"),
  );
  const { msgid } = await say(op, "@#c", "between us");
  await bob.does(`REDACT #c ${msgid}`).gets("FAIL REDACT UNKNOWN_MSGID *");
  await op.does(`REDACT #c ${msgid} :why`).gets("REDACT *");
  await bob.getsNothing();
});
