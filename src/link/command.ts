import type { ByteString } from "../protocol/bytes.ts";
import type { Message, Params, Tags } from "../protocol/message.ts";
import type { Event } from "../state/event.ts";
import type { Actor, Network } from "../state/network.ts";
import type { Server } from "../state/server.ts";
import type { User } from "../state/user.ts";
import type { Link } from "./link.ts";
import type { LinkHost } from "./link_host.ts";
import type { Peers } from "./peers.ts";

/** The context in which one line of a link runs. */
export interface LinkContext<Source extends Actor = Actor> {
  readonly host: LinkHost;
  readonly peers: Peers;
  readonly link: Link;
  /** Known to lie behind the link. */
  readonly source: Source;
  readonly message: Message;
  /** Undefined unless the link has negotiated them. */
  readonly tags: Tags | undefined;
  readonly network: () => Network;
  /** Commits with the line's stamp, as something that this link must not hear back. */
  readonly commit: (event: Event) => void;
}

interface Sources {
  server: Server;
  user: User;
  anyone: Actor;
  /** A server, a service or an IRC operator. */
  authority: Actor;
}

interface Definition<From extends keyof Sources, Given> {
  readonly name: string;
  readonly from: From;
  readonly params: { readonly min: number; readonly max: number };
  /** Throws a `LinkError` where the two sides could no longer agree. */
  run(context: LinkContext<Sources[From]>, params: Given): void;
}

/** A command of servers, or a subcommand of ENCAP. */
export type LinkCommand = Definition<keyof Sources, readonly ByteString[]>;

export function linkCommand<From extends keyof Sources, const Min extends number>(
  definition: Definition<From, Params<Min>> & { readonly params: { readonly min: Min } },
): LinkCommand {
  return definition as LinkCommand;
}

export function tableOf(commands: readonly LinkCommand[]): ReadonlyMap<ByteString, LinkCommand> {
  return new Map(commands.map((command) => [command.name, command]));
}
