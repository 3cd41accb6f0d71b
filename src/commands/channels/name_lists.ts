import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, type CapabilitySet } from "../../protocol/capabilities.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { pack } from "../../protocol/lists.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import { memberEntries, memberEntry, roomForNames, type Viewer } from "./names.ts";

/** Below this, writing a list anew is cheap. */
const LEAST_MEMBERS = 32;

const SHAPING_CAPABILITIES = CAP["multi-prefix"] | CAP["userhost-in-names"];

interface NameList {
  readonly texts: ByteString[];
  readonly room: number;
  members: number;
}

/**
 * The NAMES of large channels as their members see them, extended with each JOIN and forgotten at
 * any other change. Without it, a crowd that joins one channel costs the square of its size.
 */
export class NameLists {
  readonly #channels = new Map<Folded, Map<CapabilitySet, NameList>>();

  /** The texts of the 353 lines for a member, as of the change last followed. */
  textsFor(viewer: Viewer, channel: Channel): readonly ByteString[] {
    const shape = viewer.capabilities & SHAPING_CAPABILITIES;
    const room = roomForNames(viewer, channel.name);
    const members = channel.members.size;
    const lists = this.#channels.get(channel.key) ?? new Map<CapabilitySet, NameList>();
    const known = lists.get(shape);
    if (known?.members === members && known.room <= room) return known.texts;

    const texts = [...pack(memberEntries(viewer, channel).filter((it) => it !== undefined), room)];
    if (members >= LEAST_MEMBERS) {
      this.#channels.set(channel.key, lists.set(shape, { texts, room, members }));
    }
    return texts;
  }

  follow(change: Change): void {
    switch (change.kind) {
      case "joined":
        return this.#extend(change);
      case "parted":
      case "kicked":
      case "channelModes":
        return void this.#channels.delete(change.channel.key);
      case "quit":
      case "renamed":
      case "userModes":
      case "profile":
        for (const key of change.user.channels) this.#channels.delete(key);
    }
  }

  #extend({ channel, user, ranks }: ChangeOf<"joined">): void {
    for (const [shape, list] of this.#channels.get(channel.key) ?? []) {
      // Several who join in one event all carry the channel as it is after the last.
      if (++list.members !== channel.members.size) return void this.#channels.delete(channel.key);
      const last = list.texts.splice(-1);
      list.texts.push(...pack([...last, memberEntry(shape, user, ranks)], list.room));
    }
  }
}
