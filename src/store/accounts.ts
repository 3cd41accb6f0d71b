import type { ByteString } from "../protocol/bytes.ts";
import type { Clock } from "../state/clock.ts";
import type { Backlog } from "./backlog.ts";
import { checkProof, type Credentials, type Hasher } from "./credentials.ts";
import type { Notice } from "./notice.ts";
import { randomToken } from "./random_token.ts";
import { type Sql, sql, tuple } from "./sql.ts";
import { ifQuick } from "./store_error.ts";
import type { WatchedDatabase } from "./watched_database.ts";

export const MAX_FINGERPRINTS = 16;
const IDS_PER_QUERY = 500;

export interface Account {
  /** Random, so that a name that is registered again gets another. */
  readonly id: ByteString;
  readonly name: ByteString;
  readonly created: number;
  readonly credentials: Credentials;
}

type RemovalListener = (id: ByteString, folded: ByteString) => void;

/** Built-in accounts, found by folded name. Every change is durable when it resolves. */
export class Accounts {
  /**
   * SCRAM's check. It is offered here so that no caller imports the cryptography while accounts are
   * off.
   */
  readonly checkProof = checkProof;

  /** The id of each folded name, as last known. */
  #owners = new Map<ByteString, ByteString>();
  readonly #removalListeners: RemovalListener[] = [];

  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly clock: Clock,
    private readonly hasher: Hasher,
    /** Tells the accounts of this database, and of its copies, from those of any other. */
    readonly realm: ByteString,
  ) {}

  async find(folded: ByteString): Promise<Account | undefined> {
    return (await this.#select(sql`WHERE folded = ${folded}`))[0];
  }

  /** The id of a name's account. While the store fails or hangs, it answers from memory. */
  async ownerOf(folded: ByteString): Promise<ByteString | undefined> {
    const known = () => this.knownOwnerOf(folded);
    if (!this.database.healthy) return known();
    return await ifQuick(this.find(folded).then((account) => account?.id), known);
  }

  /**
   * Like `ownerOf`, but from memory, for callers that can't wait. A change on another server shows
   * only when its notice has arrived.
   */
  knownOwnerOf(folded: ByteString): ByteString | undefined {
    return this.#owners.get(folded);
  }

  /** The folded name of an account, from memory. It searches all accounts. */
  knownNameOf(id: ByteString): ByteString | undefined {
    return this.#owners.entries().find(([, owner]) => owner === id)?.[0];
  }

  /** Reads the names and ids of all accounts into memory. */
  async loadOwners(): Promise<void> {
    const rows = await this.database.read<{ folded: ByteString; id: ByteString }>(
      sql`SELECT folded, id FROM accounts`,
    );
    const before = this.#owners;
    this.#owners = new Map(rows.map(({ folded, id }) => [folded, id]));
    for (const [folded, id] of before) {
      if (this.#owners.get(folded) !== id) this.#announceRemoval(id, folded);
    }
  }

  /** Hears of each account that is deleted while the store is open, whoever deleted it. */
  onRemoved(listener: RemovalListener): void {
    this.#removalListeners.push(listener);
  }

  #announceRemoval(id: ByteString, folded: ByteString): void {
    for (const listener of this.#removalListeners) listener(id, folded);
  }

  /** Updates the names in memory after a change, made here or on another server. */
  applyNotice(notice: Notice): void {
    if (notice.kind === "account_created") this.#owners.set(notice.folded, notice.account);
    if (notice.kind !== "account_removed") return;
    for (const [folded, id] of this.#owners) {
      if (id !== notice.account) continue;
      this.#owners.delete(folded);
      this.#announceRemoval(id, folded);
    }
  }

  /** The stored key of each of these accounts that still exists. It changes with the password. */
  async storedKeys(ids: readonly ByteString[]): Promise<Map<ByteString, ByteString>> {
    const keys = new Map<ByteString, ByteString>();
    for (let start = 0; start < ids.length; start += IDS_PER_QUERY) {
      const some = tuple(ids.slice(start, start + IDS_PER_QUERY));
      for (const { id, credentials } of await this.#select(sql`WHERE id IN ${some}`)) {
        keys.set(id, credentials.storedKey);
      }
    }
    return keys;
  }

  async findByFingerprint(fingerprint: ByteString): Promise<Account | undefined> {
    const owner = sql`SELECT account FROM fingerprints WHERE fingerprint = ${fingerprint}`;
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
  ): Promise<Account | undefined> {
    const credentials = await this.hasher.hash(password);
    const { salt, iterations, storedKey, serverKey } = credentials;
    const [id, created] = [randomToken(), this.clock.now()];
    const [inserted] = await this.database.write([
      sql`INSERT INTO accounts (id, folded, name, created, salt, iterations, stored_key, server_key)
        VALUES ${tuple([id, folded, name, created, salt, iterations, storedKey, serverKey])}
        ON CONFLICT DO NOTHING RETURNING id`,
    ]);
    if (inserted!.length === 0) return undefined;
    const notice = { kind: "account_created", account: id, folded } as const;
    this.applyNotice(notice);
    // Notifies the other servers in a write of its own, because the INSERT may have lost a race for
    // the name. A server that misses the notice reloads all account names when it reconnects.
    await this.database.write([], notice).catch(() => {});
    return { id, name, created, credentials };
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
   * The account, if it still has these credentials. Its password may have changed while they were
   * being checked.
   */
  async confirm(folded: ByteString, credentials: Credentials): Promise<Account | undefined> {
    const account = await this.find(folded);
    return account?.credentials.storedKey === credentials.storedKey ? account : undefined;
  }

  /** The account, if the password is right. An unknown name takes as long as a wrong password. */
  async authenticate(folded: ByteString, password: ByteString): Promise<Account | undefined> {
    const credentials = await this.credentials(folded);
    const matches = await this.hasher.verify(credentials, password);
    return matches ? this.confirm(folded, credentials) : undefined;
  }

  /** Undefined if there is no such account. */
  async setPassword(id: ByteString, password: ByteString): Promise<Credentials | undefined> {
    const credentials = await this.hasher.hash(password);
    const { salt, iterations, storedKey, serverKey } = credentials;
    const [updated] = await this.database.write([
      sql`UPDATE accounts SET salt = ${salt}, iterations = ${iterations},
        stored_key = ${storedKey}, server_key = ${serverKey} WHERE id = ${id} RETURNING id`,
    ], { kind: "password_changed", account: id });
    return updated!.length > 0 ? credentials : undefined;
  }

  /**
   * Deletes an account with its fingerprints, its read markers and both sides of its private
   * conversations.
   */
  async remove(id: ByteString): Promise<boolean> {
    await this.backlog.flush();
    const notice = { kind: "account_removed", account: id } as const;
    const [removed] = await this.database.write([
      sql`DELETE FROM accounts WHERE id = ${id} RETURNING id`,
      sql`DELETE FROM history WHERE conversation IN
        (SELECT conversation FROM correspondents WHERE owner = ${id})`,
      sql`DELETE FROM correspondents WHERE owner = ${id} OR peer = ${id}`,
      sql`DELETE FROM correspondent_nicks WHERE owner = ${id} OR peer = ${id}`,
      sql`DELETE FROM markers WHERE account = ${id}`,
    ], notice);
    this.applyNotice(notice);
    return removed!.length > 0;
  }

  async fingerprints(id: ByteString): Promise<ByteString[]> {
    const rows = await this.database.read<{ fingerprint: ByteString }>(
      sql`SELECT fingerprint FROM fingerprints WHERE account = ${id} ORDER BY fingerprint`,
    );
    return rows.map((row) => row.fingerprint);
  }

  /**
   * Lets a certificate log in. Gives "taken" if another account has it, and "full" if this account
   * has too many or is gone.
   */
  async addFingerprint(
    id: ByteString,
    fingerprint: ByteString,
  ): Promise<"added" | "taken" | "full"> {
    const [, owners] = await this.database.write([
      sql`INSERT INTO fingerprints (fingerprint, account) SELECT ${fingerprint}, id FROM accounts
        WHERE id = ${id}
          AND (SELECT count(*) FROM fingerprints WHERE account = ${id}) < ${MAX_FINGERPRINTS}
        ON CONFLICT DO NOTHING`,
      sql`SELECT account FROM fingerprints WHERE fingerprint = ${fingerprint}`,
    ]);
    const owner = owners![0]?.account;
    if (owner === undefined) return "full";
    return owner === id ? "added" : "taken";
  }

  async removeFingerprint(id: ByteString, fingerprint: ByteString): Promise<boolean> {
    const [removed] = await this.database.write([
      sql`DELETE FROM fingerprints WHERE account = ${id} AND fingerprint = ${fingerprint}
        RETURNING account`,
    ]);
    return removed!.length > 0;
  }

  async #select(rest: Sql): Promise<Account[]> {
    const rows = await this.database.read<Omit<Account, "credentials"> & Credentials>(
      sql`SELECT id, name, created, salt, iterations,
        stored_key AS "storedKey", server_key AS "serverKey" FROM accounts ${rest}`,
    );
    return rows.map(({ id, name, created, ...credentials }) => ({
      id,
      name,
      created,
      credentials,
    }));
  }
}
