/** The installs that run denircd from its source: npm's and Deno's. */
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { dirname } from "node:path";
import { PROJECT_ROOT, V8_FLAGS } from "../../scripts/compile.ts";
import { stage } from "../process/daemon_process.ts";
import { chat, loadWebClient, reloadAndStop, succeed } from "./support/installed.ts";
import { freePort, requirePeer } from "./support/peer.ts";

const NOBODY = 65534;
const AS_NOBODY = ["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups"];
const OFFLINE = ["unshare", "--net"];

/** A stage with a web port, a database, and a git repository of the working tree in source/. */
async function stageWithSource() {
  assert.equal(Deno.uid(), 0, "this test needs root");
  const webPort = freePort();
  const settings = `[Web]\nPorts = ${webPort}\n[Storage]\nDatabase = FOLDER/open/denircd.db`;
  const it = await stage(settings);
  const [source, open] = [`${it.folder}/source`, `${it.folder}/open`];
  await Deno.mkdir(open);
  await Deno.chmod(open, 0o777);

  const list = [requirePeer("git"), "ls-files", "--cached", "--others", "--exclude-standard"];
  for (const name of (await succeed(list, { cwd: PROJECT_ROOT })).trim().split("\n")) {
    const path = `${PROJECT_ROOT}/${name}`;
    if (existsSync(path)) cpSync(path, `${source}/${name}`);
  }
  const commit = "git -c user.name=Test -c user.email=test@example.org commit -qm Source";
  await succeed(["sh", "-c", `git init -q && git add . && ${commit}`], { cwd: source });
  return { ...it, webPort, settings, source, open };
}

/** Uses a daemon that has just started, before and after a RESTART, and stops it. */
async function use(it, daemon) {
  await chat(it.port);
  await loadWebClient(it.webPort);
  await it.order("RESTART");
  await daemon.logged(/Ready.*Ready/s);
  await chat(it.port);
  await loadWebClient(it.webPort);
  const commandLine = await Deno.readTextFile(`/proc/${daemon.pid}/cmdline`);
  assert.ok(commandLine.includes(`--v8-flags=${V8_FLAGS.join(",")}\0`), commandLine);
  await reloadAndStop(daemon, it.port);
}

/** Starts a daemon that has no network but a loopback of its own, and waits until it serves. */
async function startOffline(it, command, env) {
  const script = `${requirePeer("ip")} link set lo up && exec "$@"`;
  await using daemon = await start(it, [...OFFLINE, "sh", "-c", script, "sh", ...command], env);
  return daemon.output;
}

/** The first start fetches the libraries, which may take longer than a start is given. */
async function start(it, command, env) {
  const daemon = it.spawn([...command, "--config", it.configPath], env);
  await daemon.logged(/Ready, with/, 180_000);
  return daemon;
}

Deno.test("npm installs a denircd", async (t) => {
  await using it = await stageWithSource();
  const npm = (...args) =>
    succeed([requirePeer("npm"), "--silent", `--cache=${it.folder}/npm-cache`, ...args], {
      cwd: it.folder,
    });
  async function install(name, ...args) {
    await npm("install", "--global", `--prefix=${it.folder}/${name}`, ...args);
    return `${it.folder}/${name}/bin/denircd`;
  }
  const tarball = `${it.folder}/${(await npm("pack", it.source)).trim()}`;
  const fromTarball = await install("from tarball", "--ignore-scripts", tarball);
  const fromGit = await install("from-git", `git+file://${it.source}`);
  await Deno.remove(it.source, { recursive: true });
  const noCache = ["env", "-u", "DENO_DIR", "-u", "XDG_CACHE_HOME", "-u", "STATE_DIRECTORY"];
  const homeless = [...AS_NOBODY, ...noCache, "HOME=/nonexistent"];

  await t.step("from a tarball, for a user who has no home and can't write to it", async () => {
    await use(it, await start(it, [...homeless, fromTarball], { TMPDIR: it.open }));
    assert.equal(Deno.statSync(`${it.open}/denircd-cache-${NOBODY}`).mode & 0o777, 0o700);
  });

  const home = { HOME: `${it.folder}/home` };
  await Deno.mkdir(home.HOME, { mode: 0o700 });

  await t.step(
    "whose first run says that it needs the registry, and no later one does",
    async () => {
      const { code, output } = await it.run([...OFFLINE, ...noCache, fromGit, "-V"], home);
      assert.equal(code, 1);
      assert.match(output, /^denircd: can't fetch its libraries.* npm registry/m);
      assert.match(await succeed([...noCache, fromGit, "-V"], { env: home }), /fetching/);
      await it.configure(`${it.settings}\n[Global]\nServerUID = nobody`);
      assert.doesNotMatch(await startOffline(it, [...noCache, fromGit], home), /fetching|Download/);
    },
  );

  await t.step("from a git URL, for root, who becomes another user", async () => {
    await use(it, await start(it, [...noCache, fromGit], home));
    // This password needs a library, in a cache that only root can read.
    const add = `echo a-löng-password | "$0" --config "$1" account add amy`;
    await succeed([...noCache, "sh", "-c", add, fromGit, it.configPath], { env: home });
  });

  // No daemon is started on this file: it names the real authority.
  await t.step("whose init names the start command, and gives Deno no rights", async () => {
    const flags = "--name irc.test --admin amy --listen ::1 --acme amy@irc.test";
    const init = `echo a-long-password | "$0" init "$1" ${flags}`;
    const folder = `${it.open}/new`;
    const output = await succeed([...homeless, "sh", "-c", init, fromGit, folder], {
      env: { TMPDIR: it.open },
    });
    assert.ok(output.includes(`    ${fromGit} --config ${folder}/ngircd.conf\n`), output);
    assert.match(output, /Only root may bind/);
    assert.doesNotMatch(output, /setcap/);
  });

  await t.step("that refuses a cache which another user has made", async () => {
    await Deno.mkdir(`${it.folder}/denircd-cache-${NOBODY}`);
    const { code, output } = await it.run([...homeless, fromGit, "-V"], { TMPDIR: it.folder });
    assert.equal(code, 1);
    assert.match(output, /^denircd: can't keep Deno's cache .* Set DENO_DIR/);
  });

  await t.step("that says so where npm has left Deno out", async () => {
    const dependencies = `${it.folder}/from-git/lib/node_modules/denircd/node_modules`;
    await Deno.remove(dependencies, { recursive: true });
    const { code, output } = await it.run([fromGit, "-V"]);
    assert.equal(code, 1);
    assert.match(output, /^denircd: npm has installed no Deno/);
  });
});

Deno.test("`deno task install` installs a denircd", async () => {
  await using it = await stageWithSource();
  const env = {
    DENO_DIR: `${it.folder}/cache`,
    DENO_INSTALL_ROOT: `${it.folder}/installed`,
    PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`,
  };
  await succeed([Deno.execPath(), "task", "install"], { cwd: it.source, env });
  const command = [`${it.folder}/installed/bin/denircd`];
  await startOffline(it, command, env);
  await use(it, await start(it, command, env));
  assert.equal(await succeed(["git", "status", "--porcelain"], { cwd: it.source }), "");
});
