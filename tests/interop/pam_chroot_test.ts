import assert from "node:assert/strict";
import { FROM_SOURCE, stage } from "../process/daemon_process.ts";
import { TestClient } from "../support/client.ts";
import { until } from "../support/waiting.ts";
import { executable } from "./support/executable.ts";

assert.equal(Deno.uid(), 0, "these tests need root");

const MODULES = "/lib/x86_64-linux-gnu/security";
const SETTINGS = `[Global]\nServerUID = irc\n[Limits]\nMaxConnectionsIP = 0\nPongTimeout = 600
[Options]\nChrootDir = FOLDER/jail\nPAM = yes`;

async function logIn(it, nick) {
  const conn = await Deno.connect({ hostname: "127.0.0.1", port: it.port });
  const client = it.owned.use(new TestClient(conn));
  await client.send("PASS secret", `NICK ${nick}`, `USER ${nick} 0 * :Real`);
  return client;
}

/** Counts the daemon's threads that wait for the other end of a named pipe. */
function hungThreads(pid) {
  return [...Deno.readDirSync(`/proc/${pid}/task`)].filter(({ name }) =>
    /wait_for_partner|fifo_open/.test(Deno.readTextFileSync(`/proc/${pid}/task/${name}/wchan`))
  ).length;
}

// From source no second worker can be loaded in a chroot, and the 33rd call is told to try again.
for (const [how, last] of [["executable", "001 *"], ["source", "ERROR :*try again later*"]]) {
  Deno.test(`in a chroot, PAM calls that hang stop neither the daemon nor its exit: ${how}`, async () => {
    await using it = await stage(SETTINGS);
    const jail = `${it.folder}/jail`;
    await Deno.mkdir(`${jail}/etc/pam.d`, { recursive: true });
    for (const name of ["pam_echo.so", "pam_permit.so"]) {
      await Deno.copyFile(`${MODULES}/${name}`, `${jail}/${name}`);
    }
    const setRules = (first = "") =>
      Deno.writeTextFile(`${jail}/etc/pam.d/ngircd`, `${first}\nauth required /pam_permit.so\n`);
    await it.run(["mkfifo", `${jail}/pipe`]);
    await setRules();
    const daemon = await it.start(how === "source" ? FROM_SOURCE : [await executable()]);
    await (await logIn(it, "first")).gets("001 *!first@*");

    await setRules("auth optional /pam_echo.so file=/pipe");
    for (let n = 0; n < 32; n++) await logIn(it, `hung${n}`);
    await until(() => hungThreads(daemon.pid) === 32);
    await setRules();
    await (await logIn(it, "last")).gets(last);
    daemon.signal("SIGTERM");
    assert.equal((await daemon.exited).code, 0);
  });
}
