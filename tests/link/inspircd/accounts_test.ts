import assert from "node:assert/strict";
import { findUser } from "../../../src/state/network.ts";
import { dialling, linkPeer, serverBlock } from "../../support/scripted_peer.ts";
import { startServer } from "../../support/server.ts";
import { eventually } from "../../support/waiting.ts";
import { named, startHub } from "../network.ts";
import { capabilities, linkServices, logIn, SERVICES } from "./support.ts";

const withHistory = (extra) => (folder) =>
  `${extra}${SERVICES}[Accounts]\nMultiClient = yes\n[Storage]\nDatabase = ${folder}/db
  [History]\nEnabled = yes`;

const idOn = (server, nick) => findUser(server.daemon.live.network(), nick)?.accountId;

async function startLeaf(name, hub) {
  const leaf = await startServer(
    withHistory(named(name, serverBlock("irc.test", dialling(hub.port)))),
  );
  const client = await leaf.connect();
  await eventually(async () => assert.match(await capabilities(client), /sasl=PLAIN/));
  return leaf;
}

Deno.test("a SASL login on a leaf counts on all servers, each with its own database", async () => {
  await using hub = await startServer(withHistory(serverBlock("a.test") + serverBlock("b.test")));
  const services = await linkServices(hub);
  await using a = await startLeaf("a.test", hub);
  const away = await logIn(a, services, "alice", "away");
  await eventually(() => assert.equal(idOn(hub, "away"), "$alice"));
  await using b = await startLeaf("b.test", hub);
  await eventually(() => assert.equal(idOn(b, "away"), "$alice"));
  const bob = await logIn(b, services, "bob");
  await eventually(() => assert.equal(idOn(a, "bob"), "$bob"));

  const phone = await logIn(a, services, "alice", "away");
  await bob.does("PRIVMSG away :to both");
  for (const device of [away, phone]) await device.until(":bob!* PRIVMSG away :to both");
  const onB = await logIn(b, services, "alice", "alice", "batch draft/chathistory");
  await onB.does("CHATHISTORY LATEST bob * 10").until(":bob!* PRIVMSG away :to both");
});

Deno.test("no other server vouches for an account, and services only for the one shown", async () => {
  await using hub = await startHub(SERVICES);
  const services = await linkServices(hub);
  await logIn(hub, services, "alice");
  const other = await hub.link("one.test", { capab: "ENCAP TAGS" });
  await other.introduce("eve");
  await other.does("METADATA eve accountname alice", "ENCAP * LOGIN eve alice");
  await other.does(":services.test ENCAP * LOGIN eve alice");
  assert.equal(idOn(hub, "eve"), undefined);
  const late = await hub.link("two.test", { capab: "ENCAP" });
  assert.deepEqual(late.burst.filter((it) => / LOGIN /.test(it)), [
    ":services.test ENCAP * LOGIN alice alice",
  ]);

  await using leaf = await startServer(SERVICES + serverBlock("up.test"));
  await using uplink = await linkPeer(leaf.port, "up.test", { capab: "ENCAP" });
  await uplink.introduce("eve");
  await uplink.does("SERVER services.test 2 5 :Services", "METADATA eve accountname eve");
  await uplink.does(":services.test ENCAP * LOGIN eve alice");
  assert.equal(idOn(leaf, "eve"), undefined);
});

Deno.test("a connection of a shared user gets the answers to its own queries only", async () => {
  await using server = await startServer(withHistory(""));
  const services = await linkServices(server);
  const desk = await logIn(server, services, "alice");
  const phone = await logIn(server, services, "alice");
  await desk.drain();
  await phone.does("WHOIS NickServ NickServ").gets("311 *", "312 *", "310 *", "318 *");
  const word = (await services.until("PING * :00A")).at(-1).split(" ")[2];
  await services.does(`PONG 00A ${word}`);
  await desk.does("TIME services.test").gets("421 alice TIME *");
  for (const device of [desk, phone]) await device.getsNothing();
});
