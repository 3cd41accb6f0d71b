import assert from "node:assert/strict";
import { VERSION } from "../../src/protocol/version.ts";
import { FROM_SOURCE, stage } from "./daemon_process.ts";

Deno.test("--version and --help exit 0, and a wrong call exits 2", async () => {
  await using it = await stage();
  assert.deepEqual(await it.run([...FROM_SOURCE, "-V"]), {
    code: 0,
    output: `denircd ${VERSION}\n`,
  });
  const help = await it.run([...FROM_SOURCE, "--help"]);
  assert.equal(help.code, 0);
  const manual = await Deno.readTextFile(new URL("../../docs/deploy.md", import.meta.url));
  for (const flag of help.output.match(/--[a-z-]+/g)) assert(manual.includes(`\`${flag}`), flag);
  assert.deepEqual(await it.run([...FROM_SOURCE, "-x"]), {
    code: 2,
    output: 'denircd: unknown argument "-x"\nTry "denircd --help".\n',
  });
});

Deno.test("--configtest fails on a warning only with --strict", async () => {
  await using it = await stage("[Global]\nNmae = x");
  const lenient = await it.run([...FROM_SOURCE, "-tf", it.configPath]);
  assert.equal(lenient.code, 0);
  assert.match(lenient.output, /^ {2}Name = irc\.test$/m);
  assert.equal((await it.run([...FROM_SOURCE, "--strict", "-tf", it.configPath])).code, 1);
});

Deno.test("a failed start exits 1 with one clear line", async (test) => {
  await using it = await stage();
  const failsWith = async (file, reason) => {
    const { code, output } = await it.run([...FROM_SOURCE, "-f", file]);
    assert.equal(code, 1);
    assert.match(output.trimEnd().split("\n").at(-1), reason);
    assert.doesNotMatch(output, /Ready|\.ts:\d/);
  };
  await test.step("no such file", () => failsWith("absent.conf", /error .*absent\.conf/));
  await test.step("a port in use", async () => {
    using _taken = Deno.listen({ hostname: "127.0.0.1", port: it.port });
    await failsWith(it.configPath, new RegExp(`error .*:${it.port}.*in use`));
  });
  for (const key of ["[Global]\nServerUID", "[Global]\nServerGID", "[Options]\nChrootDir"]) {
    await test.step(key.split("\n")[1], async () => {
      await it.configure(`${key} = no-such-name`);
      await failsWith(it.configPath, /error .*(no-such-name|not available)/);
    });
  }
});

Deno.test("the JSON log holds a user's text as data, and DIE exits 0", async () => {
  await using it = await stage();
  const daemon = await it.start([...FROM_SOURCE, "--log-format", "json"]);
  await (await it.user("eve")).does("OPER root wrong", 'QUIT :\x1b[2J"}').until("ERROR *");
  await it.order("DIE");
  assert.equal((await daemon.exited).code, 0);
  assert(!daemon.output.includes("\x1b"));
  const messages = daemon.output.trimEnd().split("\n").map((line) => JSON.parse(line).message);
  assert.equal(messages[0], `denircd ${VERSION} starting, PID ${daemon.pid}`);
  assert(messages.some((text) => text.includes('\x1b[2J"}')));
  assert(messages.some((text) => text.startsWith("Refused 127.0.0.1: bad operator password")));
});

Deno.test("a PidFile that can't be written is reported, and the daemon serves", async () => {
  await using it = await stage("[Global]\nPidFile = FOLDER/absent/pid");
  const daemon = await it.start();
  assert.match(daemon.output, /error Can't write the PidFile.*absent\/pid/);
  await it.user("amy");
});

Deno.test({
  name: "a stale NOTIFY_SOCKET is reported, and the daemon serves",
  ignore: Deno.build.os !== "linux",
  async fn() {
    await using it = await stage();
    const daemon = await it.start(FROM_SOURCE, { NOTIFY_SOCKET: `${it.folder}/gone` });
    assert.match(daemon.output, /warn NOTIFY_SOCKET is ignored.*gone/);
    await it.user("amy");
  },
});
