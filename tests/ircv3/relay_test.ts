import assert from "node:assert/strict";
import { startWithAccounts } from "../accounts/support.ts";
import { reach, startChain, startHub } from "../link/network.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

const says = (bridge, name, text = "hi") => bridge.does(`RELAYMSG #c ${name} :${text}`);

Deno.test("an operator relays under a name that no nick can have, and history keeps it", async () => {
  await using server = await startWithAccounts("[History]\nEnabled = yes");
  const reader = await capable(server, "ann", "draft/relaymsg", "draft/chathistory");
  const [bridge, ann] = await server.joined("#c", "bridge", reader);
  await says(ann, "al/x").gets("FAIL RELAYMSG PRIVS_NEEDED *");
  for (const name of ["ann", "/x", "al/", "#c/x", "a!b/x", "a@b/x", `${"a".repeat(63)}/x`]) {
    await says(bridge, name).gets("FAIL RELAYMSG INVALID_NICK *");
  }
  await says(bridge, "al/x").getsNothing();
  const line = "@draft/relaymsg=bridge :al/x!~bridge@* PRIVMSG #c :hi";
  await ann.gets(line);
  await ann.does("CHATHISTORY LATEST #c * 1").gets(line);
});

Deno.test("bans, mutes and slow mode hold for each relayed name by itself", async () => {
  await using server = await startServer();
  const [bridge] = await server.joined("#c", "bridge");
  await bridge.does("MODE #c +bbW al/x m:bo/* 60");
  await says(bridge, "AL/x").gets("404 *");
  await says(bridge, "bo/x").gets("404 *");
  await says(bridge, "cy/x").getsNothing();
  assert.match((await says(bridge, "CY/x")).join(), /slow/i);
  await says(bridge, "di/x").getsNothing();
});

Deno.test("a filter stops a relayed text or name, and spares the bridge", async () => {
  await using server = await startServer(
    "[Filter]\nPattern = pills\nAction = ban\nCovers = channel, nick",
  );
  const [bridge, ann] = await server.joined("#c", "bridge", "ann");
  assert.equal((await says(bridge, "al/x", "pills")).length, 1);
  assert.equal((await says(bridge, "pills/x")).length, 1);
  await ann.getsNothing();
});

Deno.test("a relayed name crosses a hub", async () => {
  await using servers = await startChain(3);
  const [bridge] = await servers[0].joined("#c", "bridge");
  await reach(bridge, "c.test");
  const [cy] = await servers[2].joined("#c", await capable(servers[2], "cy", "draft/relaymsg"));
  await bridge.gets(":cy!* JOIN *");
  await says(bridge, "al/x");
  await cy.gets("@draft/relaymsg=bridge :al/x!* PRIVMSG #c :hi");
});

for (
  const [peerKind, options] of [["an ngIRCd", {}], ["an older denircd", { capab: "ENCAP TAGS" }]]
) {
  Deno.test(`${peerKind} gets the relayed name in the text`, async () => {
    await using server = await startHub();
    const [bridge] = await server.joined("#c", "bridge");
    const peer = await server.link("one.test", options);
    await peer.does("NICK far 1 ~far far.example 1 + :Far", "NJOIN #c :far");
    await says(bridge, "al/x");
    await says(bridge, "al/x", "\x01ACTION waves\x01");
    assert.deepEqual((await peer.drain()).map((line) => line.replace(/^@\S+ /, "")), [
      ":bridge PRIVMSG #c :<al/x> hi",
      ":bridge PRIVMSG #c :\x01ACTION <al/x> waves\x01",
    ]);
  });
}

Deno.test("an exception for the bridge's account doesn't lift a mute on a relayed name", async () => {
  await using server = await startWithAccounts();
  const [bridge] = await server.joined("#c", "bridge");
  await bridge.does("REGISTER * * sesame", "MODE #c +eb m:a:* m:*/x");
  await says(bridge, "al/x").gets("404 *");
  await says(bridge, "al/y").getsNothing();
});
