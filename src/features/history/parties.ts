import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { expectsServices } from "../../rules/naming.ts";
import type { Change } from "../../state/change.ts";
import { type Network, serverOf } from "../../state/network.ts";
import { type ServerId, THIS_SERVER } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Accounts } from "../../store/accounts.ts";
import { guestParty, pamPartyId, type Party, servicesPartyId } from "../../store/conversation.ts";
import type { DatabasePeers } from "./shared/database_peers.ts";

/**
 * Decides under which id a user's private messages are filed: their account's or, for a guest,
 * their nick's. A user whose account nobody vouches for counts as a guest.
 */
export class Parties {
  /** Users whose account was announced by a server that may not speak for them. */
  readonly #unvouched = new Set<UserId>();

  constructor(
    private readonly accounts: Accounts,
    private readonly config: () => Config,
    private readonly network: () => Network,
    private readonly peers: DatabasePeers | undefined,
  ) {}

  of(user: User): Party {
    const id = this.#accountIdOf(user);
    if (id === undefined) return guestParty(user.nick);
    return { id, name: user.account!, nick: user.nick };
  }

  /**
   * The id of a user's account. A link carries only the account's name, so the id of a remote
   * user's account is known only if their server uses this same store.
   */
  #accountIdOf({ id, server, account, accountId }: User): ByteString | undefined {
    if (accountId !== undefined || account === undefined) return accountId;
    if (!this.peers?.has(server) || this.#unvouched.has(id)) return undefined;
    const config = this.config();
    const { accounts, options } = config;
    const folded = foldCase(account);
    if (expectsServices(config)) return servicesPartyId(account);
    const builtIn = accounts.enabled ? this.accounts.knownOwnerOf(folded) : undefined;
    return builtIn ?? (options.pam ? pamPartyId(account) : undefined);
  }

  follow(change: Change): void {
    if (change.kind === "quit") this.#unvouched.delete(change.user.id);
    if (change.kind !== "profile" || change.user.account === change.before.account) return;
    const { by, user } = change;
    if (this.#speaksFor(serverOf(this.network(), by).id, user.server)) {
      this.#unvouched.delete(user.id);
    } else this.#unvouched.add(user.id);
  }

  /**
   * Whether a server may announce the logins of another's users: it is that server, or a hub on the
   * way to it, which repeats them in its burst.
   */
  #speaksFor(announcer: ServerId, home: ServerId): boolean {
    const { servers } = this.network();
    for (let id = home; id !== THIS_SERVER; id = servers.get(id)!.uplink) {
      if (id === announcer) return true;
    }
    return false;
  }
}
