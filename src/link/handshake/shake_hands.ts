import type { Config, ServerConfig } from "../../config/config.ts";
import { compress } from "../../net/compress.ts";
import type { Connection } from "../../net/lines/connection.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import { endOfMotd } from "../../protocol/numerics/replies.ts";
import { parseMessage } from "../../protocol/parse_message.ts";
import type { ServerGreeting } from "../../protocol/server_greeting.ts";
import { SOFTWARE, VERSION } from "../../protocol/version.ts";
import { type Dialect, dialectOf, FLAGS, TOKENS } from "../dialect.ts";
import { writeLine } from "../link.ts";
import { LinkError } from "../link_error.ts";
import type { LinkHost } from "../link_host.ts";

/** How much of a link is read at once. */
export const READ_BYTES = 16 * 1024;

/** What a finished handshake has settled. */
export interface Agreement {
  readonly connection: Connection;
  readonly block: ServerConfig;
  readonly dialect: Dialect;
  readonly name: ByteString;
  readonly info: ByteString;
  /** The number by which the peer names itself in NICK. */
  readonly token: ByteString;
}

/** Sends PASS, CAPAB and SERVER: first, or in answer to the peer's. */
export function greet(
  { global, options }: Config,
  connection: Connection,
  { peerPassword }: ServerConfig,
  answering?: ServerGreeting,
): void {
  const source = answering && global.name;
  const flags = Object.values(FLAGS).join("") + (options.operCanUseMode ? "o" : "");
  const pass = [peerPassword, "0210-IRC+", `${SOFTWARE}|${VERSION}:${flags}`, "PZ"];
  writeLine(connection, { source, command: "PASS", params: pass, bare: true });
  if (!answering || answering.capab) {
    writeLine(connection, { command: "CAPAB", params: [Object.values(TOKENS).join(" ")] });
  }
  writeLine(connection, { source, command: "SERVER", params: [global.name, "1", global.info] });
}

/** Waits for the answer of a server that was dialled. */
export async function readGreeting(connection: Connection): Promise<ServerGreeting> {
  let pass: ServerGreeting["pass"] = [];
  let capab: ServerGreeting["capab"];
  for (;;) {
    const { command, params } = await read(connection);
    if (command === "PASS") pass = params;
    else if (command === "CAPAB") capab = params;
    else if (command === "SERVER") return { pass, capab, server: params };
  }
}

/** All that follows the two greetings: compression, and the comparison of settings. */
export async function shakeHands(
  host: LinkHost,
  connection: Connection,
  block: ServerConfig,
  { pass, capab, server }: ServerGreeting,
): Promise<Agreement> {
  const dialect = dialectOf(pass, capab);
  const name = server[0]!;
  if (dialect.zlib) await startCompression(connection);
  else connection.reader.resize(READ_BYTES);
  if (dialect.handshake) await compareSettings(host, connection, name);
  const token = server.length === 4 ? server[2]! : "1";
  return { connection, block, dialect, name, info: server.at(-1)!, token };
}

async function startCompression({ queue, reader }: Connection): Promise<void> {
  // The greeting must leave as it is.
  await queue.drained();
  reader.switchStream((readAhead) => queue.stream = compress(queue.stream, readAhead), READ_BYTES);
}

/** The enhanced handshake of IRC+. */
async function compareSettings(
  host: LinkHost,
  connection: Connection,
  peer: ByteString,
): Promise<void> {
  const { global, limits: { maxNickLength } } = host.config;
  for (const numeric of [...host.isupport(), endOfMotd()]) {
    writeLine(connection, addressed(global.name, peer, numeric));
  }
  for (;;) {
    const { command, params } = await read(connection);
    if (command === "376") return;
    if (command === "PING") {
      writeLine(connection, {
        source: global.name,
        command: "PONG",
        params: [peer, params[0] ?? ""],
      });
    }
    const theirs = command === "005" && params.find((token) => token.startsWith("NICKLEN="));
    if (theirs && theirs !== `NICKLEN=${maxNickLength}`) {
      throw new LinkError(`Incompatible nickname length: ${theirs} there, ${maxNickLength} here`);
    }
  }
}

async function read({ reader }: Connection): Promise<Message> {
  for (;;) {
    const line = reader.shift();
    if (line === undefined && (await reader.next()).done) throw new LinkError("Connection closed");
    const message = line && parseMessage(line);
    if (!message) continue;
    const command = upperCase(message.command);
    if (command === "ERROR") throw new LinkError(`Got ERROR: ${message.params[0] ?? ""}`);
    return { ...message, command };
  }
}
