import type { ByteString } from "../../protocol/bytes.ts";
import { findUser } from "../../state/network.ts";
import type { EarlyContext } from "../context.ts";

const SUFFIXES = [..."_23456789"];

/**
 * Other nicks for a client that is still connecting, where its own account holds the one that it
 * asked for: a second device then gets in without being set up differently.
 */
export function spareNicks(context: EarlyContext, nick: ByteString): ByteString[] {
  const { config, network, session: { identity }, user } = context;
  if (user || !identity || findUser(network(), nick)?.account !== identity.name) return [];
  return SUFFIXES.map((suffix) => nick.slice(0, config.limits.maxNickLength - 1) + suffix);
}
