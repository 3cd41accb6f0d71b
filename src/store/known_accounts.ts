import type { ByteString } from "../protocol/bytes.ts";
import type { Read } from "./database.ts";
import type { Notice } from "./notice.ts";
import { readPages } from "./pages.ts";
import { sql } from "./sql.ts";

type RemovalListener = (id: ByteString, folded: ByteString) => void;
type AdditionListener = (folded: ReadonlySet<ByteString>) => void;

/**
 * The names and ids of all accounts, in memory, for callers that can't wait for the database. A
 * change on another server shows only when its notice has arrived.
 */
export class KnownAccounts {
  readonly #read: Read;
  /** The id of each folded name. */
  #owners = new Map<ByteString, ByteString>();
  readonly #removalListeners: RemovalListener[] = [];
  readonly #additionListeners: AdditionListener[] = [];
  /** Loads take turns, so that no older one replaces a newer one. */
  #lastLoad: Promise<unknown> = Promise.resolve();
  /** The notices since the running load began. It may have read past their names already. */
  #duringLoad: Notice[] | undefined;

  constructor(read: Read) {
    this.#read = read;
  }

  /** The id of a name's account. */
  knownOwnerOf(folded: ByteString): ByteString | undefined {
    return this.#owners.get(folded);
  }

  /** The folded name of an account. It searches all accounts. */
  knownNameOf(id: ByteString): ByteString | undefined {
    return nameIn(this.#owners, id);
  }

  /** The folded names of all accounts, in no order. */
  knownNames(): Iterable<ByteString> {
    return this.#owners.keys();
  }

  /** Hears of each account that is deleted while the store is open, whoever deleted it. */
  onRemoved(listener: RemovalListener): void {
    this.#removalListeners.push(listener);
  }

  /** Hears the names of the accounts that are made while the store is open, whoever made them. */
  onAdded(listener: AdditionListener): void {
    this.#additionListeners.push(listener);
  }

  /** Reads the names and ids of all accounts. */
  loadOwners(): Promise<void> {
    const load = this.#lastLoad.then(() => this.#load())
      .finally(() => this.#duringLoad = undefined);
    this.#lastLoad = load.catch(() => {});
    return load;
  }

  /** Follows a change, made here or on another server. */
  applyNotice(notice: Notice): void {
    this.#duringLoad?.push(notice);
    const removed = applyTo(this.#owners, notice);
    if (removed) this.#announceRemoval(...removed);
    if (notice.kind === "account_created") this.#announceAdditions([notice.folded]);
  }

  async #load(): Promise<void> {
    const notices: Notice[] = this.#duringLoad = [];
    const owners = new Map<ByteString, ByteString>();
    const select = sql`SELECT folded, id FROM accounts WHERE 1 = 1`;
    for await (const rows of readPages<{ id: ByteString }>(this.#read, select)) {
      for (const { folded, id } of rows) owners.set(folded, id);
    }
    for (const notice of notices) applyTo(owners, notice);
    const before = this.#owners;
    this.#owners = owners;
    for (const [folded, id] of before) {
      if (owners.get(folded) !== id) this.#announceRemoval(id, folded);
    }
    this.#announceAdditions(owners.keys().filter((folded) => !before.has(folded)));
  }

  #announceAdditions(folded: Iterable<ByteString>): void {
    const names = new Set(this.#additionListeners.length > 0 ? folded : []);
    if (names.size > 0) this.#additionListeners.forEach((listener) => listener(names));
  }

  #announceRemoval(id: ByteString, folded: ByteString): void {
    for (const listener of this.#removalListeners) listener(id, folded);
  }
}

/** Adds or deletes the name that a notice is about. Gives the account that it has deleted. */
function applyTo(
  owners: Map<ByteString, ByteString>,
  notice: Notice,
): [id: ByteString, folded: ByteString] | undefined {
  if (notice.kind === "account_created") owners.set(notice.folded, notice.account);
  if (notice.kind !== "account_removed") return undefined;
  const folded = nameIn(owners, notice.account);
  if (folded === undefined) return undefined;
  owners.delete(folded);
  return [notice.account, folded];
}

function nameIn(
  owners: ReadonlyMap<ByteString, ByteString>,
  id: ByteString,
): ByteString | undefined {
  return owners.entries().find(([, owner]) => owner === id)?.[0];
}
