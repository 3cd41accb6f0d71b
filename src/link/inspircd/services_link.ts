import type { ByteString } from "../../protocol/bytes.ts";
import type { Params } from "../../protocol/message.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import type { LinkContext } from "../command.ts";
import type { Link } from "../link.ts";
import type { ChannelTimes } from "./channel_times.ts";
import type { Exchanges } from "./exchanges.ts";
import type { HeldNicks } from "./held_nicks.ts";
import type { Ids } from "./ids.ts";

/** A link to services, with all that this codec remembers for it. */
export interface ServicesLink {
  readonly link: Link;
  readonly ids: Ids;
  readonly times: ChannelTimes;
  readonly exchanges: Exchanges;
  readonly heldNicks: HeldNicks;
  /** What their VERSION line has said. */
  readonly software: { version: ByteString; details: ByteString };
}

/** The context in which one line of services runs. */
export type ServicesContext = LinkContext & ServicesLink;

/** A command of services. Parameters beyond those that it reads are ignored. */
export interface ServicesCommand {
  readonly minParams: number;
  run(context: ServicesContext, params: readonly ByteString[]): void;
}

export function servicesCommand<const Min extends number>(
  minParams: Min,
  run: (context: ServicesContext, params: Params<Min>) => void,
): ServicesCommand {
  return { minParams, run } as ServicesCommand;
}

/** The protocol's times are whole seconds. */
export function seconds(ms: number): ByteString {
  return `${toSeconds(ms)}`;
}
