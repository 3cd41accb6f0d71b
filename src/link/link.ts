import type { ServerConfig } from "../config/config.ts";
import type { Connection } from "../net/lines/connection.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import { formatMessage } from "../protocol/format_message.ts";
import type { Message } from "../protocol/message.ts";
import type { TextLine } from "../protocol/multiline.ts";
import type { Server, ServerId } from "../state/server.ts";
import type { User, UserId } from "../state/user.ts";
import { ChannelSync } from "./converge/channel_sync.ts";
import type { Dialect } from "./dialect.ts";
import type { Translator } from "./translator.ts";

/** Room for the burst of a large network that passes through to a slower peer. */
export const SEND_QUEUE_BYTES = 64 * 1024 * 1024;

/** A burst pauses while this much waits to be written. */
const PACE_BYTES = 64 * 1024;

/** What CHANINFO says. */
export interface ChannelInfo {
  readonly channel: Folded;
  /** As the parameters of a MODE line. */
  readonly modes: readonly ByteString[];
  readonly topic: ByteString;
}

/** A NICK from the peer that is held back, because a user on this side has just taken that nick. */
export interface Contest {
  readonly nick: ByteString;
  /** The peer's user, who still has the former nick here. */
  readonly claimant: Pick<User, "id" | "nick">;
  readonly holder: UserId;
  readonly since: number;
}

/** The connection to a directly linked server: all about it that is mutable. */
export class Link {
  readonly server: Server;
  readonly connection: Connection;
  readonly dialect: Dialect;
  readonly translator: Translator;
  /** Replaced by a reload. */
  block: ServerConfig;
  /** The servers behind it, by the numbers that the peer gave them. */
  readonly tokens = new Map<ByteString, ServerId>();
  /** How many members each channel has behind it. */
  readonly members = new Map<Folded, number>();
  /** With TAGS: the peer's own ids of the users behind it. */
  readonly peerIds = new Map<UserId, ByteString>();
  /** With CONVERGE: the same users, by the peer's ids. Numbers are much quicker keys than text. */
  readonly byPeerId = new Map<number, UserId>();
  readonly sync = new ChannelSync();
  /** Without TAGS: the peer's NICKs that are held back. */
  readonly contests = new Set<Contest>();
  /**
   * The CHANINFO lines that wait for their channel's NJOIN. There may be several, because a hub
   * interleaves the bursts of its leaves.
   */
  readonly channelInfos = new Map<Folded, ChannelInfo>();
  /** The channels whose last CHANINFO had mode `r`, which no user can set. */
  readonly registeredChannels = new Set<Folded>();
  /** RFC 1459: the latest NICK, which waits for its USER. */
  announcedNick: ByteString | undefined;
  /** The lines so far of a multiline message. They follow each other without a gap. */
  readonly textLines: TextLine[] = [];
  lastHeard = 0;
  pingedAt = 0;
  closed = false;
  /**
   * The lines for changes since the burst's snapshot was taken. They wait here until the burst is
   * sent.
   */
  #held: ByteString[] | undefined = [];
  #heldBytes = 0;

  constructor(
    server: Server,
    connection: Connection,
    dialect: Dialect,
    block: ServerConfig,
    open: (link: Link) => Translator,
  ) {
    this.server = server;
    this.connection = connection;
    this.dialect = dialect;
    this.block = block;
    connection.queue.limit = SEND_QUEUE_BYTES;
    this.translator = open(this);
  }

  /**
   * Queues a line, behind the burst if that is still being sent. It never waits and never fails.
   */
  send(message: Message): void {
    const line = formatMessage(message);
    if (!this.#held) return this.connection.queue.pushLine(line);
    this.#heldBytes += line.length;
    if (!this.isOverrun) this.#held.push(line);
  }

  sendAll(messages: Iterable<Message>): void {
    for (const message of messages) this.send(message);
  }

  /** Whether more has piled up behind the burst than may wait. The link must end then. */
  get isOverrun(): boolean {
    return this.#heldBytes > SEND_QUEUE_BYTES;
  }

  /** Writes the burst at the reader's pace, and then all that was sent meanwhile. */
  async sendBurst(burst: Iterable<Message>): Promise<void> {
    const { queue } = this.connection;
    for (const line of this.#thenHeld(burst)) {
      queue.pushLine(line);
      if (queue.size >= PACE_BYTES) await queue.drained();
      if (this.closed || this.isOverrun) return;
    }
    this.#held = undefined;
  }

  *#thenHeld(burst: Iterable<Message>): Generator<ByteString> {
    for (const message of burst) yield formatMessage(message);
    while (this.#held?.length) {
      this.#heldBytes = 0;
      yield* this.#held.splice(0);
    }
  }
}

/**
 * Writes a line directly to a connection: during a handshake, or ahead of the lines that wait for
 * the end of a burst.
 */
export function writeLine({ queue }: Connection, message: Message): void {
  queue.pushLine(formatMessage(message));
}
