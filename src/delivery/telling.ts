import type { ByteString } from "../protocol/bytes.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Speech } from "../state/event.ts";
import { type Actor, sourceOf } from "../state/network.ts";
import type { Announcement } from "./announcement.ts";
import type { Audience } from "./audience.ts";

export interface Telling {
  readonly announcement: Announcement;
  readonly to: Audience;
}

interface Extras {
  readonly bare?: boolean;
  readonly needs?: CapabilitySet;
  readonly speech?: Speech;
}

export function line(
  stamp: Stamp,
  by: Actor,
  command: ByteString,
  params: ByteString[],
  extras?: Extras,
): Announcement {
  return {
    message: { source: sourceOf(by), command, params, bare: extras?.bare },
    stamp,
    account: by.kind === "user" ? by.account : undefined,
    bot: by.kind === "user" && by.modes.includes("B"),
    clientTags: extras?.speech?.clientTags,
    lines: extras?.speech?.lines,
    needs: extras?.needs ?? 0,
  };
}
