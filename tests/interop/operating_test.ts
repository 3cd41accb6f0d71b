import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { runDenircd } from "../accounts/support.ts";
import { guardedServer, provokeRefusals } from "../operating/refusals.ts";
import { metricsSection, scrape } from "../operating/support.ts";
import { stage } from "../process/daemon_process.ts";
import { TestClient } from "../support/client.ts";
import { executable } from "./support/executable.ts";
import { requirePeer } from "./support/peer.ts";

const FILTER = fileURLToPath(new URL("../../conf/fail2ban.conf", import.meta.url));

function clientsOf({ owned, port }) {
  const connect = async (to = port) =>
    owned.use(new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: to })));
  return { connect };
}

for (const format of ["text", "json"]) {
  Deno.test(`fail2ban finds every refusal in the executable's ${format} log`, async () => {
    const guarded = guardedServer();
    await using host = await stage(guarded.config("FOLDER"));
    const daemon = await host.start([await executable(), "--log-format", format]);
    const expected = await provokeRefusals(clientsOf(host), guarded);
    await daemon.logged(/serves IRC over WebSocket/);
    assert(!daemon.output.includes("\x1b"));

    await Deno.writeTextFile(`${host.folder}/log`, daemon.output);
    const { output } = await host.run([requirePeer("fail2ban-regex"), "-o", "ip", "./log", FILTER]);
    assert.deepEqual(output.trim().split("\n"), expected.map((text) => text.split(": ")[0]));
  });
}

Deno.test("after a chroot and as nobody, hashes, IPv6 and a privileged metrics port work", async () => {
  const program = [await executable()];
  const hash = (await runDenircd(["hash"], "sesame", program)).slice("0 ".length);
  const { port, text } = metricsSection(freePrivilegedPort());
  await using host = await stage(`${text}[Global]\nServerUID = nobody
    [Options]\nChrootDir = FOLDER\nWebircPassword = ${hash}`);
  await host.start(program);
  const client = await clientsOf(host).connect();
  await client.send("WEBIRC sesame w h 2001:db8::1");
  await client.register("al");
  assert.equal((await scrape(port)).denircd_local_users, 1);
  assert.equal(await runDenircd(["health", "-f", host.configPath], "", program), "0 ok");
});

function freePrivilegedPort() {
  for (let port = 900;; port++) {
    try {
      Deno.listen({ hostname: "127.0.0.1", port }).close();
      return port;
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
}
