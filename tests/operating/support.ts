import assert from "node:assert/strict";
import { freePort } from "../support/config_text.ts";

/** From the Argon2 reference implementation's test vectors: the hash of "password". */
export const REFERENCE_HASH =
  "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";

export const GATEWAY = "[Options]\nWebircPassword = sesame\n";

/** A connection that a gateway has named as coming from `address`. */
export async function from(server, address) {
  const client = await server.connect();
  await client.send(`WEBIRC sesame web host ${address}`);
  return client;
}

export async function userFrom(server, address, nick) {
  const client = await from(server, address);
  await client.register(nick);
  return client;
}

/** Tries to register, and expects the server to hang up with these words. */
export async function isTurnedAway(client, words, nick = "late") {
  await client.send(`NICK ${nick}`, `USER ${nick} 0 * :x`).catch(() => {});
  assert.match((await client.isClosed()).at(-1), words);
}

export function metricsSection(port = freePort()) {
  return { port, text: `[Metrics]\nPort = ${port}\n` };
}

/** Sends a raw request, and gives the whole answer. */
export async function http(port, request, hostname = "127.0.0.1") {
  const conn = await Deno.connect({ hostname, port });
  await conn.write(new TextEncoder().encode(`${request}\r\n\r\n`));
  return await new Response(conn.readable).text();
}

/** The samples of `/metrics`, by name and labels. */
export async function scrape(port) {
  const answer = await http(port, "GET /metrics HTTP/1.0");
  assert.match(answer, /^HTTP\/1.1 200 .*content-type: text\/plain; version=0.0.4/is);
  const lines = answer.split("\r\n\r\n")[1].split("\n").filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(" ")).map(([k, v]) => [k, Number(v)]));
}
