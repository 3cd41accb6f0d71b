import assert from "node:assert/strict";
import { stage } from "../process/daemon_process.ts";
import { executable } from "./support/executable.ts";
import { freePort, requirePeer } from "./support/peer.ts";

const conf = (name) => Deno.readTextFile(new URL(`../../conf/${name}`, import.meta.url));

for (const kind of ["a path", "an abstract name"]) {
  Deno.test(`systemd hears of readiness, life and the stop, at ${kind}`, async () => {
    await using it = await stage();
    const NOTIFY_SOCKET = `${kind === "a path" ? "" : "@"}${it.folder}/notify`;
    const manager = await it.datagrams(NOTIFY_SOCKET);
    const daemon = await it.start([await executable()], { NOTIFY_SOCKET, WATCHDOG_USEC: "90000" });
    await manager.logged(/READY=1\n(WATCHDOG=1\n){3}/);
    await it.order("RESTART");
    await manager.logged(/RELOADING=1\n.*READY=1\nWATCHDOG=1/s);
    daemon.signal("SIGTERM");
    await manager.logged(/STOPPING=1/);
  });
}

Deno.test("an activated socket takes the place of Ports, and outlives RESTART", async () => {
  await using it = await stage();
  const port = freePort();
  const activate = [requirePeer("systemd-socket-activate"), "--listen", `127.0.0.1:${port}`];
  const daemon = it.spawn([...activate, await executable(), "-f", it.configPath]);
  await daemon.logged(/Listening on/);
  await it.order("RESTART", port);
  const amy = await it.user("amy", port);
  daemon.signal("SIGHUP");
  await daemon.logged(/Configuration reloaded/);
  await amy.getsNothing();
  await it.user("bob", port);
  assert.equal(daemon.output.match(/starting, PID/g).length, 2);
  await assert.rejects(it.user("eve"), Deno.errors.ConnectionRefused);
});

Deno.test("sockets meant for another process are left alone", async () => {
  await using it = await stage();
  await it.start([await executable()], { LISTEN_PID: "1", LISTEN_FDS: "1" });
  await (await it.user("amy")).getsNothing();
});

Deno.test("the journal gets priorities in place of times", async () => {
  await using it = await stage();
  const script = 'export JOURNAL_STREAM=$(stat -Lc %d:%i /proc/$$/fd/1); exec "$@"';
  const daemon = await it.start(["sh", "-c", script, "sh", await executable()]);
  assert.match(daemon.output, /^<5>denircd .* starting/);
});

Deno.test("the soft file limit is raised, and SIGUSR1 switches debug messages", async () => {
  await using it = await stage();
  const daemon = await it.start([
    "sh",
    "-c",
    'ulimit -Sn 256; exec "$@"',
    "sh",
    await executable(),
  ]);
  assert.match(await Deno.readTextFile(`/proc/${daemon.pid}/limits`), /open files +(\d+) +\1 /);
  daemon.signal("SIGUSR1");
  await daemon.logged(/Debug messages are on/);
});

Deno.test("the units are valid, and allow each system call that the daemon makes", async () => {
  await using it = await stage();
  const analyze = requirePeer("systemd-analyze");
  const unit = (await conf("denircd.service")).replace(
    "/usr/local/bin/denircd",
    await executable(),
  );
  await Deno.writeTextFile(`${it.folder}/denircd.service`, unit);
  await Deno.writeTextFile(`${it.folder}/denircd.socket`, await conf("denircd.socket"));
  const verified = await it.run([analyze, "verify", "./denircd.service", "./denircd.socket"]);
  assert.deepEqual(verified, { code: 0, output: "" });

  const allowed = new Set(unit.match(/^SystemCallFilter=(.*)/m)[1].split(" "));
  for (const name of allowed) {
    if (!name.startsWith("@")) continue;
    const { output } = await it.run([analyze, "syscall-filter", name]);
    for (const [, member] of output.matchAll(/^ +([@\w-]+)$/gm)) allowed.add(member);
  }
  const daemon = await it.start([requirePeer("strace"), "-fo", "trace", await executable()]);
  await it.order("RESTART");
  await daemon.logged(/Ready.*Ready/s);
  await it.order("DIE");
  await daemon.exited;
  const trace = await Deno.readTextFile(`${it.folder}/trace`);
  const used = new Set(trace.match(/(?<=^\d+ +)\w+(?=\()/gm));
  assert(used.has("execve"));
  assert.deepEqual([...used.difference(allowed)], []);
});

Deno.test("the unit starts after PostgreSQL, and never stops trying", async () => {
  const [unit, service] = (await conf("denircd.service")).split("[Service]");
  assert.match(unit, /^After=.* postgresql\.service/m);
  assert.match(unit, /^StartLimitIntervalSec=0$/m);
  assert.match(service, /^Restart=on-failure\nRestartSec=[1-9]$/m);
});
