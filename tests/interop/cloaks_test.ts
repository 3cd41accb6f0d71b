import assert from "node:assert/strict";
import { TestClient } from "../support/client.ts";
import { startServer } from "../support/server.ts";
import { startNgircd } from "./support/daemons.ts";

/** Every length that a host may have, which is every way in which the hash can end; and IPv6. */
const HOSTS = [
  ...Array.from({ length: 61 }, (_, length) => `${"aB3-".repeat(16).slice(0, length + 1)}.X`),
  "2001:db8::1",
];

/** The host that a gateway's user shows, before and after mode x. */
async function shownHosts(port, host, nick) {
  await using client = new TestClient(await Deno.connect({ hostname: "127.0.0.1", port }));
  await client.send(`WEBIRC pw web ${host} 192.0.2.1`);
  await client.register(nick);
  const lines = await client.does(`WHOIS ${nick}`, `MODE ${nick} +x`, `WHOIS ${nick}`);
  return lines.filter((line) => / 311 /.test(line)).map((line) => line.split(" ")[5]);
}

for (
  const cloaks of [
    "CloakHost = %x.all.test",
    "CloakHostModeX = x-%08X.test",
    "CloakHost = %x.all.test\nCloakHostModeX = %x.x.test",
  ]
) {
  Deno.test(`cloaks equal ngIRCd's with ${cloaks.replace("\n", ", ")}`, async () => {
    // WEBIRC's host counts only with DNS on; the gateway's own address is in the hosts file.
    const config = `[Options]\nDNS = yes\nWebircPassword = pw\nCloakHostSalt = Sält\n${cloaks}`;
    await using theirs = await startNgircd(config);
    await using ours = await startServer(config);
    for (const [index, host] of HOSTS.entries()) {
      const expected = await shownHosts(theirs.port, host, `n${index}`);
      assert.match(expected[1], /\.test$/);
      assert.deepEqual(await shownHosts(ours.port, host, `n${index}`), expected, host);
    }
  });
}
