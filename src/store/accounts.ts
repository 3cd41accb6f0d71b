import type { ByteString } from "../protocol/bytes.ts";
import type { Clock } from "../state/clock.ts";
import { AccountCodes } from "./account_codes.ts";
import { ACCEPTED_PREFIX, AccountDetails } from "./account_details.ts";
import { assignCredentials, NO_SETTINGS, selectAccounts } from "./account_rows.ts";
import type { Backlog } from "./backlog.ts";
import { checkProof, type Credentials, type Hasher } from "./credentials.ts";
import { DeviceTokens } from "./device_tokens.ts";
import { Fingerprints } from "./fingerprints.ts";
import { KnownAccounts } from "./known_accounts.ts";
import { readInParts } from "./pages.ts";
import { passOnChannels } from "./registrations.ts";
import { isSamePassword, randomToken } from "./secrets.ts";
import { type Sql, sql, tuple } from "./sql.ts";
import { ifQuick, whenStoreFails } from "./store_error.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** Why an account may not log in, and until when. It counts for nothing once that time has passed. */
export interface Suspension {
  readonly until: number;
  readonly reason: ByteString;
}

/** A built-in account, as it was when it was read. */
export interface Account {
  /** Random, so that a name that is registered again gets another. */
  readonly id: ByteString;
  readonly name: ByteString;
  readonly created: number;
  readonly credentials: Credentials;
  /** Only an address that has been verified. */
  readonly email: ByteString | undefined;
  /** Set while a new account waits for its mailed code: the time at which it is deleted. */
  readonly verifyBy: number | undefined;
  readonly suspension: Suspension | undefined;
  /** What features keep for the account, by name. In a login it is replaced when one changes. */
  settings: ReadonlyMap<ByteString, ByteString>;
}

/** Built-in accounts, found by folded name. Every change is durable when it resolves. */
export class Accounts extends KnownAccounts {
  /**
   * SCRAM's check. It is offered here so that no caller imports the cryptography while accounts are
   * off.
   */
  readonly checkProof = checkProof;

