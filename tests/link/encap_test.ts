import assert from "node:assert/strict";
import { startHub } from "./network.ts";

const CAPABLE = { capab: "FUTURE ENCAP" };

Deno.test("CAPAB is answered only where it was sent, between PASS and SERVER", async () => {
  await using hub = await startHub();
  const [one, two] = [await hub.link("one.test", CAPABLE), await hub.link("two.test")];
  assert.equal(one.burst[1], "CAPAB :ENCAP TAGS CONVERGE");
  assert(!two.burst.join().includes("CAPAB"));
});

Deno.test("one copy goes down each capable link with a match behind it", async () => {
  await using hub = await startHub();
  const [one, two] = [await hub.link("one.test", CAPABLE), await hub.link("two.test", CAPABLE)];
  const old = await hub.link("three.test");
  await two.does("SERVER x.far 2 2 :X", "SERVER y.far 2 3 :Y");
  await two.introduce("bob", { token: 2 });
  await old.introduce("carol");
  for (const peer of [one, two, old]) await peer.drain();

  const passed = ["*.far", "*", "bob", "two.test"].map((to) => `ENCAP ${to} NEW a :b c`);
  const kept = ["b*", "carol", "one.test", "three.test", "irc.test"].map((to) => `ENCAP ${to} NEW`);
  await one.does(...passed, ...kept).getsNothing();
  assert.deepEqual(await two.drain(), passed.map((line) => `:one.test ${line}`));
  await old.getsNothing();
});

Deno.test("only a matching server runs a subcommand", async () => {
  await using hub = await startHub();
  const op = await hub.operator("op");
  const peer = await hub.link("one.test", CAPABLE);
  assert(peer.burst.includes(":op ENCAP * USERINFO 127.0.0.1 plain 127.0.0.1"));
  await peer.introduce("bob");
  const whois = async () => (await op.does("WHOIS bob")).join("\n");
  await peer.does(
    ":bob ENCAP other.* USERINFO real.example tls 192.0.2.1",
    "ENCAP * USERINFO a b 1",
  );
  assert.doesNotMatch(await whois(), / 378 /);
  await peer.does(":bob ENCAP irc.* userinfo real.example tls :::2", ":bob ENCAP op AWAY :Out");
  assert.match(await whois(), / 275 .* 378 .*real\.example ::2.* 301 op bob :Out/s);
});

Deno.test("tags count only on a link that has negotiated them", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice", { capabilities: ["message-tags"] });
  const plain = await hub.link("one.test", CAPABLE);
  const tagged = await hub.link("two.test", { capab: "TAGS" });
  const line = "@time=2020-01-01T00:00:00.000Z;msgid=theirs;+a=b;account=x NOTICE alice :hi";
  await plain.send(line);
  assert.doesNotMatch(await alice.next(), /theirs|\+a/);
  await tagged.send(line);
  await alice.gets("@msgid=theirs;+a=b :two.test NOTICE alice :hi");
});
