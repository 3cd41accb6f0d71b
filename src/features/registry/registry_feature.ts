import "../../store/sasl_prep.ts"; // A login may need it after a chroot, when nothing can be loaded.
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import type { Rank } from "../../protocol/ranks.ts";
import type { Change } from "../../state/change.ts";
import type { Origin } from "../../state/live_network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import type { Accounts } from "../../store/accounts.ts";
import { keptRank } from "../../store/registrations.ts";
import { cantUseDatabase, whenStoreFails } from "../../store/store_error.ts";
import { applyFounders } from "./channels/configured_founders.ts";
import { followLogin, followReturn } from "./channels/kept_ranks.ts";
import { type ChannelsHost, RegisteredChannels } from "./channels/registered_channels.ts";
import { checkEntrant, undoModes } from "./channels/take_back.ts";
import { ChannelAccess } from "./chanserv/access.ts";
import { Descriptions } from "./chanserv/descriptions.ts";
import { Ownership } from "./chanserv/ownership.ts";
import { Ranking } from "./chanserv/ranking.ts";
import type { ChanServ } from "./chanserv/table.ts";
import * as nickServ from "./nickserv/handlers.ts";
import { explainReservedNick } from "./nickserv/identify.ts";

type RegistryHost = ChannelsHost & Pick<FeatureHost, "store">;

/** The registry while it runs: the registered channels, and the code behind its services. */
export class RegistryFeature implements RunningFeature {
  readonly nickServ = nickServ;
  readonly onWelcome = explainReservedNick;
  readonly chanServ: ChanServ;
  readonly #host: RegistryHost;
  readonly #accounts: Accounts;
  readonly #channels: RegisteredChannels;
  /** The configuration whose founders have been applied. */
  #applied: Config;

  constructor(host: RegistryHost, accounts: Accounts, channels: RegisteredChannels) {
    this.#host = host;
    this.#accounts = accounts;
    this.#channels = channels;
    this.#applied = host.config;
    this.chanServ = {
      access: new ChannelAccess(channels),
      ownership: new Ownership(channels),
      ranks: new Ranking(channels),
      descriptions: new Descriptions(channels),
    };
  }

  keptRank(user: User, channel: Folded): Rank | undefined {
    return keptRank(this.#channels.get(channel), user.accountId);
  }

  onChange(change: Change, origin: Origin): void {
    const { live } = this.#host;
    if (change.kind === "profile") return followLogin(live, this.#channels, change);
    if (change.kind !== "joined" && change.kind !== "channelUpdated") return;
    this.#channels.follow(change, origin);
    const registration = this.#channels.get(change.channel.key);
    if (!registration) return;
    const actor = change.kind === "joined" ? change.user : change.by;
    const server = actor.kind === "user" && live.network().servers.get(actor.server);
    if (!server) return;
    if (server.id === THIS_SERVER) {
      const isShared = this.#host.store?.identity !== undefined;
      if (change.kind === "joined" && change.by) followReturn(live, registration, change, isShared);
    } else if (!server.converges) {
      if (change.kind === "joined") checkEntrant(this.#host, registration, this.#accounts, change);
      else undoModes(live, change);
    }
  }

  configure(): void {
    const host = this.#host;
    if (host.config === this.#applied || !host.config.accounts.enabled) return;
    this.#applied = host.config;
    applyFounders(host, this.#accounts, this.#channels)
      .catch(whenStoreFails(() => host.log.warn('The store fails, so no "Founder" was applied')))
      .catch((error) => host.reportFault(error));
  }

  stop(): void {
    this.#channels.stop();
  }
}

/** Reads the registered channels. The feature that stores channels has restored them by now. */
export async function start(host: FeatureHost): Promise<RegistryFeature> {
  const store = host.store!;
  const channels = new RegisteredChannels(host, store);
  try {
    await channels.reload();
    // At a reload that turns accounts on, this is still the old configuration.
    if (host.config.accounts.enabled) await applyFounders(host, store.accounts, channels);
  } catch (error) {
    channels.stop();
    cantUseDatabase(host.config)(error as Error);
  }
  return new RegistryFeature(host, store.accounts, channels);
}