  readonly details: AccountDetails;
  readonly codes: AccountCodes;
  readonly tokens: DeviceTokens;
  readonly fingerprints: Fingerprints;

  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly clock: Clock,
    private readonly hasher: Hasher,
    /** Tells the accounts of this database, and of its copies, from those of any other. */
    readonly realm: ByteString,
  ) {
    super(database.read);
    this.fingerprints = new Fingerprints(database);
    this.details = new AccountDetails(database);
    this.codes = new AccountCodes(database, clock);
    this.tokens = new DeviceTokens(database, clock);
  }

  async find(folded: ByteString): Promise<Account | undefined> {
    return (await this.#select(sql`WHERE folded = ${folded}`))[0];
  }

  /** The id of a name's account. While the store fails or hangs, it answers from memory. */
  async ownerOf(folded: ByteString): Promise<ByteString | undefined> {
    const known = () => this.knownOwnerOf(folded);
    if (!this.database.healthy) return known();
    return await ifQuick(this.find(folded).then((account) => account?.id), known);
  }

  /** Those of some accounts that still exist, by id. */
  async findAll(ids: readonly ByteString[]): Promise<Map<ByteString, Account>> {
    const found = await readInParts(ids, (some) => this.#select(sql`WHERE id IN ${some}`));
    return new Map(found.map((account) => [account.id, account]));
  }

  async findByFingerprint(fingerprint: ByteString): Promise<Account | undefined> {
    const owner =
      sql`SELECT fingerprints.account FROM fingerprints WHERE fingerprint = ${fingerprint}`;
    return (await this.#select(sql`WHERE id = (${owner})`))[0];
  }

  list(): Promise<Account[]> {
    return this.#select(sql`ORDER BY folded`);
  }

  /** Undefined if the name is taken: of two servers that try at once, exactly one succeeds. */
  async create(
    folded: ByteString,
    name: ByteString,
    password: ByteString,
    { client, verifyBy }: { client?: string; verifyBy?: number | undefined } = {},
  ): Promise<Account | undefined> {
    const credentials = await this.hasher.hash(password, client);
    const { salt, iterations, storedKey, serverKey, rawKeys } = credentials;
    const [id, created] = [randomToken(), this.clock.now()];
    const keys = [storedKey, serverKey, rawKeys?.storedKey ?? null, rawKeys?.serverKey ?? null];
    const [inserted] = await this.database.write([
      sql`INSERT INTO accounts (id, folded, name, created, verify_by, salt, iterations,
          stored_key, server_key, raw_stored_key, raw_server_key)
        VALUES ${tuple([id, folded, name, created, verifyBy ?? null, salt, iterations, ...keys])}
        ON CONFLICT DO NOTHING RETURNING id`,
    ]);
    if (inserted!.length === 0) return undefined;
    const notice = { kind: "account_created", account: id, folded } as const;
    this.applyNotice(notice);
    // Notifies the other servers in a write of its own, because the INSERT may have lost a race for
    // the name. A server that misses the notice reloads all account names when it reconnects.
    await this.database.write([], notice).catch(() => {});
    const details = { email: undefined, verifyBy, suspension: undefined, settings: NO_SETTINGS };
    return { id, name, created, credentials, ...details };
  }

  /**
   * An account's credentials. An unknown name gets made-up ones, so that a client can't tell that
   * it is unknown.
   */
  async credentials(folded: ByteString): Promise<Credentials> {
    const [account, decoy] = await Promise.all([this.find(folded), this.hasher.decoy(folded)]);
    return account?.credentials ?? decoy;
  }

  /**
   * The account, if it still has the password of these credentials. That may have changed while
   * they were being checked.
   */
  async confirm(folded: ByteString, credentials: Credentials): Promise<Account | undefined> {
    const account = await this.find(folded);
    return account && isSamePassword(account.credentials, credentials) ? account : undefined;
  }

  /**
   * The account, if the password is right. An unknown name takes as long as a wrong password. Keys
   * that are outdated are renewed, since only now is the password at hand.
   */
  async authenticate(
    folded: ByteString,
    password: ByteString,
    client?: string,
  ): Promise<Account | undefined> {
    const credentials = await this.credentials(folded);
    const verdict = await this.hasher.verify(credentials, password, client);
    if (verdict === "wrong") return undefined;
    if (verdict === "outdated") {
      // If that fails, the old keys still work.
      await this.#renew(folded, credentials, password, client).catch(whenStoreFails(() => {}));
    }
    return await this.confirm(folded, credentials);
  }

  async #renew(
    folded: ByteString,
    { salt }: Credentials,
    password: ByteString,
    client?: string,
  ): Promise<void> {
    const renewed = assignCredentials(await this.hasher.hash(password, client, salt));
    await this.database.write([
      sql`UPDATE accounts SET ${renewed} WHERE folded = ${folded} AND salt = ${salt}`,
    ]);
  }

  /**
   * Sets a password, which ends the account's device tokens, its push subscriptions and the codes
   * that were asked for under the old one. Undefined if there is no such account.
   */
  async setPassword(
    id: ByteString,
    password: ByteString,
    client?: string,
  ): Promise<Credentials | undefined> {
    const credentials = await this.hasher.hash(password, client);
    const [updated] = await this.database.write([
      sql`UPDATE accounts SET ${assignCredentials(credentials)} WHERE id = ${id} RETURNING id`,
      sql`DELETE FROM push_subscriptions WHERE account = ${id}`,
      sql`DELETE FROM device_tokens WHERE account = ${id}`,
      sql`DELETE FROM account_codes WHERE account = ${id} AND purpose <> ${"registration"}`,
    ], { kind: "password_changed", account: id });
    return updated!.length > 0 ? credentials : undefined;
  }

  /** Deletes the new accounts that were not verified in time, and the codes that have expired. */
  async expire(): Promise<void> {
    const late = await this.#select(sql`WHERE verify_by <= ${this.clock.now()}`);
    for (const { id } of late) await this.remove(id);
    await this.codes.expire();
  }

  /**
   * Deletes an account with its fingerprints, its read markers and both sides of its private
   * conversations. Its channels pass to their heirs.
   */
  async remove(id: ByteString): Promise<boolean> {
    await this.backlog.flush();
    const notice = { kind: "account_removed", account: id } as const;
    const succession = passOnChannels(id);
    const results = await this.database.write([
      ...succession,
      sql`DELETE FROM accounts WHERE id = ${id} RETURNING id`,
      sql`DELETE FROM history WHERE conversation IN
        (SELECT conversation FROM correspondents WHERE owner = ${id})`,
      sql`DELETE FROM correspondents WHERE owner = ${id} OR peer = ${id}`,
      sql`DELETE FROM correspondent_nicks WHERE owner = ${id} OR peer = ${id}`,
      sql`DELETE FROM markers WHERE account = ${id}`,
      sql`DELETE FROM account_settings WHERE setting = ${ACCEPTED_PREFIX + id}`,
      sql`DELETE FROM memberships WHERE account = ${id}`,
      sql`DELETE FROM devices WHERE account = ${id}`,
      sql`DELETE FROM offline_messages WHERE sender = ${id}`,
    ], notice);
    this.applyNotice(notice);
    return results[succession.length]!.length > 0;
  }

  #select(rest: Sql): Promise<Account[]> {
    return selectAccounts(this.database, rest);
  }
}
