import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { PROJECT_ROOT } from "../../scripts/compile.ts";
import { chat, loadWebClient, reloadAndStop, succeed } from "./support/installed.ts";
import { freePort, requirePeer } from "./support/peer.ts";
import { privateRoot } from "./support/private_root.ts";

const CONFIG = "/etc/denircd/denircd.conf";
const UNIT = "/usr/lib/systemd/system/denircd.service";
const DROP_INS = "/etc/systemd/system/denircd.service.d";

// Some images tell dpkg to leave out documentation. Triggers would only index the man pages.
const DPKG = "dpkg --no-triggers --path-include='*'";
const AS_DENIRCD = "setpriv --reuid=denircd --regid=denircd --clear-groups";

/** Stands for a running systemd: it logs each call, and the service is active if /run/active is. */
const SYSTEMCTL = `#!/bin/sh
echo "$*" >>/run/calls
case "$*" in *is-active*) test -e /run/active ;; esac`;

/** The npm packages in an executable, from the listing of its embedded files. */
function embeddedPackages(executable) {
  const text = new TextDecoder("latin1").decode(executable);
  const folders = text.matchAll(/"n":"([^"]+)","e":\[\{"Dir":\{"n":"(\d+\.\d+\.\d+)"/g);
  return [...folders].map(([, name, version]) => `${name} ${version}`);
}

