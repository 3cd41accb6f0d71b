import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { expectsServices } from "../../rules/expects_services.ts";
import type { Change } from "../../state/change.ts";
import { type Network, serverOf } from "../../state/network.ts";
import { type ServerId, THIS_SERVER } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Accounts } from "../../store/accounts.ts";
import { guestParty, pamPartyId, type Party, servicesParty } from "../../store/conversation.ts";
import type { Sharers } from "./sharers.ts";

/** Under whom a user's private messages are filed. An account that nobody vouches for is none. */
export class Parties {
  /** Users whose account was announced by another server than their own. */
  readonly #doubted = new Set<UserId>();

  constructor(
    private readonly accounts: Accounts,
    private readonly config: () => Config,
    private readonly network: () => Network,
    private readonly sharers: Sharers | undefined,
  ) {}

  of(user: User): Party {
    const id = this.#accountIdOf(user);
    if (id === undefined) return guestParty(foldCase(user.nick), user.nick);
    return { id, name: user.account! };
  }

  /** Links carry only an account's name, which means the same to a server of this store. */
  #accountIdOf({ id, server, account, accountId }: User): ByteString | undefined {
    if (accountId !== undefined || account === undefined) return accountId;
    if (!this.sharers?.has(server) || this.#doubted.has(id)) return undefined;
    const config = this.config();
    const { accounts, options } = config;
    const folded = foldCase(account);
    if (expectsServices(config)) return servicesParty(folded, account).id;
    const builtIn = accounts.enabled ? this.accounts.knownOwnerOf(folded) : undefined;
    return builtIn ?? (options.pam ? pamPartyId(account) : undefined);
  }

  follow(change: Change): void {
    if (change.kind === "quit") this.#doubted.delete(change.user.id);
    if (change.kind !== "profile" || change.user.account === change.before.account) return;
    const { by, user } = change;
    if (this.#speaksFor(serverOf(this.network(), by).id, user.server)) {
      this.#doubted.delete(user.id);
    } else this.#doubted.add(user.id);
  }

  /** In its burst, a hub speaks for the servers behind it. */
  #speaksFor(announcer: ServerId, home: ServerId): boolean {
    const { servers } = this.network();
    for (let id = home; id !== THIS_SERVER; id = servers.get(id)!.uplink) {
      if (id === announcer) return true;
    }
    return false;
  }
}
