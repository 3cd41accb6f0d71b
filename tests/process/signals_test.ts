import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { freePort } from "../support/config_text.ts";
import { stage } from "./daemon_process.ts";

const test = (name, fn) => Deno.test({ name, fn, ignore: Deno.build.os === "windows" });
const PID_FILE = "[Global]\nPidFile = FOLDER/pid";

for (const signal of ["SIGTERM", "SIGINT"]) {
  test(`${signal} says goodbye, removes the PidFile and exits 0`, async () => {
    await using it = await stage(PID_FILE);
    const daemon = await it.start();
    assert.equal(await Deno.readTextFile(`${it.folder}/pid`), `${daemon.pid}\n`);
    const amy = await it.user("amy");
    daemon.signal(signal);
    assert.match((await amy.isClosed()).at(-1), /^ERROR .*Server going down/);
    await amy.close();
    assert.equal((await daemon.exited).code, 0);
    assert(!existsSync(`${it.folder}/pid`));
  });
}

test("SIGHUP reloads and drops nobody, and one that fails changes nothing", async () => {
  await using it = await stage();
  const daemon = await it.start();
  const amy = await it.user("amy");
  await it.configure("[Global]\nMotdPhrase = Renewed\nPidFile = FOLDER/pid");
  daemon.signal("SIGHUP");
  await daemon.logged(/Configuration reloaded/);
  await daemon.logged(/warn .*"PidFile" takes effect at the next start/);
  await Deno.remove(it.configPath);
  daemon.signal("SIGHUP");
  await daemon.logged(/error Reload failed.*ngircd\.conf/);
  await amy.does("MOTD").gets("375 *", "372 amy :- Renewed");
});

test("SIGUSR1 opens no debugger, and SIGUSR2 logs the state", async () => {
  await using it = await stage();
  const daemon = await it.start();
  const amy = await it.user("amy");
  daemon.signal("SIGUSR1");
  daemon.signal("SIGUSR2");
  await daemon.logged(/State: connections 1,/);
  await amy.getsNothing();
  assert.doesNotMatch(daemon.output, /Debugger/);
});

test("RESTART starts anew under the same PID", async () => {
  await using it = await stage(PID_FILE);
  const daemon = await it.start();
  await it.configure(`${PID_FILE}\nName = new.test`);
  assert.match((await it.order("RESTART")).at(-1), /restarting/);
  await daemon.logged(new RegExp(`(PID ${daemon.pid}\n.*Ready.*){2}`, "s"));
  assert.equal(await Deno.readTextFile(`${it.folder}/pid`), `${daemon.pid}\n`);
  await (await it.user("amy")).does("PING x").gets(":new.test PONG *");
  daemon.signal("SIGTERM");
  assert.equal((await daemon.exited).code, 0);
});

test("RESTART with a broken file goes on with the previous configuration", async () => {
  await using it = await stage();
  const daemon = await it.start();
  await Deno.remove(it.configPath);
  await it.order("RESTART");
  await daemon.logged(/previous configuration.*Ready/s);
  await (await it.user("amy")).does("PING x").gets(":irc.test PONG *");
});

test("RESTART is refused until a newly configured Database can be opened", async () => {
  await using it = await stage("[Storage]\nDatabase = FOLDER/old.db");
  const daemon = await it.start();
  const operator = await it.user("op");
  await operator.does("OPER root secret");
  await Deno.writeTextFile(`${it.folder}/text`, "This is no database. ".repeat(50));
  const unusable = ["FOLDER/text", "FOLDER/text/new.db", `postgres://u@127.0.0.1:${freePort()}/x`];
  for (const database of unusable) {
    await it.configure(`[Storage]\nDatabase = ${database}`);
    await operator.does("RESTART").gets("NOTICE op :RESTART refused: Can't use the database *");
  }
  await it.configure("[Storage]\nDatabase = FOLDER/./old.db");
  await it.order("RESTART");
  await daemon.logged(/(Ready.*){2}/s);
  await it.configure("[Storage]\nDatabase = FOLDER/new.db");
  await it.order("RESTART");
  await daemon.logged(/Using the database \S*new.db.*Ready/s);
});
