import type { ByteString } from "../../protocol/bytes.ts";
import { isLocalChannel, isValidChannelName } from "../../protocol/names.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel } from "../../state/network.ts";
import type { LinkContext } from "../command.ts";

/** Whether a link may speak of a channel of this name. */
export function isSharedName(name: ByteString): boolean {
  return isValidChannelName(name) && !isLocalChannel(name);
}

/** The channel that a line names, unless it is a `&` channel, which no link may touch. */
export function findShared({ network }: LinkContext, name: ByteString): Channel | undefined {
  return isLocalChannel(name) ? undefined : findChannel(network(), name);
}
