import { fromText } from "../../protocol/bytes.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { ignoreExpected } from "../connection/connection.ts";
import { type Credentials, METADATA } from "../connection/handshake.ts";
import { Session } from "../connection/session.ts";
import { PROFILE_KEYS } from "../state/hear.ts";
import { keyOf, type Line } from "../state/line.ts";
import type { Conversation, Outgoing } from "../state/model.ts";
import { firstOffered, listed } from "../state/queries.ts";
import type { Input } from "../state/reduce.ts";
import { accountTerms, addToken, revokeToken } from "./account.ts";
import { type Device, mayBeKept, type SavedConversation } from "./device.ts";
import { openRecentTalks } from "./history.ts";
import { MAYBE_LOST, sendNext } from "./outbox.ts";
import { ReadMarkers } from "./read_markers.ts";
import { Synchronizer } from "./synchronizer.ts";

/** A session that remembers its user on this device, and keeps their conversations up to date. */
export class Chat extends Session {
  readonly device: Device;
  readonly markers: ReadMarkers = new ReadMarkers(this);
  readonly synchronizer: Synchronizer = new Synchronizer(this, (name) => this.#savedOf(name)?.key);

  constructor(url: string, device: Device) {
    super(url);
    this.device = device;
    this.subscribe((input) => this.#follow(input));
  }

  /** Enters as whoever was here last, if that needs no password. Says whether it does so. */
  resumeSaved(): boolean {
    const { nick, token, isGuest } = this.device.saved.value;
    if (!nick || !(token || isGuest)) return false;
    this.#restore();
    this.resume({ nick, secret: token?.secret });
    return true;
  }

  /** Enters with a password, or as a guest. Another person's conversations are forgotten first. */
  override async enter(credentials: Credentials): Promise<void> {
    const { saved } = this.device;
    this.leave();
    if (keyOf(saved.value.nick ?? "") !== keyOf(credentials.nick)) this.#forget();
    saved.update({ token: undefined });
    this.dispatch({ kind: "reset" });
    this.#restore();
    await super.enter(credentials);
  }

  /** A new password ends every token, so this device logs in with it once to get a new one. */
  async changePassword(old: string, secret: string): Promise<void> {
    const credentials = { ...this.credentials!, secret };
    await this.request("ACCOUNT", "PASSWORD64", btoa(fromText(old)), btoa(fromText(secret)));
    this.leave();
    this.device.saved.update({ token: undefined });
    this.resume(credentials);
  }

  /** Revokes this device's token, and forgets everything. */
  async logOut(): Promise<void> {
    const { token } = this.device.saved.value;
    if (token) await revokeToken(this, token.id).catch(ignoreExpected);
    this.leave();
    this.dispatch({ kind: "reset" });
    this.#forget();
  }

  override dispatch(input: Input): void {
    if (input.kind === "online") this.#dropChannelsLeftElsewhere();
    super.dispatch(input);
  }

  override leave(): void {
    this.markers.clear();
    super.leave();
  }

  /** Leaves a channel, or puts a private talk away. */
  async close(conversation: Conversation): Promise<void> {
    const { name, kind, membership, entries } = conversation;
    if (kind === "channel" && membership === "joined") await this.request("PART", name);
    if (kind === "private") {
      this.markers.markRead(conversation);
      this.#sawTalksUpTo(entries.at(-1)?.time ?? 0);
    }
    this.dispatch({ kind: "close", name });
  }

  /** Sets or, with an empty value, removes a display name or an avatar. */
  async setProfile(key: keyof typeof PROFILE_KEYS, value: string): Promise<void> {
    await this.request("METADATA", "*", "SET", key, ...value ? [value] : []);
    if (key === "display-name") this.device.saved.update({ displayName: value });
  }

  #follow(input: Input): void {
    if (input.kind === "online") this.#settleIn().catch(ignoreExpected);
    if (input.kind === "line" && this.state.isOnline) this.#react(input.line);
    if (this.credentials) this.#save();
    sendNext(this);
    this.synchronizer.advance();
  }

  #react({ command, params, lines = [] }: Line): void {
    for (const inner of lines) if (/^\d/.test(inner.command)) this.#react(inner);
    if (command === "900") this.#keepLogin().catch(ignoreExpected);
    // The nick that an earlier connection held has become free.
    if (command === "731" && this.credentials) {
      this.connection.send("MONITOR", "C");
      this.request("NICK", this.credentials.nick).catch(ignoreExpected);
    }
    // A large channel's profiles come on request.
    if (command === "774") {
      const sync = () => this.request("METADATA", params[1]!, "SYNC").catch(ignoreExpected);
      setTimeout(sync, (Number(params[2]) || 0) * 1000);
    }
    const isRenamed = command === "NICK" && params[0] === this.state.nick;
    if (isRenamed && this.credentials && !this.credentials.secret) {
      this.credentials = { ...this.credentials, nick: this.state.nick };
    }
  }

