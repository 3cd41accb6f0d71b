import type { ByteString } from "../protocol/bytes.ts";
import { LIMITS } from "../protocol/limits.ts";

export const TIMEOUT_MS = 3000;
/** RFC 1413 lets a client give up after this many bytes without a line end. */
export const MAX_ANSWER_LENGTH = 1000;
const USER_NAME = /^[a-z0-9_][a-z0-9_.+-]*$/i;

interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** Asks the peer's IDENT server (RFC 1413) who owns the connection. Never rejects. */
export async function lookupIdent(
  local: Endpoint,
  peer: Endpoint,
  identPort = 113,
): Promise<ByteString | undefined> {
  const query = `${peer.port} , ${local.port}\r\n`;
  const answer = await ask(query, local.address, { address: peer.address, port: identPort })
    .catch(() => "");
  return parseIdentAnswer(answer, local.port, peer.port);
}

/** The user name in an answer, if it is about these ports and is safe inside a user mask. */
export function parseIdentAnswer(
  answer: ByteString,
  localPort: number,
  peerPort: number,
): ByteString | undefined {
  const [line = ""] = answer.split(/[\r\n]/, 1);
  const [ports = "", kind = "", _system, ...rest] = line.split(":");
  const [theirs, ours] = ports.split(",").map(Number);
  if (theirs !== peerPort || ours !== localPort) return undefined;
  if (kind.trim().toUpperCase() !== "USERID") return undefined;
  const user = rest.join(":").trim();
  return USER_NAME.test(user) ? user.slice(0, LIMITS.username) : undefined;
}

async function ask(query: string, localAddress: string, server: Endpoint): Promise<ByteString> {
  // The query must leave from the address that the peer dialled, which Deno.connect can't choose.
  const { connect } = await import("node:net");
  const socket = connect({ host: server.address, port: server.port, localAddress });
  const timer = setTimeout(() => socket.destroy(new Error("timed out")), TIMEOUT_MS);
  try {
    socket.setEncoding("latin1").write(query);
    let answer = "";
    for await (const chunk of socket) {
      answer += chunk;
      if (answer.length > MAX_ANSWER_LENGTH) return "";
      if (answer.includes("\n")) break;
    }
    return answer;
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}