Deno.test("the Debian package", async (t) => {
  requirePeer("ngircd");
  await using root = await privateRoot();
  await succeed([Deno.execPath(), "task", "deb", "--output", root.path("/run/denircd.deb")], {
    cwd: PROJECT_ROOT,
    env: { DPKG_DEB_COMPRESSOR_TYPE: "none" },
  });
  await root.sh("mkdir -p /run/systemd/system; rm -f /usr/sbin/policy-rc.d");
  await Deno.writeTextFile(root.path("/usr/bin/systemctl"), SYSTEMCTL);

  const read = (path) => Deno.readTextFileSync(root.path(path));
  /** What the package has asked of systemd since the last look, apart from questions. */
  const orders = async () =>
    (await root.sh("touch /run/calls; cat /run/calls; rm /run/calls")).split("\n")
      .filter((call) => call !== "" && !/daemon-reload|is-active|is-enabled/.test(call));
  const ngircdAndServices = () =>
    root.sh("ls -lR --full-time /etc/ngircd /usr/sbin/ngircd /etc/systemd/system");
  const before = await ngircdAndServices();

  const [port, webPort] = [freePort(), freePort()];
  /** Starts the daemon as the unit would. */
  async function start() {
    const key = (name) => read(UNIT).match(new RegExp(`^${name}=(.*)`, "m"))[1];
    const user = `setpriv --reuid=${key("User")} --regid=${key("Group")} --clear-groups`;
    const script = `cd ${key("WorkingDirectory")} && exec ${user} ${key("ExecStart")}`;
    const daemon = root.spawn(["sh", "-c", script]);
    await daemon.logged(/Ready, with/);
    return daemon;
  }

  await t.step("installs beside ngIRCd, and enables, starts and stops nothing", async () => {
    assert.match(await root.sh(`${DPKG} --install /run/denircd.deb`), /ngIRCd is left as it is/);
    assert.deepEqual(await orders(), []);
    assert.equal(await ngircdAndServices(), before);
    assert.doesNotMatch(read(UNIT), /ngircd/i);
    assert.equal(await root.sh("dpkg --verify denircd; systemd-analyze verify " + UNIT), "");
    assert.equal(
      await root.sh("stat -c '%U:%G %a' /var/lib/denircd /etc/denircd"),
      "denircd:denircd 700\nroot:denircd 750\n",
    );
    const values = await root.sh(`${AS_DENIRCD} denircd --configtest --strict --config ${CONFIG}`);
    assert.match(values, /Listen = 127\.0\.0\.1$/m);
  });

  await t.step("has man pages without a warning", async () => {
    requirePeer("mandoc");
    for (const page of ["man8/denircd.8.gz", "man5/denircd.conf.5.gz"]) {
      assert.equal(await root.sh(`mandoc -T lint -W warning /usr/share/man/${page}`), "");
    }
  });

  await t.step("has the notices of the runtime, the client and each embedded library", () => {
    const [, runtime, server, client] = read("/usr/share/doc/denircd/THIRD-PARTY-NOTICES.txt")
      .split(/^=+\n.+\n=+$/m);
    assert.match(runtime, /Copyright .* the Deno authors/);
    assert.match(client, /^---- preact .*\n\n.*\n\nCopyright/m);
    const named = [...server.matchAll(/^---- (?:@.+?\/)?(\S+ \S+)/gm)].map(([, name]) => name);
    const embedded = embeddedPackages(Deno.readFileSync(root.path("/usr/bin/denircd")));
    assert.ok(embedded.length > 50);
    assert.deepEqual(embedded.filter((name) => !named.includes(name)), []);
    const names = (packages) => new Set(packages.map((it) => it.split(" ")[0]));
    assert.deepEqual(names(named), names(embedded));
  });

  await t.step("serves, as its own user", async () => {
    const ports = `[Global]\nPorts = ${port}\n[Web]\nPorts = ${webPort}\n`;
    await Deno.writeTextFile(root.path(CONFIG), ports, { append: true });
    // Root makes the database, which the service must be able to open.
    await root.sh(`echo a-long-password | denircd -f ${CONFIG} account add carol`);
    const daemon = await start();
    await chat(port);
    await loadWebClient(webPort);
    await reloadAndStop(daemon, port);
  });

  await t.step("keeps configuration and data through an upgrade, and stays off", async () => {
    const edited = read(CONFIG);
    await root.sh(`dpkg-deb --raw-extract /run/denircd.deb /run/next
      sed -i 's/^Version: .*/&.1/' /run/next/DEBIAN/control
      dpkg-deb -Znone --build /run/next /run/next.deb
      ${DPKG} --install /run/next.deb`);
    assert.deepEqual(await orders(), []);
    assert.equal(read(CONFIG), edited);
    assert.match(await root.sh(`${AS_DENIRCD} denircd -f ${CONFIG} account list`), /^carol\b/);
    const daemon = await start();
    await chat(port);
    await reloadAndStop(daemon, port);
  });

  await t.step("restarts a running service after an upgrade", async () => {
    await root.sh(`touch /run/active; ${DPKG} --install /run/next.deb`);
    assert.match((await orders()).join("\n"), /^[^\n]*try-restart denircd\.service$/);
  });

  await t.step("has a valid drop-in that takes ngIRCd's place", async () => {
    await root.sh(`mkdir ${DROP_INS}; ln -s /usr/share/denircd/replace-ngircd.conf ${DROP_INS}`);
    assert.equal(await root.sh("systemd-analyze verify denircd.service"), "");
    const unit = await root.sh(
      "SYSTEMD_LOG_LEVEL=debug systemd-analyze verify denircd.service 2>/dev/null",
    );
    assert.match(unit, /Command Line: \/usr\/bin\/denircd --config \/etc\/ngircd\/ngircd\.conf/);
    assert.match(unit, /Conflicts: ngircd\.service/);
    assert.match(unit, /User: irc$/m);
  });

  await t.step("stops at a removal, and loses only its configuration at a purge", async () => {
    await root.sh(`${DPKG} --remove denircd`);
    assert.match((await orders()).join("\n"), /^[^\n]*stop denircd\.service$/);
    assert.ok(existsSync(root.path(CONFIG)) && !existsSync(root.path("/usr/bin/denircd")));
    assert.match(await root.sh(`${DPKG} --purge denircd`), /data is kept in \/var\/lib\/denircd/);
    assert.ok(!existsSync(root.path("/etc/denircd")));
    assert.equal(await root.sh("stat -c %U /var/lib/denircd/denircd.db"), "denircd\n");
    assert.equal(await root.sh(`ls ${DROP_INS}`), "");
  });
});
