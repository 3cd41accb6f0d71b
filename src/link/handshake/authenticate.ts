import type { ServerConfig } from "../../config/config.ts";
import { checkPassword } from "../../host/check_password.ts";
import type { Transport } from "../../net/stream.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { BusyError, LinkError } from "../link_error.ts";

/** Who a peer says it is, and its proof. */
export interface Credentials {
  readonly name: ByteString;
  readonly password: ByteString | undefined;
}

/** The one of `blocks` that a peer has proved to be. Throws where there is none. */
export async function authenticate(
  blocks: readonly ServerConfig[],
  { name, password }: Credentials,
  { secure, peer }: Transport,
): Promise<ServerConfig> {
  const block = blocks.find((block) => sameName(block.name, name));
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
