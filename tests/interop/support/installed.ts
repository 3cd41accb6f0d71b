import assert from "node:assert/strict";
import { TestClient } from "../../support/client.ts";
import { Peer } from "./peer.ts";

/** Runs a command, which must succeed, and gives its output. */
export async function succeed(
  [program, ...args]: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  await using peer = new Peer(program!, args, options);
  assert.ok((await peer.exited).success, `${program} ${args.join(" ")}\n${peer.output}`);
  return peer.output;
}

/** Has two users talk in a channel. */
export async function chat(port: number): Promise<void> {
  await using amy = new TestClient(await Deno.connect({ hostname: "127.0.0.1", port }));
  await using bob = new TestClient(await Deno.connect({ hostname: "127.0.0.1", port }));
  for (const [nick, client] of Object.entries({ amy, bob })) {
    await client.register(nick);
    await client.send("JOIN #installed");
    await client.until("366 *");
  }
  await amy.send("PRIVMSG #installed :it works", "QUIT");
  await bob.until(":amy!* PRIVMSG #installed :it works");
  await bob.send("QUIT");
  await Promise.all([amy.isClosed(), bob.isClosed()]);
}

/** Fetches the web client's page, and the script that it names. */
export async function loadWebClient(port: number): Promise<void> {
  const get = async (path: string) => (await fetch(`http://127.0.0.1:${port}/${path}`)).text();
  const [script] = (await get("")).match(/app\.\w+\.js/)!;
  assert.match(await get(script), /new WebSocket/);
}

/** Signals the process that the test started, which must be the daemon itself. */
export async function reloadAndStop(daemon: Peer, port: number): Promise<void> {
  await daemon.logged(new RegExp(`starting, PID ${daemon.pid}$`, "m"));
  daemon.signal("SIGHUP");
  await daemon.logged(/Configuration reloaded/);
  daemon.signal("SIGTERM");
  assert.equal((await daemon.exited).code, 0);
  await assert.rejects(
    Deno.connect({ hostname: "127.0.0.1", port }),
    Deno.errors.ConnectionRefused,
  );
}
