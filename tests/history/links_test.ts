import assert from "node:assert/strict";
import { assertLogged, named, reach } from "../link/network.ts";
import { dialling, linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { reader, say, startWithHistory, texts } from "./support.ts";

const SERVICES = serverBlock("services.test", "ServiceMask = *Serv");

Deno.test("an account from the services unlocks private history, and one from a peer doesn't", async () => {
  await using server = await startWithHistory(SERVICES + serverBlock("peer.test"));
  await using services = await linkPeer(server.port, "services.test");
  await using peer = await linkPeer(server.port, "peer.test");
  const [ann, bob, eve] = await Promise.all(["ann", "bob", "eve"].map((it) => reader(server, it)));
  await services.introduce("NickServ");
  await services.does("METADATA ann accountname :Ann", "METADATA bob accountname :bob");
  await say(ann, "bob", "secret");
  await say(ann, "NickServ", "IDENTIFY password");
  await services.does(":NickServ NOTICE ann :Your code is 1234");
  assert.deepEqual(await texts(bob, "LATEST ann * 5"), ["secret"]);
  assert.deepEqual(await texts(ann, "LATEST NickServ * 5"), []);

  await peer.does("METADATA eve accountname :Ann");
  await eve.does("CHATHISTORY LATEST bob * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
  await peer.introduce("fake");
  await peer.does("METADATA fake accountname :Ann", ":fake PRIVMSG bob :forged");
  assert.deepEqual(await texts(ann, "LATEST bob * 5"), ["secret"]);
  assert.deepEqual(await texts(bob, "LATEST fake * 5"), ["forged"]);

  await services.does("METADATA eve accountname :ann", "METADATA ann accountname :");
  assert.deepEqual(await texts(eve, "LATEST bob * 5"), ["secret"]);
  await ann.does("CHATHISTORY LATEST bob * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
});

Deno.test("services behind a hub are trusted by their name, and the hub is not", async () => {
  await using server = await startWithHistory(SERVICES + serverBlock("hub.test"));
  await using hub = await linkPeer(server.port, "hub.test");
  const [ann, eve] = [await reader(server, "ann"), await reader(server, "eve")];
  await hub.does(
    ":hub.test SERVER services.test 2 2 :Services",
    ":services.test METADATA ann accountname :ann",
    ":hub.test METADATA eve accountname :ann",
  );
  await hub.does(":services.test NICK NickServ 2 nick services.test 2 + :Nicks");
  await say(ann, "NickServ", "IDENTIFY password");
  assert.deepEqual(await texts(ann, "LATEST NickServ * 5"), []);
  await say(ann, "ann", "note");
  assert.deepEqual(await texts(ann, "LATEST ann * 5"), ["note"]);
  await eve.does("CHATHISTORY LATEST ann * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
});

Deno.test("a peer's users are recorded, and its burst and its split are not", async () => {
  await using server = await startWithHistory(serverBlock("peer.test"));
  const [ann] = await server.joined("#c", await reader(server, "ann", "draft/event-playback"));
  await using peer = await linkPeer(server.port, "peer.test");
  await peer.introduce("far");
  await peer.does("NJOIN #c :@far", "MODE #c +t", ":far PRIVMSG #c :hello");
  await peer.close();
  await ann.until("QUIT *");
  assert.deepEqual(await texts(ann, "LATEST #c * 9"), ["#c", "hello"]);
});

Deno.test("servers with separate stores are warned, and each erases its own copy", async () => {
  await using a = await startWithHistory(named("a.test", serverBlock("b.test")));
  await using b = await startWithHistory(named("b.test", serverBlock("a.test", dialling(a.port))));
  await assertLogged(a, /warn: Server "b.test" uses another database/);
  await assertLogged(b, /warn: Server "a.test" uses another database/);
  const [ann] = await a.joined("#c", await reader(a, "ann"));
  const [bob] = await b.joined("#c", await reader(b, "bob"));
  await reach(ann, "b.test");
  await say(ann, "#c", "kept");
  const { msgid } = await say(ann, "#c", "oops");
  await eventually(async () =>
    assert.deepEqual(await texts(bob, "LATEST #c * 5"), ["kept", "oops"])
  );
  await ann.send(`REDACT #c ${msgid}`);
  await bob.gets(`:ann!* REDACT #c ${msgid}`);
  assert.deepEqual(await texts(bob, "LATEST #c * 5"), ["kept"]);
});
