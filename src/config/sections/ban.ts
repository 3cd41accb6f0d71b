import { banMask } from "../../protocol/ban_mask.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { bytes } from "../option.ts";
import { listSection } from "../section.ts";

export const ban = listSection({
  name: "Ban",
  doc: "One block for each permanent ban from this server. See [Bans](operating.md#bans).",
  listedBy: "mask",
  options: {
    mask: bytes("Mask", "A mask `nick!user@host`, or only a host, an address or a CIDR range."),
    reason: bytes("Reason", "What the banned user is told.", {
      default: "Banned",
      maxBytes: LIMITS.kickReason,
    }),
  },
  finish({ mask }, { warn, fail }) {
    const full = banMask(mask);
    if (!full) fail("mask", '"Mask" is no mask, address or CIDR range');
    else if (/^[^!]*[^!*]@/.test(mask)) {
      warn("mask", '"Mask" has a nick before "@": for a user name, write "*!user@host"');
    }
    return { mask: full ?? mask };
  },
});
