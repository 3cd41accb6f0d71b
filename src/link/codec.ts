import type { ServerConfig } from "../config/config.ts";
import type { Connection } from "../net/lines/connection.ts";
import type { ServerGreeting } from "../protocol/server_greeting.ts";
import type { Credentials } from "./handshake/authenticate.ts";
import type { Agreement } from "./handshake/shake_hands.ts";
import type { Link } from "./link.ts";
import type { LinkHost } from "./link_host.ts";
import type { Peers } from "./peers.ts";
import type { Translator } from "./translator.ts";

/** A protocol between servers. A peer's greeting decides which one its link speaks. */
export interface Codec {
  /** Who a greeting claims to be. Throws a `LinkError` if it is malformed. */
  credentials(greeting: ServerGreeting): Credentials;
  /** Answers a peer that has proved who it is, and finishes the handshake. */
  answer(
    host: LinkHost,
    connection: Connection,
    block: ServerConfig,
    greeting: ServerGreeting,
  ): Agreement | Promise<Agreement>;
  /** Begins to translate for a link whose server has just joined the network. */
  open(peers: Peers, link: Link, agreement: Agreement): Translator;
}
