import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import { RANK, type Rank, standing } from "../protocol/ranks.ts";
import type { HistoryPolicy } from "../state/channel.ts";
import type { Clock } from "../state/clock.ts";
import { readPages } from "./pages.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** The most ranks that one channel keeps, besides its founder's. */
export const MAX_KEPT_RANKS = 500;

/** Who owns a channel. Its topic, modes and lists are stored as those of a `+P` channel are. */
export interface ChannelRegistration {
  readonly key: Folded;
  readonly name: ByteString;
  readonly registered: number;
  /** An account's id, as in the fields below. */
  readonly founder: ByteString;
  /** Whom the founder has asked to take the channel over. */
  readonly offeredTo: ByteString | undefined;
  readonly history: HistoryPolicy;
  /** The kept rank of each account, in the order of inheritance. The founder is not among them. */
  readonly ranks: ReadonlyMap<ByteString, Rank>;
}

/** What it takes to register a channel. */
export type NewRegistration = Pick<ChannelRegistration, "key" | "name" | "founder" | "history">;

/** The rank that a channel keeps for an account. The founder's is that of an owner. */
export function keptRank(
  registration: ChannelRegistration | undefined,
  account: ByteString | undefined,
): Rank | undefined {
  if (!registration || account === undefined) return undefined;
  return account === registration.founder ? RANK.owner : registration.ranks.get(account);
}

interface RegistrationRow extends Omit<ChannelRegistration, "offeredTo" | "ranks" | "key"> {
  readonly folded: Folded;
  readonly offered_to: ByteString | null;
}

interface RankRow {
  readonly channel: Folded;
  readonly account: ByteString;
  readonly letter: Rank;
}

const SELECTION =
  sql`SELECT folded, name, registered, founder, offered_to, history FROM registered_channels`;

const NO_RANKS: ChannelRegistration["ranks"] = new Map();

/**
 * The operations on registered channels, for ChanServ, `denircd channel` and `[Channel] Founder`.
 * Each is one transaction that checks its own conditions, so that two servers can't both win a
 * race. It says whether it has changed anything, and is durable when it resolves.
 */
export class Registrations {
  constructor(private readonly database: WatchedDatabase, private readonly clock: Clock) {}

  async list(): Promise<ChannelRegistration[]> {
    const all: ChannelRegistration[] = [];
    const select = sql`${SELECTION} WHERE 1 = 1`;
    for await (const rows of readPages<RegistrationRow>(this.database.read, select)) {
      all.push(...await this.#withRanks(rows));
    }
    return all;
  }

  async find(key: Folded): Promise<ChannelRegistration | undefined> {
    const rows = await this.database.read<RegistrationRow>(sql`${SELECTION} WHERE folded = ${key}`);
    return rows.length > 0 ? (await this.#withRanks(rows))[0] : undefined;
  }

  /**
   * Registers a channel, unless it is registered or its founder has `quota` channels. A quota of 0
   * is no limit.
   */
  register(wanted: NewRegistration, quota: number): Promise<boolean> {
    return this.#change(wanted.key, [
      sql`${this.#insertion(wanted)} ${withinQuota(wanted.founder, quota)}
        ON CONFLICT DO NOTHING RETURNING folded`,
    ]);
  }

  /** Gives a channel to an account, whoever has it and whatever the quota, or registers it. */
  assign(wanted: NewRegistration): Promise<boolean> {
    return this.#change(wanted.key, this.#assignment(wanted));
  }

