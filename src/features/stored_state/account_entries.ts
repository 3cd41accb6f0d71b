import { entryScopeOf } from "../../commands/accounts/offered.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import {
  accountNamedBy,
  bindingOf,
  boundEntry,
  FUTURE_ACCOUNT,
  shownEntry,
} from "../../protocol/account_entries.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, type Folded, sameName } from "../../protocol/fold_case.ts";
import { splitWords } from "../../protocol/lists.ts";
import { parseChannelModes } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, type ListMode } from "../../protocol/modes.ts";
import { bindEntry, bindNewEntry, entriesShownAs, listsOf } from "../../rules/binding_entries.ts";
import { expectsServices } from "../../rules/naming.ts";
import type { Channel } from "../../state/channel.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { runSliced, walkOver } from "../../state/slices.ts";
import type { Accounts } from "../../store/accounts.ts";

type EntriesHost = Pick<FeatureHost, "accounts" | "config" | "live" | "pam">;

/**
 * Keeps the `a:` entries of all channels in step with the built-in accounts: it binds those from
 * the configuration and of new accounts, and removes those of deleted ones. A bound entry matches
 * nobody from the moment that its account is deleted, so its removal may come late.
 *
 * An entry that a `[Channel]` block names is not removed. It stays bound to the deleted account,
 * because the next start would otherwise add it again, for whoever has the name by then.
 */
export class AccountEntries {
  readonly #host: EntriesHost;
  readonly #accounts: Accounts;
  /** The lists that have been looked through. A change to a list replaces the object. */
  readonly #reviewed = new WeakSet<Channel["lists"]>();

  constructor(host: EntriesHost, accounts: Accounts) {
    this.#host = host;
    this.#accounts = accounts;
    accounts.onRemoved((id, name) => {
      const channels = host.live.network().channels.keys();
      void runSliced(walkOver(channels, (key) => this.#removeAccount(key, id, name)));
    });
    accounts.onAdded((names) => {
      const channels = host.live.network().channels.keys();
      void runSliced(walkOver(channels, (key) => this.#bindToNewAccounts(key, names)));
    });
  }

  /** Looks through a channel's lists, if they are new. They may come from the store or a link. */
  review(channel: Channel): void {
    if (this.#reviewed.has(channel.lists)) return;
    this.#reviewed.add(channel.lists);
    for (const [mode, list] of listsOf(channel)) {
      for (const { text } of list) {
        const name = accountNamedBy(text);
        if (!name) continue;
        const binding = bindingOf(text);
        if (!binding && this.#isConfigured(channel.key, mode, text)) {
          this.#bindConfigured(channel.key, mode, text);
        } else if (!binding || binding.id === FUTURE_ACCOUNT) {
          this.#bindAdmitting(channel.key, mode, text);
        } else if (this.#isOurs(text) && binding.id !== this.#accounts.knownOwnerOf(name)) {
          void this.#removeIfDeleted(channel.key, binding.id, name);
        }
      }
    }
  }

  #bindConfigured(key: Folded, mode: ListMode, text: ByteString): void {
    if (!this.#host.config.accounts.enabled) return;
    const list = this.#host.live.network().channels.get(key)?.lists[mode] ?? [];
    const earlier = entriesShownAs(list, text).find((other) => this.#isOurs(other));
    const bound = earlier ?? bindNewEntry(mode, text, entryScopeOf(this.#host));
    if (bound !== text) this.#replace(key, mode, text, bound);
  }

  #bindToNewAccounts(key: Folded, names: ReadonlySet<ByteString>): void {
    const channel = this.#host.live.network().channels.get(key);
    for (const [mode, list] of channel ? listsOf(channel) : []) {
      for (const { text } of list) {
        if (names.has(accountNamedBy(text) ?? "")) this.#bindAdmitting(key, mode, text);
      }
    }
  }

  /**
   * Binds an exception or invitation, if its account exists. Bans go on matching by name, or anyone
   * could lift one on another database's account by taking its name here.
   */
  #bindAdmitting(key: Folded, mode: ListMode, text: ByteString): void {
    const { config } = this.#host;
    if (mode === CHANNEL_MODE.ban || !config.accounts.enabled) return;
    // Beside a services package, a bare name means one of its accounts.
    if (!bindingOf(text) && expectsServices(config)) return;
    const bound = bindEntry(text, this.#accounts);
    if (bound !== text) this.#replace(key, mode, text, bound);
  }

  /** Asks the database first: a link may bring an entry before the notice of its new account. */
  async #removeIfDeleted(key: Folded, id: ByteString, name: ByteString): Promise<void> {
    // If the store fails, the entry stays until its list changes.
    const isDeleted = await this.#accounts.find(name).then((it) => it?.id !== id, () => false);
    if (isDeleted) this.#removeAccount(key, id);
  }

  /** With a name, it also takes the entries that have this name and are not bound. */
  #removeAccount(key: Folded, id: ByteString, name?: ByteString): void {
    const channel = this.#host.live.network().channels.get(key);
    for (const [mode, list] of channel ? listsOf(channel) : []) {
      for (const { text } of list) {
        const binding = bindingOf(text);
        if (binding ? binding.id !== id : !name || accountNamedBy(text) !== name) continue;
        const kept = this.#isConfigured(key, mode, text)
          ? boundEntry(text, { realm: this.#accounts.realm, id })
          : undefined;
        if (kept !== text) this.#replace(key, mode, text, kept);
      }
    }
  }

  #replace(channel: Folded, mode: ListMode, text: ByteString, next: ByteString | undefined): void {
    const changes = [{ add: false, mode, param: text }];
    if (next) changes.push({ add: true, mode, param: next });
    this.#host.live.commit({ kind: "channelModes", by: THIS_SERVER, channel, changes });
  }

  #isOurs(text: ByteString): boolean {
    return bindingOf(text)?.realm === this.#accounts.realm;
  }

  #isConfigured(key: Folded, mode: ListMode, text: ByteString): boolean {
    return this.#host.config.channels
      .filter(({ name }) => foldCase(name) === key)
      .flatMap(({ modes }) => modes.flatMap((line) => parseChannelModes(splitWords(line))))
      .some((change) =>
        change.add && change.mode === mode && sameName(change.param ?? "", shownEntry(text))
      );
  }
}
