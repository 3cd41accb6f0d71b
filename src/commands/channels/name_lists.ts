import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, type CapabilitySet } from "../../protocol/capabilities.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { pack } from "../../protocol/lists.ts";
import { isRank } from "../../protocol/ranks.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import { findUser, type Network } from "../../state/network.ts";
import type { Walk } from "../../state/slices.ts";
import type { UserId } from "../../state/user.ts";
import { memberEntries, memberEntry, roomForNames, type Viewer } from "./member_entries.ts";

/** Below this, writing a list anew is cheap. */
export const LEAST_MEMBERS = 128;

const SHAPING_CAPABILITIES = CAP["multi-prefix"] | CAP["userhost-in-names"];

/**
 * The NAMES of large channels as their members see them, kept up to date with each change. Without
 * it, each JOIN would walk all members, and a crowd that joins would cost the square of its size.
 */
export class NameLists {
  readonly #network: () => Network;
  readonly #channels = new Map<Folded, Map<CapabilitySet, NameList>>();

  constructor(network: () => Network) {
    this.#network = network;
  }

  /** Writes a large channel's list in slices, so that `textsFor` finds it ready. */
  *prepare(viewer: Viewer, channel: Channel): Walk {
    if (channel.members.size < LEAST_MEMBERS) return;
    const list = this.#listFor(viewer, channel);
    // Those who join meanwhile share the work, as they take their members from the one iterator.
    for (let id; (id = list.unlisted.next().value) !== undefined;) {
      list.renew(this.#network(), id);
      yield 1;
    }
  }

  /** The texts of the 353 lines for a member. */
  textsFor(viewer: Viewer, channel: Channel): Iterable<ByteString> {
    if (channel.members.size < LEAST_MEMBERS) {
      const entries = memberEntries(viewer, channel).filter((entry) => entry !== undefined);
      return pack(entries, roomForNames(viewer, channel.name));
    }
    // A user's own JOIN has prepared the list already. A JOIN that a link forces has not.
    Array.from(this.prepare(viewer, channel));
    return this.#listFor(viewer, channel).texts.filter((text) => text !== "");
  }

  follow(change: Change): void {
    if (this.#channels.size === 0) return;
    switch (change.kind) {
      case "joined":
      case "parted":
      case "kicked":
        return this.#renew(change.channel.key, change.user.id);
      case "channelModes":
        for (const { mode, param = "" } of change.changes) {
          if (!isRank(mode)) continue;
          const member = findUser(this.#network(), param);
          if (member) this.#renew(change.channel.key, member.id);
          else this.#channels.delete(change.channel.key);
        }
        return;
      case "quit":
      case "renamed":
      case "userModes":
      case "profile":
        for (const key of change.user.channels) this.#renew(key, change.user.id);
    }
  }

  #renew(key: Folded, id: UserId): void {
    const lists = this.#channels.get(key);
    if (!lists) return;
    const network = this.#network();
    const members = network.channels.get(key)?.members.size ?? 0;
    if (members < LEAST_MEMBERS) return void this.#channels.delete(key);
    for (const list of lists.values()) list.renew(network, id);
  }

  #listFor(viewer: Viewer, channel: Channel): NameList {
    const shape = viewer.capabilities & SHAPING_CAPABILITIES;
    const room = roomForNames(viewer, channel.name);
    const lists = this.#channels.get(channel.key) ?? new Map<CapabilitySet, NameList>();
    const known = lists.get(shape);
    if (known && known.room <= room) return known;
    const list = new NameList(channel, shape, room);
    this.#channels.set(channel.key, lists.set(shape, list));
    return list;
  }
}

/** One channel's NAMES for one shape of client, in which one member can be changed cheaply. */
class NameList {
  /** The texts of the 353 lines. A text is empty once all its members have left. */
  readonly texts: ByteString[] = [];
  readonly room: number;
  /** The members, as of the list's creation, who have not been looked at yet. */
  readonly unlisted: Iterator<UserId, undefined>;
  readonly #channel: Folded;
  readonly #shape: CapabilitySet;
  readonly #places = new Map<UserId, { readonly line: number; readonly entry: ByteString }>();
  /** The lines that may have room. They are filled first, so that churn doesn't add lines. */
  readonly #openLines = new Set<number>();

  constructor({ key, members }: Channel, shape: CapabilitySet, room: number) {
    this.#channel = key;
    this.#shape = shape;
    this.room = room;
    this.unlisted = members.keys();
  }

  /** Lists a user as they are in the snapshot, or not at all if they are no member. */
  renew({ channels, users }: Network, id: UserId): void {
    const ranks = channels.get(this.#channel)?.members.get(id);
    const user = users.get(id);
    const entry = user && ranks !== undefined ? memberEntry(this.#shape, user, ranks) : undefined;
    const place = this.#places.get(id);
    if (place?.entry === entry) return;
    if (place) this.#remove(place.entry, place.line);
    if (entry === undefined) this.#places.delete(id);
    else this.#places.set(id, { line: this.#add(entry), entry });
  }

  #remove(entry: ByteString, line: number): void {
    const entries = this.texts[line]!.split(" ");
    this.texts[line] = entries.toSpliced(entries.indexOf(entry), 1).join(" ");
    this.#openLines.add(line);
  }

  /** Gives the line that took the entry. */
  #add(entry: ByteString): number {
    for (const line of this.#openLines) {
      const text = this.texts[line] ? `${this.texts[line]} ${entry}` : entry;
      if (text.length <= this.room) {
        this.texts[line] = text;
        return line;
      }
      this.#openLines.delete(line);
    }
    this.#openLines.add(this.texts.length);
    return this.texts.push(entry) - 1;
  }
}
