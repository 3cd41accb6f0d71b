import type { ServerConfig } from "../../config/config.ts";
import { checkPassword } from "../../host/check_password.ts";
import type { Transport } from "../../net/stream.ts";
import { sameName } from "../../protocol/fold_case.ts";
import type { ServerGreeting } from "../../protocol/server_greeting.ts";
import { BusyError, LinkError } from "../link_error.ts";

/** The one of `blocks` that a greeting has proved to be. Throws where there is none. */
export async function authenticate(
  blocks: readonly ServerConfig[],
  { pass: [password], server }: ServerGreeting,
  { secure, peer }: Transport,
): Promise<ServerConfig> {
  if (server.length < 2 || server.length > 4) throw new LinkError("Syntax error in SERVER");
  const block = blocks.find(({ name }) => sameName(name, server[0]!));
  if (!block) throw new LinkError("Server not configured here");
  // This is checked before the password, so that the password can't be guessed over a plain
  // connection.
  if (block.sslConnect && !secure) throw new LinkError("SSL required");
  if (password === undefined) throw new LinkError("Bad password");
  const verdict = await checkPassword(block.myPassword, password, peer.address);
  if (verdict === "busy") throw new BusyError();
  if (verdict === "wrong") throw new LinkError("Bad password");
  return block;
}