  /**
   * Like `assign`, for a `[Channel] Founder`. Each name counts once for each channel, so that a
   * later account of that name gets nothing, and a restart undoes no transfer.
   */
  assignOnce(wanted: NewRegistration, founderName: Folded): Promise<boolean> {
    const isFirstTime = sql`AND NOT EXISTS (SELECT 1 FROM configured_founders
      WHERE channel = ${wanted.key} AND founder_name = ${founderName})`;
    return this.#change(wanted.key, [
      ...this.#assignment(wanted, isFirstTime),
      sql`INSERT INTO configured_founders (channel, founder_name)
        VALUES (${wanted.key}, ${founderName}) ON CONFLICT DO NOTHING`,
    ]);
  }

  /** Offers a channel to an account, or with undefined withdraws the offer. */
  offer({ key, founder }: ChannelRegistration, to: ByteString | undefined): Promise<boolean> {
    return this.#change(key, [
      sql`UPDATE registered_channels
        SET offered_to = (SELECT id FROM accounts WHERE id = ${to ?? ""})
        WHERE folded = ${key} AND founder = ${founder} RETURNING folded`,
    ]);
  }

  /** Makes the account to which a channel is offered its founder, if its quota allows. */
  accept(key: Folded, account: ByteString, quota: number): Promise<boolean> {
    return this.#change(key, [
      sql`UPDATE registered_channels SET founder = offered_to, offered_to = NULL
        WHERE folded = ${key} AND offered_to = ${account} ${withinQuota(account, quota)}
        RETURNING folded`,
      dropFounderRanks(sql`channel = ${key}`),
    ]);
  }

  /** Ends a registration, unless the channel has had another founder since it was read. */
  drop({ key, founder }: ChannelRegistration): Promise<boolean> {
    return this.#change(key, [
      sql`DELETE FROM registered_channels WHERE folded = ${key} AND founder = ${founder}
        RETURNING folded`,
    ]);
  }

  setHistory({ key, founder }: ChannelRegistration, policy: HistoryPolicy): Promise<boolean> {
    return this.#change(key, [
      sql`UPDATE registered_channels SET history = ${policy}
        WHERE folded = ${key} AND founder = ${founder} RETURNING folded`,
    ]);
  }

  /** Replaces the rank that an account had when the registration was read. Undefined removes it. */
  keepRank(
    { key, founder, ranks }: ChannelRegistration,
    account: ByteString,
    rank: Rank | undefined,
  ): Promise<boolean> {
    const isAsRead = sql`kept_ranks.letter = ${ranks.get(account) ?? ""}`;
    const removal = sql`DELETE FROM kept_ranks
      WHERE channel = ${key} AND account = ${account} AND ${isAsRead} RETURNING channel`;
    if (!rank) return this.#change(key, [removal]);
    return this.#change(key, [
      sql`INSERT INTO kept_ranks (channel, account, letter, standing, since)
        SELECT folded, ${account}, ${rank}, ${standing(rank)}, ${this.clock.now()}
        FROM registered_channels WHERE folded = ${key} AND founder = ${founder}
          AND EXISTS (SELECT 1 FROM accounts WHERE id = ${account})
        ON CONFLICT (channel, account) DO UPDATE
          SET letter = excluded.letter, standing = excluded.standing, since = excluded.since
          WHERE ${isAsRead}
        RETURNING channel`,
    ]);
  }

  #insertion({ key, name, founder, history }: NewRegistration): Sql {
    return sql`INSERT INTO registered_channels (folded, name, registered, founder, history)
      SELECT ${key}, ${name}, ${this.clock.now()}, id, ${history} FROM accounts
      WHERE id = ${founder}`;
  }

  #assignment(wanted: NewRegistration, condition = sql``): Sql[] {
    return [
      sql`${this.#insertion(wanted)} ${condition}
        ON CONFLICT (folded) DO UPDATE SET founder = excluded.founder, offered_to = NULL
        RETURNING folded`,
      dropFounderRanks(sql`channel = ${wanted.key}`),
    ];
  }

  /** Runs statements, of which the first returns a row if it has changed one. */
  async #change(channel: Folded, statements: readonly Sql[]): Promise<boolean> {
    const [changed] = await this.database.write(statements, { kind: "registration", channel });
    return changed!.length > 0;
  }

  /**
   * Adds the kept ranks to rows that are in the order of their keys. A change since the rows were
   * read does no harm, because its notice has the channel read again.
   */
  async #withRanks(channels: readonly RegistrationRow[]): Promise<ChannelRegistration[]> {
    const kept = await this.database.read<RankRow>(
      sql`SELECT channel, account, letter FROM kept_ranks
        WHERE channel BETWEEN ${channels[0]!.folded} AND ${channels.at(-1)!.folded}
        ORDER BY channel, standing DESC, since, account`,
    );
    const byChannel = Map.groupBy(kept, ({ channel }) => channel);
    return channels.map(({ folded: key, name, registered, founder, offered_to, history }) => {
      const rows = byChannel.get(key);
      const ranks = rows ? new Map(rows.map(({ account, letter }) => [account, letter])) : NO_RANKS;
      return { key, name, registered, founder, offeredTo: offered_to ?? undefined, history, ranks };
    });
  }
}

/**
 * The statements that pass on the channels of an account that is about to be deleted. The highest
 * kept rank inherits, and of equal ones the oldest. A channel without any goes with the account.
 */
export function passOnChannels(account: ByteString): Sql[] {
  const heirs = sql`FROM kept_ranks WHERE channel = folded`;
  return [
    sql`UPDATE registered_channels SET offered_to = NULL,
        founder = (SELECT account ${heirs} ORDER BY standing DESC, since, account LIMIT 1)
      WHERE founder = ${account} AND EXISTS (SELECT 1 ${heirs})`,
    dropFounderRanks(sql`1 = 1`),
  ];
}

/** The statement that removes the kept rank of someone who has become a channel's founder. */
function dropFounderRanks(condition: Sql): Sql {
  return sql`DELETE FROM kept_ranks WHERE ${condition}
    AND account = (SELECT founder FROM registered_channels WHERE folded = channel)`;
}

function withinQuota(account: ByteString, quota: number): Sql {
  if (quota === 0) return sql``;
  return sql`AND (SELECT count(*) FROM registered_channels AS own WHERE own.founder = ${account})
    < ${quota}`;
}
