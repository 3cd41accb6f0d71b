import { from, GATEWAY, isTurnedAway, userFrom } from "../operating/support.ts";
import { startServer } from "../support/server.ts";
import { freePort, Peer, requirePeer, tempFolder } from "./support/peer.ts";

const ZONES = {
  four: ":127.0.0.2:Proxy\n127.1.0.0/24\n127.2.0.1 :127.0.0.9:Other\n",
  six: ":127.0.0.2:Proxy\n2001:db8:bad::/48\n",
};

Deno.test({
  name: "rbldnsd's lists keep out the user's own address, until it is down",
  sanitizeOps: false,
}, async () => {
  await using folder = await tempFolder(ZONES);
  const [dnsPort, proxyPort] = [freePort(), freePort()];
  await using rbldnsd = new Peer(requirePeer("rbldnsd"), [
    ...["-n", "-b", `127.0.0.1/${dnsPort}`, "-w", folder.path],
    ...["list.test:ip4set:four", "list.test:ip6trie:six"],
  ]);
  await rbldnsd.logged(/started/);
  await using server = await startServer(
    `${GATEWAY}[Proxy]\nPorts = ${proxyPort}\nTrusted = 127.0.0.1\n` +
      `[DNSBL]\nZone = list.test\nAnswers = 2\nNameServer = 127.0.0.1:${dnsPort}`,
  );
  for (const address of ["127.1.0.7", "2001:db8:bad:1::a"]) {
    await isTurnedAway(await from(server, address), /on a block list/);
  }
  const proxied = await server.connect(proxyPort);
  await proxied.send("PROXY TCP4 127.1.0.8 127.0.0.1 1234 6667");
  await isTurnedAway(proxied, /127.1.0.8 is on a block list/);
  await userFrom(server, "127.1.1.7", "unlisted");
  await userFrom(server, "127.2.0.1", "other");
  await userFrom(server, "2001:db8:1::a", "six");

  await rbldnsd[Symbol.asyncDispose]();
  await userFrom(server, "127.1.0.9", "lucky");
});
