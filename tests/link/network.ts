import assert from "node:assert/strict";
import { dialling, linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

export const named = (name, extra = "") => `[Global]\nName = ${name}\n${extra}\n`;

/** Waits until a server that a client's server knows has answered, and gives what came before. */
export async function reach(client, server) {
  const lines = [];
  await eventually(async () => {
    await client.send(`TIME ${server}`);
    do lines.push(await client.next()); while (!/ (391|402) /.test(lines.at(-1)));
    assert.match(lines.pop(), / 391 /);
  });
  return lines;
}

/** Servers `a.test`, `b.test` and so on, each linked to the next. `extra` goes to them all. */
export async function startChain(length, extra = "") {
  await using stack = new AsyncDisposableStack();
  const names = [..."abcdef".slice(0, length)].map((letter) => `${letter}.test`);
  const servers = [];
  for (const [index, name] of names.entries()) {
    const previous = index ? serverBlock(names[index - 1], dialling(servers.at(-1).port)) : "";
    const next = names[index + 1] ? serverBlock(names[index + 1]) : "";
    servers.push(stack.use(await startServer(named(name, previous + next + extra))));
  }
  await eventually(() => servers.forEach((it) => assert.equal(serverCount(it), length)));
  const owned = stack.move();
  return Object.assign(servers, { [Symbol.asyncDispose]: () => owned.disposeAsync() });
}

export const serverCount = (server) => server.daemon.live.network().servers.size;

/** A server that accepts `one.test`, `two.test` and `three.test`; `link` plays one of them. */
export async function startHub(extra = "", options = {}) {
  const blocks = ["one", "two", "three"].map((name) => serverBlock(`${name}.test`)).join("");
  const server = await startServer(blocks + extra, options);
  const peers = [];
  const stop = server.stop.bind(server);
  return Object.assign(server, {
    async link(name, options) {
      peers.push(await linkPeer(server.port, name, options));
      for (const peer of peers.slice(0, -1)) await peer.drain().catch(() => {});
      return peers.at(-1);
    },
    stop: () => Promise.all([stop(), ...peers.map((peer) => peer.close())]),
  });
}

export function assertLogged(server, pattern) {
  return eventually(() => assert.match(server.logged.join("\n"), pattern));
}
