import assert from "node:assert/strict";
import { dirname } from "node:path";
import { stage } from "../process/daemon_process.ts";
import { executable } from "./support/executable.ts";
import { requirePeer } from "./support/peer.ts";

/** Makes the stage's folder a root with only the executable, its libraries and /proc. */
async function bareRoot(extra = "") {
  assert.equal(Deno.uid(), 0, "this test needs root");
  const it = await stage(extra);
  const { output } = await it.run(["ldd", await executable()]);
  for (const library of output.match(/\/\S+/g)) {
    await Deno.mkdir(it.folder + dirname(library), { recursive: true });
    await Deno.copyFile(library, it.folder + library);
  }
  await Deno.copyFile(await executable(), `${it.folder}/denircd`);
  await Deno.mkdir(`${it.folder}/proc`);
  const script = 'mount -t proc proc proc && exec "$@"';
  const chroot = [
    requirePeer("unshare"),
    "--mount",
    "sh",
    "-c",
    script,
    "sh",
    requirePeer("chroot"),
  ];
  return { ...it, chroot };
}

/** Adds what a detached daemon needs: /dev/null, a syslog of the test's own, and /run. */
async function addDevices(it) {
  await Deno.mkdir(`${it.folder}/dev`);
  await Deno.writeTextFile(`${it.folder}/dev/null`, "");
  await Deno.mkdir(`${it.folder}/run`);
  await Deno.chmod(`${it.folder}/run`, 0o777);
  return await it.datagrams(`${it.folder}/dev/log`);
}

/** The PID of a detached daemon, which is killed with the stage. */
async function adoptDetached(it) {
  const pid = Number(await Deno.readTextFile(`${it.folder}/run/pid`));
  it.owned.defer(() => Deno.kill(pid, "SIGKILL"));
  return pid;
}

const PID_FILE = "[Global]\nPidFile = /run/pid";

Deno.test("the executable serves, reloads and restarts unprivileged in a bare root", async () => {
  await using it = await bareRoot();
  const daemon = await it.start([...it.chroot, "--userspec=65532:65532", ".", "/denircd"]);
  const amy = await it.user("amy");
  await amy.does("HELP JOIN").gets("NOTICE amy :*JOIN*");
  daemon.signal("SIGHUP");
  await daemon.logged(/Configuration reloaded/);
  await it.order("RESTART");
  await daemon.logged(/Ready.*starting.*Ready/s);
  daemon.signal("SIGTERM");
  assert.equal((await daemon.exited).code, 0);
  assert.doesNotMatch(daemon.output, / (warn|error) /);
});

Deno.test("PAM that is wanted and can't be loaded stops the start", async () => {
  await using it = await bareRoot("[Options]\nPAM = yes");
  const { code, output } = await it.run([...it.chroot, ".", "/denircd", "-f", "ngircd.conf"]);
  assert.equal(code, 1);
  assert.match(output, /error Can't load PAM/);
});

Deno.test("--daemon detaches once it serves, and logs to the SyslogFacility", async () => {
  await using it = await bareRoot(`${PID_FILE}\n[Options]\nSyslogFacility = daemon`);
  const syslog = await addDevices(it);
  const command = [...it.chroot, ".", "/denircd", "--daemon", "-f", "ngircd.conf"];
  const launch = await it.run(command);
  const pid = await adoptDetached(it);
  assert.equal(launch.code, 0);
  assert.match(launch.output, /^\S+ warn Running as root[^\n]*\n$/);
  const [, , , , , session] = (await Deno.readTextFile(`/proc/${pid}/stat`)).split(" ");
  assert.equal(Number(session), pid);

  await (await it.user("eve")).send("QUIT :%s%n");
  await syslog.logged(new RegExp(`<30>.* denircd\\[${pid}\\]: eve.* left: .*%s%n`));

  const second = await it.run(command);
  assert.equal(second.code, 1);
  assert.match(second.output, /error .*in use/);

  await it.configure(`${PID_FILE}\n[Options]\nSyslogFacility = local0`);
  Deno.kill(pid, "SIGHUP");
  await syslog.logged(/<133>.*Configuration reloaded/);
  await it.order("RESTART");
  await syslog.logged(new RegExp(`<134>.*\\[${pid}\\]: Ready`));
  await it.user("amy");
});

for (const [kind, make] of [["symlink", Deno.symlink], ["copy", Deno.link]]) {
  Deno.test(`a ${kind} named ngircd detaches, and root becomes nobody`, async () => {
    await using it = await bareRoot(PID_FILE);
    const syslog = await addDevices(it);
    await make(kind === "copy" ? `${it.folder}/denircd` : "denircd", `${it.folder}/ngircd`);
    const launch = await it.run([...it.chroot, ".", "/ngircd", "-f", "ngircd.conf"]);
    const pid = await adoptDetached(it);
    assert.deepEqual(launch, { code: 0, output: "" });
    assert.match(await Deno.readTextFile(`/proc/${pid}/status`), /Uid:(\s+65534){4}/);
    await it.order("RESTART");
    await syslog.logged(new RegExp(`(ngircd\\[${pid}\\]: Ready.*){2}`, "s"));
  });
}

Deno.test("ngircd -n --syslog stays in the foreground, and logs to both", async () => {
  await using it = await bareRoot();
  const syslog = await addDevices(it);
  await Deno.symlink("denircd", `${it.folder}/ngircd`);
  const daemon = await it.start([...it.chroot, ".", "/ngircd", "--syslog"]);
  await syslog.logged(new RegExp(`<174>.* ngircd\\[${daemon.pid}\\]: Ready`));
});
