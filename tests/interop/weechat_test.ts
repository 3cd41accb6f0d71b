import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { fromText } from "../../src/protocol/bytes.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { startDenircd } from "./support/daemons.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";

/** WeeChat 4 renamed its "ssl" options to "tls". */
async function tlsOptionName(program) {
  const { stdout } = await new Deno.Command(program, { args: ["--version"] }).output();
  return parseInt(new TextDecoder().decode(stdout)) >= 4 ? "tls" : "ssl";
}

async function startWeechat(folder, port, fingerprint) {
  const program = requirePeer("weechat-headless");
  const tls = await tlsOptionName(program);
  const security = fingerprint ? `-${tls} -${tls}_fingerprint=${fingerprint}` : `-no${tls}`;
  const commands = [
    "/set logger.file.flush_delay 0",
    "/set irc.server_default.anti_flood_prio_high 0",
    `/server add test 127.0.0.1/${port} ${security} -nicks=wee -username=wee -autojoin=#c`,
    '/set irc.server.test.command "/msg friend grüß dich"',
    "/connect test",
  ];
  const args = ["--dir", folder, "--plugins", "irc,logger", "--run-command", commands.join(";")];
  return new Peer(program, args, { env: { LC_ALL: "C.UTF-8" } });
}

/** Waits until WeeChat has shown a text in the channel, by its log of that buffer. */
async function shows(folder, pattern) {
  let log = "";
  for (const deadline = Date.now() + 30_000; !pattern.test(log); await delay(50)) {
    assert(Date.now() < deadline, `WeeChat never showed ${pattern}:\n${log}`);
    log = await Deno.readTextFile(`${folder}/logs/irc.test.#c.weechatlog`).catch(() => "");
  }
}

for (const secure of [false, true]) {
  Deno.test(`WeeChat chats through the executable, ${secure ? "over TLS" : "in plain"}`, async () => {
    const { cert, key } = await makeCertificate();
    await using daemon = await startDenircd(
      ({ folder, tlsPort }) =>
        `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\nPorts = ${tlsPort}`,
      { "cert.pem": cert, "key.pem": key },
    );
    await using friend = new TestClient(
      await Deno.connect({ hostname: "127.0.0.1", port: daemon.port }),
    );
    await friend.register("friend");
    await friend.does("JOIN #c", "TOPIC #c :Today's topic");

    await using home = await tempFolder();
    const fingerprint = new X509Certificate(cert).fingerprint256.replaceAll(":", "");
    await using weechat = await (secure
      ? startWeechat(home.path, daemon.tlsPort, fingerprint)
      : startWeechat(home.path, daemon.port));
    await friend.gets(fromText(":wee!~wee@127.0.0.1 PRIVMSG friend :grüß dich"));
    await friend.gets(":wee!* JOIN :#c");
    const whois = (await friend.does("WHOIS wee")).join("\n");
    assert.equal(whois.includes(" 275 friend wee "), secure, whois);

    await friend.does("MODE #c +v wee", fromText("PRIVMSG #c :ça va? ✓"));
    await shows(home.path, /Today's topic[^]*\+v wee[^]*@friend\tça va\? ✓/);
    await friend.does("PRIVMSG wee :\x01PING 42\x01").until(
      ":wee!* NOTICE friend :\x01PING 42\x01",
    );

    weechat.signal("SIGTERM");
    await friend.gets(":wee!* QUIT :*");
  });
}
