import type { ByteString } from "../protocol/bytes.ts";
import type { Change } from "./change.ts";
import { isLocal, type Network } from "./network.ts";
import type { User, UserId } from "./user.ts";

/** The local users who are logged in, by the id of their account. Its owner passes it each change. */
export class UsersByAccount {
  /** Nearly every account has one user, for which a set would take several times the memory. */
  readonly #users = new Map<ByteString, readonly UserId[]>();

  constructor(network: Network) {
    for (const user of network.users.values()) this.#add(user);
  }

  of(accountId: ByteString): readonly UserId[] {
    return this.#users.get(accountId) ?? [];
  }

  follow(change: Change): void {
    if (change.kind === "introduced") this.#add(change.user);
    else if (change.kind === "quit") this.#remove(change.user);
    else if (change.kind === "profile" && change.before.accountId !== change.user.accountId) {
      this.#remove(change.before);
      this.#add(change.user);
    }
  }

  #add(user: User): void {
    const { id, accountId } = user;
    if (accountId === undefined || !isLocal(user)) return;
    const users = this.of(accountId);
    if (!users.includes(id)) this.#users.set(accountId, users.concat(id));
  }

  #remove({ id, accountId }: User): void {
    if (accountId === undefined) return;
    const others = this.of(accountId).filter((other) => other !== id);
    if (others.length > 0) this.#users.set(accountId, others);
    else this.#users.delete(accountId);
  }
}
