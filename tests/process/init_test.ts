import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { readdirSync } from "node:fs";
import { testConfig } from "../../src/cli/test_config.ts";
import { loadConfig } from "../../src/config/load_config.ts";
import { runDenircd } from "../accounts/support.ts";
import { tempFolder } from "../interop/support/peer.ts";
import { FROM_SOURCE } from "./daemon_process.ts";

const FLAGS = ["--name", "chat.test", "--admin", "Alice"];
const init = (folder, flags = [], input = "sesame\n") =>
  runDenircd(["init", folder, ...FLAGS, ...flags], input);

/** The runtime's cache, which would otherwise move with HOME. */
async function denoDir() {
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).output();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}

async function checked(folder) {
  const { status, text } = await testConfig(`${folder}/ngircd.conf`, true);
  assert.equal(status, 0, text);
  return (await loadConfig(`${folder}/ngircd.conf`)).config;
}

Deno.test("init writes a strict configuration, a certificate and an account, once", async () => {
  await using temp = await tempFolder();
  const folder = `${temp.path}/new/Café's chat`;
  const output = await init(folder, ["--listen", "127.0.0.1"]);
  assert.match(output, /^0 .*Browsers will warn.*--config '.*'\n.*https:\/\/127.0.0.1:8443\/$/s);
  const { global, ssl, path } = await checked(folder);
  assert.deepEqual([global.listen, global.ports], [["127.0.0.1"], []]);
  const certificate = new X509Certificate(await Deno.readTextFile(ssl.certFile));
  assert(certificate.checkHost("chat.test") && certificate.checkIP("127.0.0.1"));
  assert.match(await runDenircd(["-f", path, "account", "list"]), /^0 Alice\t/);
  for (const name of readdirSync(folder)) {
    assert.equal(Deno.statSync(`${folder}/${name}`).mode & 0o077, 0, name);
  }

  const text = await Deno.readTextFile(path);
  assert.doesNotMatch(text, /sesame/);
  assert.match(await init(folder), /^1 .*ngircd.conf exists already/);
  assert.equal(await Deno.readTextFile(path), text);
  await Deno.remove(path);
  assert.match(await init(folder), /^1 .*denircd.db exists already/);
});

Deno.test("without a folder it writes to the last place where the daemon looks", async () => {
  await using home = await tempFolder();
  const module = import.meta.resolve("../../src/config/find_config.ts");
  const env = ["env", `HOME=${home.path}`, `DENO_DIR=${await denoDir()}`];
  const lastFolder = () =>
    runDenircd([`console.log((await import("${module}")).usualFolders().at(-1))`], "", [
      ...env,
      Deno.execPath(),
      "eval",
    ]);
  assert.equal(await lastFolder(), "0 /usr/local/etc");
  await runDenircd(["init", ...FLAGS], "sesame", [...env, ...FROM_SOURCE]);
  await checked(`${home.path}/.denircd`);
  assert.equal(await lastFolder(), `0 ${home.path}/.denircd`);
});

// The daemon is not started on this file: it names the real authority.
Deno.test("with --acme it names the terms and makes no certificate", async () => {
  await using temp = await tempFolder();
  const output = await init(temp.path, ["--acme", "alice@chat.test"]);
  assert.match(output, /^0 .*accepted the terms.*https:\/\/chat.test\/$/s);
  const { acme, web } = await checked(temp.path);
  assert.deepEqual([acme.email, web.ports, web.sslPorts], ["alice@chat.test", [80], [443]]);
  assert.deepEqual(readdirSync(temp.path).sort(), ["denircd.db", "ngircd.conf"]);
});

Deno.test("a wrong answer is named, and nothing is written", async () => {
  await using temp = await tempFolder();
  const folder = `${temp.path}/chat`;
  for (
    const [flags, refusal, input] of [
      [["--name", "a.test\n[Options]"], /^2 .*--name must be a host name/],
      [["--admin", "NickServ"], /^2 .*--admin must not be/],
      [["--listen", "localhost"], /^2 .*--listen must be an IP address/],
      [["--name", "192.0.2.1", "--acme", "a@chat.test"], /^2 .*--acme must be left out/],
      [[], /^1 .*password on standard input/, ""],
    ]
  ) assert.match(await init(folder, flags, input), refusal);
  assert.match(await runDenircd(["init", folder]), /^2 .*init needs --name/);
  assert.deepEqual(readdirSync(temp.path), []);
});
