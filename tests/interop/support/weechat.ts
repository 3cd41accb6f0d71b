import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { Peer, requirePeer } from "./peer.ts";

/** WeeChat 4 renamed its "ssl" options to "tls". */
async function tlsOptionName(program) {
  const { stdout } = await new Deno.Command(program, { args: ["--version"] }).output();
  return parseInt(new TextDecoder().decode(stdout)) >= 4 ? "tls" : "ssl";
}

/** WeeChat as `wee`, which greets `friend` and joins `#c`. With a fingerprint it uses TLS. */
export function startWeechat(folder, port, fingerprint) {
  return runWeechat(folder, port, fingerprint, ["autojoin #c", 'command "/msg friend grüß dich"']);
}

/** WeeChat as `wee`, with these options for its server, each as a name and a value. */
export async function runWeechat(folder, port, fingerprint, options) {
  const program = requirePeer("weechat-headless");
  const tls = await tlsOptionName(program);
  const security = fingerprint ? `-${tls} -${tls}_fingerprint=${fingerprint}` : `-no${tls}`;
  const commands = [
    "/set logger.file.flush_delay 0",
    "/set irc.server_default.anti_flood_prio_high 0",
    `/server add test 127.0.0.1/${port} ${security} -nicks=wee -username=wee `,
    ...options.map((option) => `/set irc.server.test.${option}`),
    "/connect test",
  ];
  const args = ["--dir", folder, "--plugins", "irc,logger", "--run-command", commands.join(";")];
  return new Peer(program, args, { env: { LC_ALL: "C.UTF-8" } });
}

/** Waits until WeeChat has shown a text, by its log of that buffer, and gives the match. */
export async function shows(folder, pattern, buffer = "test.#c") {
  let log = "";
  for (const deadline = Date.now() + 30_000; !pattern.test(log); await delay(50)) {
    assert(Date.now() < deadline, `WeeChat never showed ${pattern}:\n${log}`);
    log = await Deno.readTextFile(`${folder}/logs/irc.${buffer}.weechatlog`).catch(() => "");
  }
  return log.match(pattern);
}