  /** Sends the requests that follow each welcome. They go out together, ahead of the JOINs. */
  async #settleIn(): Promise<void> {
    const { state, device: { saved } } = this;
    const { nick } = this.credentials!;
    const requests: Promise<unknown>[] = [this.#keepLogin()];
    if (keyOf(nick) !== keyOf(state.nick)) this.connection.send("MONITOR", "+", nick);
    if (firstOffered(state, METADATA)) {
      requests.push(this.request("METADATA", "*", "SUB", ...Object.keys(PROFILE_KEYS)));
      const { displayName } = saved.value;
      if (displayName && !state.account) {
        requests.push(this.setProfile("display-name", displayName));
      }
    }
    this.markers.send();
    const talks = openRecentTalks(this, saved.value.talksSeenUpTo ?? 0);
    await Promise.all([...requests, talks.then((time) => this.#sawTalksUpTo(time))]);
  }

  /** Exchanges the password of a fresh login for a token. */
  async #keepLogin(): Promise<void> {
    const { state, device: { saved, label } } = this;
    if (!state.account || saved.value.token || !accountTerms(state).isBuiltIn) return;
    const token = await addToken(this, label);
    this.credentials &&= { ...this.credentials, nick: state.account, secret: token?.secret };
    saved.update({ nick: state.account, isGuest: false, token });
  }

  #sawTalksUpTo(time: number): void {
    const { saved } = this.device;
    saved.update({ talksSeenUpTo: Math.max(saved.value.talksSeenUpTo ?? 0, time) });
  }

  #savedOf(name: string): SavedConversation | undefined {
    return this.device.saved.value.conversations?.find((it) => it.name === name);
  }

  /** A channel that the server was keeping, and no longer lists, was left on another device. */
  #dropChannelsLeftElsewhere(): void {
    const channels = listed(this.state).filter(({ kind }) => kind === "channel");
    if (!this.state.staysOnline || !channels.some((it) => it.membership === "joined")) return;
    for (const { name, membership } of channels) {
      const wasLeft = membership === "wanted" && this.#savedOf(name)?.isKeptByServer;
      if (wasLeft) this.dispatch({ kind: "close", name });
    }
  }

  #save(): void {
    const { state, device: { saved, unsent } } = this;
    const { nick, secret } = this.credentials!;
    unsent.value = { outbox: state.outbox.filter(mayBeKept) };
    const conversations = listed(state).filter(({ membership }) => membership !== "outside")
      .map(({ name, readUpTo, modes, membership }) => {
        const before = this.#savedOf(name);
        const isKeptByServer = membership === "joined" ? state.staysOnline : before?.isKeptByServer;
        return { name, readUpTo, key: modes[CHANNEL_MODE.key] ?? before?.key, isKeptByServer };
      });
    saved.update({ nick, isGuest: !secret, conversations });
  }

  #restore(): void {
    const { saved, unsent } = this.device;
    for (const { name, readUpTo } of saved.value.conversations ?? []) {
      this.dispatch({ kind: "open", name });
      this.dispatch({ kind: "read", name, time: readUpTo });
    }
    for (const kept of unsent.value.outbox) {
      const lost: Outgoing = { ...kept, status: "failed", reason: MAYBE_LOST };
      const wasOnItsWay = kept.status === "sending" || kept.status === "unsure";
      this.dispatch({ kind: "outgoing", outgoing: wasOnItsWay ? lost : kept });
    }
  }

  #forget(): void {
    this.device.saved.value = {};
    this.device.unsent.value = { outbox: [] };
  }
}
